"""The window's side of projects: saving, opening and recovering them."""
