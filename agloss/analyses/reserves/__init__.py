"""Analysis → Reserves."""
