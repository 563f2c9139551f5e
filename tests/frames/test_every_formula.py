"""Each function against its twin in `udfs`, and the files and help that come from the declarations."""

import inspect
import math
import pydoc
from numbers import Real

import pandas as pd
import pytest

from finstab_xl import frames, udfs
from finstab_xl.frames._stub import STUB, stub
from finstab_xl.udfs._catalogue import FORMULAS

pytestmark = pytest.mark.filterwarnings("ignore::finstab_xl.frames.FormulaWarning")


def as_frame(cells):
    """A range with a header as a data frame, indexed by its first column if that labels the rows."""
    if not isinstance(cells, list) or len(cells) < 2 or not all(isinstance(cell, str) for cell in cells[0]):
        return cells
    frame = pd.DataFrame(cells[1:], columns=cells[0])
    if cells[0][0] == "date":
        return frame.assign(date=pd.to_datetime(frame["date"])).set_index("date")
    return frame.set_index(cells[0][0]) if isinstance(cells[1][0], str) or cells[0][0] == "year" else frame


def figures(cells):
    return [float(cell) for cell in cells if isinstance(cell, Real) and not math.isnan(cell)]


@pytest.mark.parametrize("name", sorted(set(FORMULAS) - {"FINSTAB_ERRORS"}))
def test_a_function_gives_the_figures_of_its_twin(name):
    formula = FORMULAS[name]
    given = dict(zip((each.name for each in formula.arguments), formula.example, strict=False))
    expected = getattr(udfs, name)(**given)
    given |= {each.name: as_frame(given.get(each.name)) for each in formula.arguments if each.kind}
    assert getattr(udfs, name)(**given) == expected

    pairs = (pair.split("=") for pair in (given.pop("options", None) or "").split(";") if pair.strip())
    result = getattr(frames, name.lower())(**given, **{word.strip(): value for word, value in pairs})
    if not isinstance(expected, list):
        assert result == expected
        return
    frame = pd.DataFrame(result)
    if name == "MERTON_COMPARE":  # its summary is left out, and its tables share their columns
        rows = expected[[row[0] for row in expected].index("sector") :]
        assert sorted(figures(frame.to_numpy(object).flat)) == sorted(figures(c for r in rows for c in r))
        return
    rows = expected[len(expected) - len(frame) :] if len(expected) > 1 else [[cell] for cell in expected[0]]
    keys = len(rows[0]) - frame.shape[1]
    if expected[0][0] == "period":  # a sheet has the newest first
        rows = rows[::-1]
    assert len(frame) >= len(expected) - 1
    assert [figures(row) for row in frame.to_numpy(object)] == [figures(row[keys:]) for row in rows]
    assert any(figures(row) for row in rows)
    if keys == 1 and isinstance(rows[0][0], str):
        assert list(map(str, frame.index)) == [row[0] for row in rows]
    if expected[0] != ["name", "value"]:
        assert all(own.dtype != object or not figures(own) for _, own in frame.items())


def test_errors_lists_what_a_function_met():
    with pytest.raises(frames.FormulaError):
        frames.vasicek_pd(1.82, 0.3)
    assert frames.finstab_errors().index[0] == "VASICEK_PD"


def test_only_the_formulas_and_two_classes_are_public():
    public = {name for name in vars(frames) if not name.startswith("_")}
    assert public == set(frames.__all__) == {"FormulaError", "FormulaWarning", *map(str.lower, FORMULAS)}


def test_help_shows_arguments_and_options():
    text = pydoc.render_doc(frames.equity_beta, renderer=pydoc.plaintext)
    assert "equity_beta(returns, market, *, from_=None, to=None" in text
    assert "market: The market's returns" in text and "from_: Use only" in text
    assert "lambda_" in inspect.signature(frames.credit_gap).parameters


def test_the_types_are_current():
    assert STUB.read_text(encoding="utf-8") == stub(), "run python -m finstab_xl.frames._stub"
