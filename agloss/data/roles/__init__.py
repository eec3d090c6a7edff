"""What each column means, and the guess at it."""
