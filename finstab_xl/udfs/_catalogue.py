"""The registry's lists, complete: importing this module declares every formula."""

from finstab_xl.registry import FORMULAS, RECENT

__all__ = ["FORMULAS", "RECENT"]
