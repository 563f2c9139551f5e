"""The options of the series fits, and their results as tables of firms and of sectors."""

from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import TYPE_CHECKING, Any

import numpy as np

from finstab_xl.arrays import Bools, Floats
from finstab_xl.cells import options as option
from finstab_xl.cells.numbers import Bounds, whole
from finstab_xl.cells.results import error_cell, table
from finstab_xl.cells.values import Cell, Grid
from finstab_xl.errors import FinstabError, Notice, OutOfRange
from finstab_xl.measures.market.status import BAD_DATA, JUMP, FirmFinding, Statuses
from finstab_xl.measures.merton.flags import WITHOUT_RESULT
from finstab_xl.measures.screens.frequency import TRADING_DAYS, frequency_of, periods_in_year
from finstab_xl.measures.screens.jumps import SKIP_DAYS
from finstab_xl.models.equity.status import OK
from finstab_xl.notices import report, warn
from finstab_xl.panel import Dates

if TYPE_CHECKING:
    from finstab_xl.models.merton.firms import Firms, FitSettings

ALL = "All"
HORIZON = option.number(
    1.0, Bounds("a time in years, above 0 and at most 100", 0, 100, "(]"), "Years until the debt is due."
)
FIT_OPTIONS = {
    "method": option.choice(
        "iterative", "mle", "naive", help="iterative (KMV), mle (likelihood) or naive (Bharath and Shumway)."
    ),
    "horizon": HORIZON,
    "periods_per_year": option.number(
        TRADING_DAYS,
        Bounds("a number from 1 to 366", 1, 366),
        "Rows of market values in a year. If blank, dates decide: 252, 52, 12 or 4.",
    ),
    "drift": option.choice(
        "fitted", "rate", help="The growth of assets in DD and PD: fitted, or the rate (risk-neutral)."
    ),
    "window_debt": option.choice(
        "dated",
        "latest",
        help="dated uses each day's debt and rate. latest holds the last ones through the window, "
        "so that only share prices move assets.",
    ),
    "min_returns": option.number(20, whole(2, 100_000), "A firm with fewer returns gets no result."),
    "max_stale": option.number(
        20, whole(1, 100_000), "A firm with no price, or the same one, for this many rows gets no result."
    ),
    "skip_days": SKIP_DAYS,
}
FIT_COLUMNS = ["assets", "asset_vol", "drift", "dd", "pd", "put"]
DATA_COLUMNS = ["equity", "debt", "rate", "returns", "zero_share"]
FIRM_HEADER = ["firm", "sector", *FIT_COLUMNS, *DATA_COLUMNS, "flag"]
_USUAL_COVER = 0.005, 50
_FIGURES = ("assets", "asset_vol", "drift", "dd", "pd", "put", "equity", "debt", "rate")


def warn_of_units(firms: "Firms") -> None:
    """Warn where most firms' figures suggest a slip of units."""
    if not firms.converged.any():
        return
    cover = float(np.nanmedian(firms.equity / firms.debt))
    if not _USUAL_COVER[0] <= cover <= _USUAL_COVER[1]:
        warn(f"the median firm's market value is {cover:.3g} times its debt; are both in one unit?")


def fit_settings(options: Mapping[str, Any], dates: Dates | None) -> "FitSettings":
    """The settings for rows with these dates. The default of max_stale is in trading days."""
    from finstab_xl.models.merton.firms import FitSettings

    settings = {field.name: options[field.name] for field in fields(FitSettings)}
    settings["periods_per_year"] = periods_in_year(dates, options["periods_per_year"])
    if options["max_stale"] == FIT_OPTIONS["max_stale"].default:
        settings["max_stale"] = frequency_of(dates).stale(options["max_stale"])
    return FitSettings(**settings)


def firm_statuses(
    names: list[str], firms: "Firms", failures: Sequence[FinstabError | None], findings: Sequence[FirmFinding]
) -> Statuses:
    from finstab_xl.models.merton.firms import Flag

    statuses = Statuses.all_ok(names)
    statuses.flags = ["; ".join(own) or OK for own in firms.flags]
    for firm in np.flatnonzero(~firms.converged).tolist():
        name, flag = names[firm], statuses.flags[firm]
        if failure := failures[firm]:
            statuses.withhold(firm, BAD_DATA, failure)
        else:
            kind = OutOfRange if flag == Flag.NOT_CONVERGED else Notice
            statuses.withhold(firm, flag, kind(f"{name} has no result: {WITHOUT_RESULT[flag].text}"))
    collapsed = np.array([Flag.COLLAPSED in own for own in firms.flags])
    # Only the first few warnings are shown. A slip of units may cause a collapse, and a crash only repeats it.
    at = next((at for at, own in enumerate(findings) if own.flag == JUMP), len(findings))
    statuses.caution([*findings[:at], *collapses(names, vars(firms), collapsed), *findings[at:]])
    return statuses


def collapses(names: Sequence[str], figures: Mapping[str, Floats], collapsed: Bools) -> list[FirmFinding]:
    """A warning for each firm whose assets have collapsed, the largest put first."""
    cover, put = figures["assets"] / figures["debt"], figures["put"]
    found = []
    for firm in sorted(np.flatnonzero(collapsed).tolist(), key=lambda firm: -put[firm]):
        part = (
            f", and its put is {put[firm] / np.nansum(put):.0%} of the expected loss" if put[firm] > 0 else ""
        )
        cause = (
            f"{names[firm]}: its implied assets have collapsed to {cover[firm]:.0%} of its debt{part}. Shares that "
            "are nearly worthless say little about assets; report the total without this firm too"
        )
        found.append(FirmFinding(firm, None, Notice(cause)))
    return found


def firm_columns(
    names: list[str], firms: "Firms", failures: Sequence[FinstabError | None], findings: Sequence[FirmFinding]
) -> dict[str, list[Cell]]:
    """Each result column by name. A firm without a result has its own error, and is reported once."""
    warn_of_units(firms)
    columns: dict[str, list[Cell]] = {name: getattr(firms, name).tolist() for name in _FIGURES}
    statuses = firm_statuses(names, firms, failures, findings)
    for caution in statuses.cautions:
        report(caution)
    for firm, cause in enumerate(statuses.causes):
        if isinstance(cause, Notice):
            report(cause)
        elif cause:
            error = error_cell(cause)
            for cells in columns.values():
                cells[firm] = error
    return columns | {
        "firm": list(names),
        "converged": firms.converged.tolist(),
        "returns": firms.returns.tolist(),
        "zero_share": firms.zero_share.tolist(),
        "flag": list(statuses.flags),
    }


def chosen(columns: Mapping[str, Sequence[Cell]], header: Sequence[str] = ()) -> Grid:
    """The table of the columns in `header`, or of all."""
    return table(list(header or columns), [columns[name] for name in header or columns])


def sector_columns(
    names: Sequence[str], members: Bools, known: Bools, figures: Mapping[str, Floats], portfolio_dd: Floats
) -> dict[str, list[Cell]]:
    """A row for each sector and one for all. `figures` has assets, dd, pd, put and equity for every firm."""
    from finstab_xl.models.merton.sectors import sector_figures

    counted = members & known
    columns: dict[str, Any] = {"firms": counted.sum(axis=1), "left_out": (members & ~known).sum(axis=1)}
    columns |= sector_figures(figures, counted, portfolio_dd)
    return {"sector": [*names, ALL]} | {name: values.tolist() for name, values in columns.items()}
