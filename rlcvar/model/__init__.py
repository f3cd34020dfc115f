"""Losses, regimes, the reserve's transition and the reward."""
