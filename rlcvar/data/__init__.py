"""From the CAS files, or a user's own, to triangles and paths."""
