"""The catalogue of analyses, and the study files that name them."""
