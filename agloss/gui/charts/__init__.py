"""A chart that answers to the pointer."""
