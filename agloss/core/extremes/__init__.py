"""The largest claims: tails, thresholds, block maxima and records."""
