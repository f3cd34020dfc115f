"""The paper's problem: one accident year's losses, regimes, reserve and reward."""
