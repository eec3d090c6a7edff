"""Reading one cell or heading: numbers, dates, flags, and the words that name columns."""
