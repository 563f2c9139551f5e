"""Systemic risk."""
