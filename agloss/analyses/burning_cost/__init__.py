"""The burning cost: what the past years would cost today, year by year, and a pick for the next."""
