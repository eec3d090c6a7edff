"""A report as text, JSON and charts."""
