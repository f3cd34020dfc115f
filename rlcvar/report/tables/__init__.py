"""One function per table, from scores to a DataFrame."""
