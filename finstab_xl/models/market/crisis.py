"""Simulated LRMES, under its released name."""

from finstab_xl.models.systemic.lrmes import simulated_lrmes

__all__ = ["simulated_lrmes"]
