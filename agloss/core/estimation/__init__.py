"""From a censored and truncated sample to a smooth law and its statistics."""
