"""Share prices and returns."""
