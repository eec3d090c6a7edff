"""How the sectors' claims come together."""
