"""The firms and sectors at each quarter end and at the data date, each from what was known then."""

import datetime as dt
import math
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.books.distance_to_default.inputs import MARKET_VALUES
from finstab_xl.books.distance_to_default.market import ListedMarket
from finstab_xl.books.kit.by_date import history_dates, visit, with_full_window
from finstab_xl.books.kit.calls import figure_or_blank
from finstab_xl.cells.values import Grid
from finstab_xl.errors import Missing
from finstab_xl.jobs.run import Progress
from finstab_xl.measures.market.status import FirmFinding, Statuses
from finstab_xl.measures.merton.dated import ListedFirms
from finstab_xl.measures.merton.results import FIRM_HEADER, firm_statuses
from finstab_xl.measures.screens.frequency import frequency_of
from finstab_xl.models.equity.returns import price_returns, volatility
from finstab_xl.models.equity.status import OK
from finstab_xl.models.merton.firms import FULL_SHARE, Firms
from finstab_xl.notices import gathering, warn


@dataclass(frozen=True)
class MertonReading:
    """One date. `sectors` is the table of MERTON_SYSTEM by column, with the whole system last.

    `share_vol` is the volatility of each firm's shares, as measured over the window.
    """

    date: dt.date
    fit: Firms
    statuses: Statuses
    screened: list[FirmFinding]
    sectors: dict[str, list[Any]]
    priced: bool
    share_vol: Floats

    @property
    def system(self) -> dict[str, Any]:
        return {name: values[-1] for name, values in self.sectors.items()}

    @property
    def counted(self) -> list[int]:
        """The places of the firms with a result, the nearest to default first."""
        return sorted(
            np.flatnonzero(self.fit.converged).tolist(), key=lambda at: round(float(self.fit.dd[at]), 9)
        )

    def flags_of(self, firm: int) -> list[str]:
        return [flag for flag in self.statuses.flags[firm].split("; ") if flag != OK]

    def firm_table(self, sectors: list[str]) -> Grid:
        """As MERTON_FIRMS gives it, with blanks for a firm without a result."""
        texts: dict[str, Any] = {"firm": self.statuses.names, "sector": sectors, "flag": self.statuses.flags}
        columns = [texts[name] if name in texts else getattr(self.fit, name).tolist() for name in FIRM_HEADER]
        return [list(FIRM_HEADER), *(list(map(figure_or_blank, row)) for row in zip(*columns, strict=True))]

    def sector_table(self) -> Grid:
        rows = zip(*self.sectors.values(), strict=True)
        return [list(self.sectors), *(list(map(figure_or_blank, row)) for row in rows)]


def merton_reading(date: dt.date, market: ListedMarket) -> MertonReading:
    source = market.source_at(date)
    snapshot = source.at(date)
    statuses = firm_statuses(market.headings, snapshot.firms, snapshot.failures, snapshot.findings)
    returns = price_returns(snapshot.equity.values[-len(snapshot.dates) :], span_gaps=True)
    share_vol = volatility(returns, snapshot.settings.periods_per_year)
    return MertonReading(
        date, snapshot.firms, statuses, snapshot.findings, snapshot.sectors(), source.priced, share_vol
    )


def _dates_of(source: ListedFirms, final: dt.date | None) -> list[dt.date]:
    """The quarter ends with most of a window behind them, and then `final`."""
    days, options = source.data.prices.dates, source.options
    least = (
        max(options["min_returns"], math.ceil(FULL_SHARE * frequency_of(days).enough(options["window"]))) + 1
    )
    dates = []
    with suppress(Missing) if final else nullcontext():
        dates = history_dates(days, "quarter", least, end=final and final - dt.timedelta(1))
    return with_full_window([*dates, *filter(None, [final])], days, options["window"], FULL_SHARE)


def merton_history(market: ListedMarket, final: dt.date | None, progress: Progress) -> list[MertonReading]:
    """The last is that of `final`, which is read first, so that a fault in it shows before the slow work."""
    last = [merton_reading(final, market)] if final else []
    if last and not last[0].fit.converged.any():
        return last
    dates = set(_dates_of(market.sources[-1], final))
    with gathering():  # the last source has said what there is to say of the window
        dates.update(date for source in market.sources[:-1] for date in _dates_of(source, final))
    gaps: dict[str | None, list[tuple[dt.date, Missing]]] = {}

    def attempt(date: dt.date, known: ListedMarket) -> MertonReading | None:
        try:
            return merton_reading(date, known)
        except Missing as gap:
            gaps.setdefault(gap.argument, []).append((date, gap))
            return None

    readings = visit(progress, sorted(dates - {final}), [market], attempt)
    for argument, found in gaps.items():
        (first, _), (latest, gap) = found[0], found[-1]
        when = f"{len(found)} dates from {first} to {latest}" if found[1:] else latest
        warn(
            f"the history leaves out {when}: {gap.cause}",
            MARKET_VALUES.name if argument == "date" else argument,
        )
    return [*filter(None, readings), *last]
