"""Networks of loans between banks."""
