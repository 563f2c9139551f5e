"""Distance to default."""
