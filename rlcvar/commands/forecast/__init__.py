"""`rlcvar forecast`: what a book will still cost.

options → year_ends (the triangle, by year) → estimate (the critic's draws) → tables, with the bridge, the
track record and the plots. `segments` joins several books, and `run` goes from a source to a result.
"""
