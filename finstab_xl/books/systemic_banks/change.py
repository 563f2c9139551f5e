"""What a run keeps, and the change in the shortfall since the baseline."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.history import LoggedRun
from finstab_xl.books.kit.identity import COMPARE_WITH, CURRENCY, UNIT
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.kit.words import date_in_words
from finstab_xl.books.systemic_banks import inputs as declared
from finstab_xl.books.systemic_banks.market import MarketStudy, has_result
from finstab_xl.cells.numbers import ANY, NON_NEGATIVE
from finstab_xl.cells.tables import Table
from finstab_xl.cells.values import Cell, Grid, label, name_key
from finstab_xl.errors import FinstabError, Missing
from finstab_xl.measures.systemic.srisk import months_back
from finstab_xl.models.systemic.srisk import split_shortfall_change, srisk
from finstab_xl.notices import warn
from finstab_xl.panel import find_firms

CAUSES = ("Debt", "Equity", "LRMES", "Capital ratio", "Banks added", "Banks gone")
_KEPT = ("bank", "liabilities", "market_value", "lrmes", "k")
_OF_SIMULATION = ("fit_window", "horizon", "paths", "seed")
_MONTHS_BACK = 3


@dataclass(frozen=True)
class ShortfallChange:
    """`table` has a row for each of `banks`: its shortfall then, each of `CAUSES`, and its shortfall now.

    The baseline is the logged `run`, or else `date` on today's data. `counted` had a result then, `methods` has the
    total then by each, and `settings` are the labels of those that have changed.
    """

    run: LoggedRun | None
    date: dt.date | None
    banks: list[str]
    table: Floats
    counted: list[str]
    methods: dict[str, float]
    settings: list[str]

    @property
    def totals(self) -> list[float]:
        return [float(sum(column)) for column in self.table.T.tolist()]

    @property
    def figures(self) -> dict[str, Any]:
        """For `--json`, which tells only of a logged baseline."""
        then, *parts, _ = self.totals
        by_cause = {
            f"change_by_{cause.lower().replace(' ', '_')}": own
            for cause, own in zip(CAUSES, parts, strict=True)
        }
        return (
            {"compared_with_run": self.run.number, "earlier_total_srisk": then, **by_cause}
            if self.run
            else {}
        )


def baseline_title(run: LoggedRun | None, date: dt.date | None) -> str:
    return run.dated_title if run or not date else f"{date_in_words(date)}, on today's data"  # type: ignore[union-attr]


def logged_baseline(context: Context) -> LoggedRun | None:
    """A run that only repeats its date's first has nothing to learn from it, and looks back as that one did."""
    since, run, inputs = context.baseline, context.this_run, context.inputs
    repeats = since and since.date == run.date and run.agrees_with(since)
    return None if repeats and inputs[COMPARE_WITH] is None and inputs.format >= 3 else since


def stated_unit(inputs: Inputs) -> str:
    return " ".join(filter(None, (inputs[CURRENCY], inputs[UNIT])))


def _banks_at(market: MarketStudy, date: dt.date) -> tuple[list[str], Floats]:
    result = market.at(date)
    known = np.flatnonzero(np.isfinite(result.srisk))
    figures = np.column_stack([result.liabilities, result.market_value, result.lrmes, market.ratios])
    return [market.headings[bank] for bank in known], figures[known]


def _settings(inputs: Inputs, market: MarketStudy) -> dict[str, Any]:
    skipped = inputs.cell(declared.SRISK_SETTINGS["skip_days"])
    return market.options | {"skip_days": skipped, "unit": stated_unit(inputs)}


def kept_shortfalls(inputs: Inputs, market: MarketStudy) -> dict[str, Grid]:
    names, figures = _banks_at(market, market.date)
    return {
        "banks": [list(_KEPT), *([name, *line] for name, line in zip(names, figures.tolist(), strict=True))],
        "settings": [list(pair) for pair in _settings(inputs, market).items()],
        "methods": [list(pair) for pair in market.totals_by_method(market.date).items()],
    }


def _shortfalls(figures: Floats) -> Floats:
    return np.nan_to_num(np.maximum(srisk(*figures.T), 0.0))


def _split(market: MarketStudy, former: list[str], kept: Floats) -> tuple[list[str], Floats, list[str]]:
    """The banks and their table, the largest change first, and the former banks under today's headings."""
    names, figures = _banks_at(market, market.date)
    today = find_firms(former, market.headings)
    former = [name if at is None else market.headings[at] for name, at in zip(former, today, strict=True)]
    places = find_firms(names, former)
    gone = [place for place in range(len(former)) if place not in places]
    nothing = np.full(figures.shape[1], np.nan)
    before = np.array([nothing if place is None else kept[place] for place in (*places, *gone)])
    after = np.array([*figures, *[nothing] * len(gone)])
    table = np.column_stack([_shortfalls(before), split_shortfall_change(before, after), _shortfalls(after)])
    banks = [*names, *(former[place] for place in gone)]
    moves = np.abs(table[:, -1] - table[:, 0]) / (table.max() or 1)
    order = np.argsort(-moves.round(12), kind="stable")  # a saved figure loses its last digits
    return [banks[at] for at in order], table[order], former


def _in_effect(key: str, value: Cell) -> str:
    """A blank nets as little as 0 does."""
    return label(value or None if key == "net_separate_accounts" else value)


def _since_run(inputs: Inputs, market: MarketStudy, run: LoggedRun) -> ShortfallChange:
    kept: Mapping[str, Grid] = run.results()
    if len(kept.get("banks", ())) < 2:
        raise Missing("it has no SRISK")
    old, new = {label(name): value for name, value in kept["settings"]}, _settings(inputs, market)
    if old.get("unit") and new["unit"] and name_key(old["unit"]) != name_key(new["unit"]):
        raise Missing(f"it is in {old['unit']} and this run in {new['unit']}")
    table = Table.bare(kept["banks"][1:], "", _KEPT, "bank")
    figures = [table.numbers(name, ANY if name == "lrmes" else NON_NEGATIVE) for name in _KEPT[1:]]
    idle = ("surplus", *(() if "simulated" in market.methods else _OF_SIMULATION))
    changed = [
        own.label
        for key, own in declared.SRISK_SETTINGS.items()
        if key not in idle and _in_effect(key, old.get(key)) != _in_effect(key, new[key])
    ]
    methods = {label(method): float(total) for method, total in kept.get("methods", ())}
    return ShortfallChange(
        run, run.date, *_split(market, table.names("bank"), np.column_stack(figures)), methods, changed
    )


def shortfall_change(context: Context, market: MarketStudy) -> ShortfallChange | None:
    """Since the logged baseline if it can be used, or else since the month end three months back."""
    if run := logged_baseline(context):
        try:
            return _since_run(context.inputs, market, run)
        except FinstabError as failure:
            warn(f"this run is not compared with {run.title}: {failure.finding}", COMPARE_WITH.name)
    date = months_back(market.date, _MONTHS_BACK + 1)[-1]
    try:
        if not has_result(market.at(date)):
            return None
    except FinstabError:
        return None
    return ShortfallChange(
        None, date, *_split(market, *_banks_at(market, date)), market.totals_by_method(date), []
    )
