"""Dong's paper: one accident year's reserve under four economic regimes, by its agent and by ours.

paths → problem (the one transition) → training → policies → evaluation → tables, figures, claims → pages.
docs/paper-study.md has the method.
"""
