"""The paper's problem for researchers: the environment's data, and methods of their own."""
