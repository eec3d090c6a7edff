"""The claims incurred but not reported, from single claims."""
