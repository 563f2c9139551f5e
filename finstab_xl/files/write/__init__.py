"""Writing xlsx files."""
