"""The Results tab: any analysis with its options and its report."""
