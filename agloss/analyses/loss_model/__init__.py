"""The loss model: what the next period will cost, by sector and layer."""
