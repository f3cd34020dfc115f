"""`rlcvar forecast`: what a book will still cost.

options → year_ends (the triangle, by year) → estimate (the model's payments) → tables, with the payments by
year, the bridge, the back-test and the track record. `segments` joins several books, `critic_only` serves a
model of the first design, and `run` goes from a source to a result.
"""
