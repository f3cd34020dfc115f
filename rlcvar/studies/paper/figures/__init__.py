"""The figures of the paper's study, a function for each."""
