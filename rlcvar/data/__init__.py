"""The CAS's files, and a researcher's own, as one table of cells."""
