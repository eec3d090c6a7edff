"""Fitted distributions, and the total by the classical methods."""
