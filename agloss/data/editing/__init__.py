"""Changing a claim table, in steps that can be undone."""
