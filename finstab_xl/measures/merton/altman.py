"""Which of Altman's three scores is asked for."""

from typing import Any

from finstab_xl.cells.numbers import single_cell
from finstab_xl.cells.values import label, name_key, show
from finstab_xl.errors import BadValue

_MODELS = {"public": "Z", "private": "Z'", "non_manufacturing": "Z''"}
_PRIMES = str.maketrans({"\u2019": "'", "\u2032": "'", '"': "''", "\u201d": "''", "\u2033": "''"})


def read_model(value: Any) -> str:
    cell = single_cell(value, "model")
    for model, symbol in _MODELS.items():
        if name_key(cell) == name_key(model) or label(cell).upper().translate(_PRIMES) == symbol:
            return model
    expected = ", ".join(f"{model} ({symbol})" for model, symbol in _MODELS.items())
    raise BadValue(f"found {show(cell)}, expected one of {expected}", "model")
