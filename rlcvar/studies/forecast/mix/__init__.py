"""The forecast for any triangle: a small network mixes textbook estimates of each future payment.

triangles → patterns → estimates → features → network → payments. It knows no line, size or currency, and
runs on NumPy alone. docs/forecast-study.md has the method.
"""
