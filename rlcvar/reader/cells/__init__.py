"""What one cell says: an amount, a period or a heading."""
