"""The figures of the forecast study and the back-tests, a function for each."""
