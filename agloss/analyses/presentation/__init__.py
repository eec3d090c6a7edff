"""The words, tables and charts that analyses share."""
