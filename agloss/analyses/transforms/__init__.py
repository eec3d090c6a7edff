"""The Edit menu's transformations. Like an analysis, each is a function with options that describe its form."""
