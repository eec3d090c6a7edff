"""Projects: one file with the claims, their roles, and the analyses with their results."""
