"""Scoring policies on the test paths, and tuning the rules that oppose them."""
