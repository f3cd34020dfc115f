"""Textbook estimators on a development triangle, in NumPy."""
