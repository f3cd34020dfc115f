"""The learned forecast of what a book will still cost, and the back-tests of every method.

training fits the model, backtest scores it on real outcomes, and docs/forecast-study.md has the method.
"""
