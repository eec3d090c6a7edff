"""From the distributions of arrivals and amounts to a future period: its counts, totals and layer costs."""
