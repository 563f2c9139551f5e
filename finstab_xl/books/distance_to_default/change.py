"""The one baseline of a run, and what has changed since."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from finstab_xl.books.distance_to_default.inputs import MODEL_SETTINGS
from finstab_xl.books.distance_to_default.market import ListedMarket
from finstab_xl.books.distance_to_default.readings import MertonReading
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.history import LoggedRun
from finstab_xl.books.kit.identity import COMPARE_WITH, CURRENCY, UNIT
from finstab_xl.books.kit.words import date_in_words
from finstab_xl.cells.values import Grid, label, name_key
from finstab_xl.errors import Missing
from finstab_xl.measures.merton.change import DistanceChange, Figures, split_distance_change
from finstab_xl.notices import warn
from finstab_xl.panel import firm_key

KEPT_TABLES = FIRMS, SETTINGS = "firms", "settings"
_BLANK = "blank"
_LABELS = {own.key: own.label for own in MODEL_SETTINGS} | {"volatility": "Source of volatility"}
_UNITS = {own.name: own.label for own in (CURRENCY, UNIT)}


class KeptFirm(NamedTuple):
    """A firm with a result. `firm` is its heading in the data."""

    firm: str
    sector: str
    assets: float
    dd: float
    put: float
    pd: float


@dataclass(frozen=True)
class DistanceMove:
    """From the baseline to today. Firms go by their `firm_key`, and `names` has the display name of each.

    The baseline is the logged `run`, or else `date` on today's data. `settings` says which have changed. `loss` is
    None if the amounts are in two units. `horizon` is the baseline's, if it differs from today's.
    """

    run: LoggedRun | None
    date: dt.date | None
    before: dict[str, KeptFirm]
    after: dict[str, KeptFirm]
    names: dict[str, str]
    settings: list[str]
    dd: DistanceChange
    loss: DistanceChange | None
    horizon: float | None

    @property
    def title(self) -> str:
        if self.run:
            return self.run.dated_title
        assert self.date
        return date_in_words(self.date)

    @property
    def in_both(self) -> list[str]:
        return [key for key in self.after if key in self.before]

    def earlier_mean(self, figure: str, sector: str | None = None) -> float | None:
        """At the baseline, weighted by assets. A firm counts in the sector that it has today."""
        firms = [
            own
            for key, own in self.before.items()
            if sector is None or name_key(self.after.get(key, own).sector) == name_key(sector)
        ]
        values = [getattr(own, figure) for own in firms]
        return float(np.average(values, weights=[own.assets for own in firms])) if firms else None


def _as_text(value: Any) -> str:
    if isinstance(value, tuple):
        return ", ".join(f"{firm}:{date}".lstrip(":") for firm, date in value) or _BLANK
    return label(value) or _BLANK


def _kept_firms(market: ListedMarket, reading: MertonReading) -> Grid:
    figures = [getattr(reading.fit, name).tolist() for name in KeptFirm._fields[2:]]
    rows = zip(market.headings, market.listed.sectors, *figures, strict=True)
    return [list(KeptFirm._fields), *(list(row) for at, row in enumerate(rows) if reading.fit.converged[at])]


def distance_results(context: Context, market: ListedMarket, now: MertonReading) -> dict[str, Grid]:
    """What a run keeps, for later runs to compare with."""
    settings = {
        **market.listed.options,
        "volatility": "share prices" if now.priced else "market values",
        **{own.name: context.inputs[own] for own in (CURRENCY, UNIT)},
    }
    return {
        FIRMS: _kept_firms(market, now),
        SETTINGS: [[key, _as_text(own)] for key, own in settings.items()],
    }


def _by_key(table: Grid) -> dict[str, KeptFirm]:
    firms = (KeptFirm(label(line[0]), label(line[1]), *line[2:6]) for line in table[1:])
    return {firm_key(own.firm): own for own in firms}


def _move(
    market: ListedMarket,
    run: LoggedRun | None,
    date: dt.date | None,
    then: Mapping[str, Grid],
    now: Mapping[str, Grid],
) -> DistanceMove:
    before, after = _by_key(then[FIRMS]), _by_key(now[FIRMS])
    names = {key: own.firm for key, own in before.items()}
    names |= dict(zip(map(firm_key, market.headings), market.names, strict=True))
    old = {label(key): label(value) for key, value in then.get(SETTINGS, ())}
    changed = {key: (old[key], new) for key, new in now.get(SETTINGS, ()) if old.get(key, new) != new}
    units = {key: own for key, own in changed.items() if key in _UNITS and _BLANK not in own}
    units = {key: own for key, own in units.items() if len({name_key(each).rstrip("s") for each in own}) > 1}
    settings = [
        f"{(_LABELS | _UNITS)[key].lower()} from {was} to {new}".replace("half_long_term", "half long-term")
        for key, (was, new) in changed.items()
        if key in _LABELS or key in units
    ]
    dd, loss = split_distance_change(
        *(
            {key: Figures(own.assets, own.dd, own.put) for key, own in firms.items()}
            for firms in (before, after)
        )
    )
    horizon = float(old["horizon"]) if "horizon" in changed and old["horizon"] != _BLANK else None
    return DistanceMove(run, date, before, after, names, settings, dd, None if units else loss, horizon)


def move_between(market: ListedMarket, earlier: MertonReading, now: MertonReading) -> DistanceMove:
    """On today's data."""
    then, today = (
        {
            FIRMS: _kept_firms(market, own),
            SETTINGS: [["volatility", "share prices" if own.priced else "market values"]],
        }
        for own in (earlier, now)
    )
    return _move(market, None, earlier.date, then, today)


def move_since_run(context: Context, market: ListedMarket) -> DistanceMove | None:
    """None if there is no logged baseline, or if this official run merely takes its place."""
    since, run, chosen = context.baseline, context.this_run, context.inputs[COMPARE_WITH]
    if since is None or (run.official and since.date == run.date and chosen is None):
        return None
    try:
        if FIRMS not in (kept := since.results()):
            raise Missing("it kept no results")
    except Missing as lack:
        warn(f"change is not measured from {since.title}: {lack.cause}", COMPARE_WITH.name)
        return None
    return _move(market, since, since.date, kept, run.results())
