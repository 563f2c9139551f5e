"""Values-only copies of xlsx files."""
