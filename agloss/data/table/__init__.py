"""The claim table: its typed columns, and where it came from."""
