"""Stage 5: the chosen cells become a triangle."""
