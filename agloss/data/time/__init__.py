"""Timelines, calendar periods, and tables with a value for each period."""
