"""A loss run: claims that are listed at several valuations, or as transactions, linked by their numbers."""
