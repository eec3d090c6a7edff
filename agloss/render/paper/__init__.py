"""Documents laid out in pages, for a PDF file, a printer or a preview."""
