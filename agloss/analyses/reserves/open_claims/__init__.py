"""The unpaid amount of a loss run: its case reserves, their development, and the claims not yet reported."""
