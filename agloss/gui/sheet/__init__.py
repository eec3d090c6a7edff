"""The Claims tab: the sheet, its roles, its problems and its commands."""
