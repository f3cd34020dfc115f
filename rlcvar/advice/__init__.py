"""What an actuary asks of one triangle: its reserve, and how much to hold."""
