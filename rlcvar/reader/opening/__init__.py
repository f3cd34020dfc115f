"""Stage 1: a source becomes sheets of cells."""
