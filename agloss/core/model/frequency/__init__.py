"""How many claims come in a period."""
