"""Stage 3: blocks are sorted into segments, and one is chosen for each measure."""
