"""The price of a layer, and the rating methods around it."""
