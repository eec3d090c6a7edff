"""Claims at their ultimate cost: open ones developed, and those still to be reported allowed for."""
