"""From the laws of arrivals and amounts to a future period: its counts, totals and layer costs."""
