"""A path that the manual of release 0.1.0 names. The method is in `models.systemic`."""
