"""From a censored and truncated sample to a smooth distribution and its statistics."""
