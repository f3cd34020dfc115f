"""Accident years as shares of premium: selected, split and completed for the paper's problem."""
