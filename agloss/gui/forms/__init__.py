"""Forms built from the description of some options."""
