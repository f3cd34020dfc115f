"""One entry point per workflow rule: read, call, write."""
