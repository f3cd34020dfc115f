"""Stage 7: which segments may be added up. `decide.py` says so, for every command."""
