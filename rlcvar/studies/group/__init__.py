"""Several lines under shared capital: what to hold for each, year by year.

editions gives the groups, and episodes and environment serve the model's replay to a learner. training and
tuning fit the methods, and scores compares them. docs/group-study.md has the method.
"""
