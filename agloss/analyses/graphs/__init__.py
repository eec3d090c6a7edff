"""The Graphs menu: each graph is an analysis, which runs again as its options change."""
