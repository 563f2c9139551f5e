"""Which of Altman's three scores is asked for, and the amounts that it takes."""

from typing import Any

from finstab_xl.cells.numbers import ANY, NON_NEGATIVE, POSITIVE, Bounds, single_cell
from finstab_xl.cells.values import label, name_key, show
from finstab_xl.errors import BadValue

ALTMAN_MODELS = {"public": "Z", "private": "Z'", "non_manufacturing": "Z''"}
_PRIMES = str.maketrans({"\u2019": "'", "\u2032": "'", '"': "''", "\u201d": "''", "\u2033": "''"})


def altman_bounds(model: str) -> dict[str, Bounds]:
    """The amounts that a model takes, in the order of `z_score`."""
    return {
        **dict.fromkeys(("working_capital", "retained_earnings", "ebit"), ANY),
        "equity": NON_NEGATIVE if model == "public" else ANY,
        **dict.fromkeys(("total_liabilities", "total_assets"), POSITIVE),
        **({} if model == "non_manufacturing" else {"sales": NON_NEGATIVE}),
    }


def read_model(value: Any) -> str:
    cell = single_cell(value, "model")
    for model, symbol in ALTMAN_MODELS.items():
        if name_key(cell) == name_key(model) or label(cell).upper().translate(_PRIMES) == symbol:
            return model
    expected = ", ".join(f"{model} ({symbol})" for model, symbol in ALTMAN_MODELS.items())
    raise BadValue(f"found {show(cell)}, expected one of {expected}", "model")
