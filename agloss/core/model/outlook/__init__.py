"""How the next period stands to the history."""
