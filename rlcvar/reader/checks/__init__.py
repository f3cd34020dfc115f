"""Stage 6: the triangle must make sense, whatever the layout was."""
