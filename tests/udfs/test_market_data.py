"""Merton and SRISK take the same market data and the same options. The data are invented."""

import datetime as dt

import numpy as np
import pytest
from support.dated_inputs import by_period

from finstab_xl import udfs
from finstab_xl.books.kit.declare import book_of
from finstab_xl.books.kit.inputs import FLAGS, Inputs, apply_flags
from finstab_xl.books.systemic_banks.example import example
from finstab_xl.cells.options import read_options
from finstab_xl.errors import BadValue
from finstab_xl.jobs.memory import NamedGrids
from finstab_xl.registry import FORMULAS

DATA = example()
DAY = dt.date(2024, 11, 15)
PAIRS = [("reporting_lag", "lag_days", 700), ("max_report_age", "max_age_days", 0)]


def merton(values=DATA.market_values, debt=DATA.liabilities, options=None):
    firms = [["firm"], *([name] for name in DATA.market_values[0][1:])]
    return udfs.MERTON_FIRMS(firms, values, debt, 0.03, DAY, None, options)


def srisk(values=DATA.market_values, debt=DATA.liabilities, options=None):
    return udfs.SRISK_BANKS(DATA.prices, DATA.index, values, debt, DAY, options)


def long(grid, heading):
    names = grid[0][1:]
    rows = [[day, name, cell, 1] for day, *row in grid[1:] for name, cell in zip(names, row, strict=True)]
    return [["date", "firm", heading, "staff"], *rows]


@pytest.mark.parametrize("measure", [merton, srisk])
def test_long_tables_share_their_headings(measure):
    expected = measure()
    assert len(expected) > 2
    for heading in ("debt", "liabilities", "Total liabilities"):
        assert measure(debt=long(DATA.liabilities, heading)) == expected
    for heading in ("market_value", "Market cap"):
        assert measure(values=long(DATA.market_values, heading)) == expected


@pytest.mark.parametrize("measure", [merton, srisk])
@pytest.mark.parametrize(("one", "other", "value"), PAIRS)
def test_either_name_has_the_same_effect(measure, one, other, value):
    assert measure(options=f"{one}={value}") == measure(options=f"{other}={value}") != measure()


@pytest.mark.parametrize(("one", "other", "value"), PAIRS)
def test_both_names_are_an_error_but_a_flag_replaces_the_workbooks(one, other, value):
    found = [(f.options, name) for f in FORMULAS.values() for name in (one, other) if name in f.options]
    assert len(found) >= 3
    for known, _ in found:
        with pytest.raises(BadValue, match=f"{one} or {other} a second time"):
            read_options(f"{one}=1; {other}=1", known)
    for book in map(book_of, ("systemic_banks", "distance_to_default")):
        (setting,) = (own for own in book.flags if own.key in (one, other))
        for typed in (one, other):
            inputs = Inputs(book, {setting.name: [[5]]})
            apply_flags(inputs, NamedGrids("", {FLAGS: ("", [[typed, str(value)]])}))
            assert inputs[setting] == value


def test_months_dated_by_their_first_days_give_the_same_merton_fit():
    values = 100 * np.exp(np.random.default_rng(1).normal(0, 0.05, (60, 1)).cumsum(axis=0))
    values[30:] *= 2
    debt, rate = np.linspace(900, 1100, 60), np.linspace(0.02, 0.04, 60)

    def fit(first_days, skip):
        given = (by_period(["North"], own, "2015-01", "M", first_days).cells for own in (values, debt, rate))
        return udfs.MERTON_KMV(*given, f"skip_days={skip}")

    assert isinstance(fit(False, "2017-07-31")[1][1], float)
    assert fit(True, "2017-07-01") == fit(False, "2017-07-31") != fit(False, "")
