"""The total of a given frequency and severity, by the textbook methods."""
