"""Insurance programmes, and the ready-made questions about them."""
