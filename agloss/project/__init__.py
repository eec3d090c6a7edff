"""A project and its file. No Qt."""
