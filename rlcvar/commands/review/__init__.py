"""`rlcvar review`: a quarter-end review of every segment. `run.py` takes these steps in turn:

1. `choices` reads the actuary's choices, and `previous` an earlier review.
2. `segment` projects each segment and selects its ultimates; `learned` sets the forecast beside them.
3. `risk` joins the segments into a total, and `findings` picks out what to look into.
4. `summary` and `segment_tables` lay the figures out, and `writers` has a module for each format.
"""
