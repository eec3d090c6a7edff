"""Analysis → Extremes."""
