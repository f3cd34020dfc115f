"""Ways to set next year's reserve: classical methods, rules and trained networks."""
