"""Stage 4: labels become origins and ages."""
