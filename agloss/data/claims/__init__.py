"""From a table and its roles to valid claims."""
