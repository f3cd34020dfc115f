"""Stage 2: the tables on a sheet become blocks of cells."""
