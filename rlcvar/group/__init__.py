"""Several lines under shared capital: what to hold for each, year by year. It runs on NumPy alone.

selection → views (what each method knows) → groups → replay (the one transition) ← rules, agent.
`episodes` and `environment` serve the replay to a learner. docs/group.md has the method.
"""
