"""A report as text, JSON, charts, PDF, HTML and a workbook."""
