"""The group's problem and its policies, on NumPy alone.

members → views (what each method knows) → groups → replay (the one transition) ← rules, agent.
"""
