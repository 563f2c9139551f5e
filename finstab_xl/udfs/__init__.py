"""Every formula, callable from Python with what a sheet would pass: a scalar or a list of rows.

A formula returns a scalar or a list of rows and never raises. A failure is the text of a spreadsheet
error, and `FINSTAB_ERRORS()` explains it. The modules below this one are internal.
"""

import importlib as _importlib
import pkgutil as _pkgutil
from typing import Any as _Any

from finstab_xl import registry as _registry

for _family in _pkgutil.iter_modules(__path__):
    _importlib.import_module(f"{__name__}.{_family.name}")

globals().update({name: formula.function for name, formula in _registry.FORMULAS.items()})
__all__ = sorted(_registry.FORMULAS)


def __getattr__(name: str) -> _Any:
    # Its presence tells type checkers that the names come from the declarations.
    raise AttributeError(f"there is no formula named {name}")
