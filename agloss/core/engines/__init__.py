"""The distribution of a compound sum, exactly or by Monte Carlo. Nothing here knows how its parts were fitted."""
