"""Insurance terms applied to a fitted book."""
