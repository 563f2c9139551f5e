"""The types that editors read. `python -m finstab_xl.frames._stub` rewrites `__init__.pyi`."""

import inspect
import textwrap
import warnings
from pathlib import Path

from finstab_xl.frames._functions import FUNCTIONS, option_keywords
from finstab_xl.frames._inputs import is_elementwise
from finstab_xl.registry import Formula
from finstab_xl.udfs._catalogue import FORMULAS

STUB = Path(__file__).with_name("__init__.pyi")
_TOP = """\
# Generated from the formulas' declarations: python -m finstab_xl.frames._stub
# fmt: off
# ruff: noqa
import datetime as dt
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

_Range: TypeAlias = pd.DataFrame | pd.Series | pd.Index | np.ndarray[Any, Any] | Sequence[Any] | Mapping[Any, Any]
_Values: TypeAlias = float | str | dt.date | pd.Period | _Range

class FormulaError(ValueError): ...
class FormulaWarning(UserWarning): ...
"""
_OPTIONS = {bool: "bool | None", int: "float | None", float: "float | None", str: "str | None"}
_RESULTS = {"Series": "pd.Series", "DataFrame": "pd.DataFrame"}


def _result(formula: Formula) -> str:
    """The type of the example's result. With `| Any`, the inputs or the option `output` may give another."""
    if is_elementwise(formula):
        return "float | pd.Series | Any"
    given = dict(zip((each.name for each in formula.arguments), formula.example, strict=False))
    pairs = [pair.split("=") for pair in (given.pop("options", None) or "").split(";") if pair.strip()]
    words = {name: word for word, name in option_keywords(formula).items()}
    with warnings.catch_warnings(action="ignore"):
        result = FUNCTIONS[formula.name.lower()](
            **given, **{words[name.strip()]: text for name, text in pairs}
        )
    kind = type(result).__name__
    return _RESULTS.get(kind, kind) + " | Any" * bool({"output", "labels"} & formula.options.keys())


def _definition(formula: Formula) -> str:
    lines = [
        f"{each.name}: {'_Range' if each.kind in ('table', 'panel', 'periods', 'block') else '_Values'}"
        + " | None = None" * each.optional
        for each in formula.arguments
        if each.name != "options"
    ]
    options = [
        f"{word}: {_OPTIONS.get(type(formula.options[name].default), '_Values | None')} = None"
        for word, name in option_keywords(formula).items()
    ]
    listed = "".join(f"    {line},\n" for line in [*lines, *["*"] * bool(options), *options])
    name = formula.name.lower()
    text = (inspect.getdoc(FUNCTIONS[name]) or "").replace("\\", "\\\\")
    return f"def {name}(\n{listed}) -> {_result(formula)}:\n" + textwrap.indent(f'"""{text}\n"""\n', "    ")


def stub() -> str:
    return "\n".join([_TOP, *(_definition(FORMULAS[name]) for name in sorted(FORMULAS))])


if __name__ == "__main__":
    STUB.write_text(stub(), encoding="utf-8", newline="\n")
