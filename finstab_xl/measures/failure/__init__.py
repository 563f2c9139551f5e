"""A bank's probability of failure."""
