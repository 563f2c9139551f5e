"""The deposit insurer's fund."""
