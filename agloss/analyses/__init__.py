"""Each analysis is a function from a claim table and options to a report. No Qt."""
