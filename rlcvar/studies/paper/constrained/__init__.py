"""The agent that is given a limit on its tail: the least capital such that cvar95 is at most the limit."""
