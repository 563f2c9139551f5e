"""Stability indices and rankings."""
