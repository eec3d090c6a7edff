"""The loss model: each sector's frequency and severity, their dependence, and the outlook."""
