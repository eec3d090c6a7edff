"""From a file as it was really saved to a claim table."""
