"""The review's workbook: written with live formulas, and read back as choices.

A yellow cell holds only what the actuary chose, and is blank where the default stands. So its value says
all, and no formula has to be read. The formulas around it repeat the review's own arithmetic.
"""
