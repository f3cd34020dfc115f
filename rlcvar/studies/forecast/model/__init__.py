"""What a book's claims will still cost, by a distributional critic. It runs on NumPy alone.

books → the line's patterns and the book's own history → features → the critic's quantiles for each origin
→ credibility → totals. `training.critic` fits the critic, and docs/forecast-study.md has the method.
"""
