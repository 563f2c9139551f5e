"""Run history: the trends, and each measure by month and bank."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.books.kit.calls import figure_or_blank
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.figures import Figure, Trace, line_trace
from finstab_xl.books.kit.listing import FINE_SHARE, SHARE
from finstab_xl.books.kit.page import Page
from finstab_xl.books.kit.text import BODY
from finstab_xl.books.kit.time_charts import stacked_areas, time_lines
from finstab_xl.books.kit.words import MONTHS, percent_in_words
from finstab_xl.books.systemic_banks.market import MarketStudy, has_result, total_shortfall
from finstab_xl.books.systemic_banks.study import SystemicStudy
from finstab_xl.layout import look
from finstab_xl.models.systemic.srisk import shares

# By their numbers in the name history_table_N. In results that leave the workbook, each has a sheet.
HISTORY_TABLES = {1: "SRISK by bank", 2: "SRISK share", 3: "LRMES", 4: "Delta CoVaR", 6: "Net connectedness"}
# By their numbers in the name history_chart_N: the title, and how many banks stand apart.
_CHARTED = {1: ("The largest shortfalls", 10), 4: ("The highest Delta CoVaR", 5), 5: ("Connectedness", 2)}
_AREA_COLORS = (look.NAVY, look.BLUE, look.PALE, look.GREY, look.MIST)
_DATE = BODY.but(number_format=look.DATE, wrap=False)
_PRINTED_BANKS, _PRINTED_MONTHS = 7, 36


@dataclass(frozen=True)
class _ByMonth:
    names: Sequence[str]
    values: Floats
    number_format: str


def _month(date: dt.date) -> str:
    return f"{MONTHS[date.month - 1]} {date.year}"


def _charted(dates: Sequence[dt.date]) -> slice:
    """A long axis starts at a new year, so a first point in December would leave a year of it empty."""
    return slice(int(len(dates) > _PRINTED_MONTHS and dates[0].month == 12), None)


def _trend_title(what: str, dates: Sequence[dt.date], values: Floats, today: dt.date) -> str:
    known = np.flatnonzero(np.isfinite(values))
    peak, last = int(np.nanargmax(values)), known[-1]
    if not np.ptp(values[known]):
        return f"{what} has not changed"
    if dates[last] != today:
        return f"{what} peaked in {_month(dates[peak])}"
    if values[last] == values[peak]:
        return f"{what} is at its highest"
    return f"{what} is {percent_in_words(1 - values[last] / values[peak])} below its peak of {_month(dates[peak])}"


def shortfall_trend(context: Context, market: MarketStudy, *, narrow: bool = False) -> Figure | None:
    history, money = list(filter(has_result, market.history)), context.money
    history = history[_charted([own.date for own in history])]
    dates, totals = [own.date for own in history], np.array(list(map(total_shortfall, history)))
    if len(dates) < 2 or not totals.any():
        return None
    peak = int(totals.argmax())
    title = _trend_title("The shortfall", dates, totals, market.date)
    if narrow and totals[peak] > totals[-1]:
        title = f"The shortfall peaked in {_month(dates[peak])}"
    sectors = [(name, own) for name, own in market.by_sector(history).items() if own.any()]
    if len(sectors) > len(_AREA_COLORS):
        rest = sectors[len(_AREA_COLORS) - 1 :]
        sectors[len(_AREA_COLORS) - 1 :] = [("Other sectors", np.sum([own for _, own in rest], axis=0))]
    if narrow or not sectors:
        sectors = [("Shortfall", totals)]
    parts = [
        Trace(name, list(map(money.scaled, own)), color)
        for (name, own), color in zip(sectors, _AREA_COLORS, strict=False)
    ]
    form = "#,##0" if money.scaled(totals[peak]) >= 10 else "General"
    unit = f"Shortfall at month ends; {money.label}"
    if len(parts) == 1:
        return time_lines(
            title,
            unit,
            dates,
            [line_trace("Shortfall", parts[0].values, look.NAVY)],
            form,
            most_labels=6 if narrow else 10,
        )
    return stacked_areas(title, unit, dates, parts, form, most_labels=10)


def _across_banks(values: Floats, level: float) -> Floats:
    return np.array([np.nanquantile(row, level) if np.isfinite(row).any() else np.nan for row in values])


def _covar_trend(study: SystemicStudy, market: MarketStudy) -> Figure | None:
    if not study.covar:
        return None
    shown = _charted(market.dates)
    dates, deltas = market.dates[shown], study.covar.history[shown]
    if np.isfinite(median := _across_banks(deltas, 0.5)).sum() < 2:
        return None
    lines = [
        line_trace("Highest", _across_banks(deltas, 1).tolist(), look.BLUE),
        line_trace("Median", median.tolist(), look.NAVY),
    ]
    unit = (
        f"The market's further loss when a {study.roster.noun} is in distress, "
        f"from the last {study.covar.window:,} returns at every date"
    )
    return time_lines(
        _trend_title("The median Delta CoVaR", dates, median, market.date),
        unit,
        dates,
        lines,
        "0.0%",
        most_labels=10,
    )


def _connectedness_trend(study: SystemicStudy, market: MarketStudy) -> Figure | None:
    if not study.connectedness:
        return None
    shown = _charted(market.dates)
    total, chance = study.connectedness.totals[shown].T
    if len(known := total[np.isfinite(total)]) < 2:
        return None
    lines = [
        line_trace("Total", total.tolist(), look.NAVY),
        line_trace("By chance", chance.tolist(), look.GREY, dashed=True),
    ]
    verb = "is" if market.dates[-1] == market.date and np.isfinite(total[-1]) else "was last"
    title = f"Connectedness {verb} {known[-1]:.0%}, in a range of {known.min():.0%} to {known.max():.0%}"
    fewest, most = study.connectedness.counts
    unit = f"Share of the variance of returns that comes from the other {study.roster.noun}s; among {fewest}"
    unit += f" to {most}, and fewer give a lower total" * (fewest < most)
    return time_lines(title, unit, market.dates[shown], lines, "0%", at_most=1, most_labels=10)


def _by_month(context: Context, study: SystemicStudy, market: MarketStudy) -> dict[int, _ByMonth]:
    history, names = market.history, market.names
    srisk = np.array([own.srisk for own in history])
    tables = {
        1: _ByMonth(names, srisk, context.money.number_format),
        2: _ByMonth(names, np.array(list(map(shares, srisk))), SHARE),
        3: _ByMonth(names, np.array([own.lrmes for own in history]), SHARE),
    }
    if study.covar:
        tables[4] = _ByMonth(names, study.covar.history, FINE_SHARE)
    if study.connectedness:
        tables[5] = _ByMonth(["Total", "By chance"], study.connectedness.totals, SHARE)
        ever = np.flatnonzero(np.isfinite(study.connectedness.net).any(axis=0)).tolist() or list(
            range(len(names))
        )
        tables[6] = _ByMonth([names[at] for at in ever], study.connectedness.net[:, ever], SHARE)
    return tables


def _leading(table: _ByMonth, top: int, *, summed: bool) -> _ByMonth:
    """The `top` shortfalls at any date and the sum of the rest, or else the highest means and the rest's median."""
    values = np.maximum(table.values, 0) if summed else table.values
    if len(table.names) <= top + 1:
        return _ByMonth(table.names, values, table.number_format)
    present, filled = ~np.isnan(values), np.nan_to_num(values)
    weight = filled.max(axis=0) if summed else filled.sum(axis=0) / np.maximum(present.sum(axis=0), 1)
    order = np.argsort(-np.where(present.any(axis=0), weight, -np.inf), kind="stable")
    first, rest = order[:top], order[top:]
    combine = np.nansum if summed else np.nanmedian
    others = [np.nan if np.isnan(line).all() else combine(line) for line in values[:, rest]]
    names = [*(table.names[at] for at in first), f"{'' if summed else 'Median of '}{len(rest)} others"]
    return _ByMonth(names, np.column_stack([values[:, first], others]), table.number_format)


def _write(page: Page, dates: Sequence[dt.date], table: _ByMonth, name: str) -> None:
    rows = [
        [date, *map(figure_or_blank, line)] for date, line in zip(dates, table.values.tolist(), strict=True)
    ]
    page.table(["Date", *table.names], rows, [_DATE, *[table.number_format] * len(table.names)], name)


def _table_page(context: Context, market: MarketStudy, number: int, table: _ByMonth) -> Page:
    """It prints the first few months and banks."""
    page = Page(context, f"history_{number}", HISTORY_TABLES[number], [11, *[11] * _PRINTED_BANKS])
    page.sheet.widths |= dict.fromkeys(range(page.width, len(table.names) + 1), 11)
    page.note("A blank means no result. The page prints only the start of what the sheet holds.")
    page.printed_rows = page.row + 1 + min(len(market.dates), _PRINTED_MONTHS)
    _write(page, market.dates, table, f"history_table_{number}")
    return page


def history_pages(context: Context, study: SystemicStudy) -> list[Page]:
    if not (market := study.market):
        return []
    page, tables = (
        Page(context, "history", "Month by month", [11, *[7.4] * 11]),
        _by_month(context, study, market),
    )
    figures = list(
        filter(
            None,
            (
                shortfall_trend(context, market),
                _covar_trend(study, market),
                _connectedness_trend(study, market),
            ),
        )
    )
    page.note(
        "Each month rests only on the data known then."
        if figures
        else "There are too few months for a trend."
    )
    if context.run.live:
        # The charts' hidden data must lie right of the widest table.
        page.aside([[None] * max(len(market.names) - page.width, 1)])
    for figure in figures:
        page.charts(figure, height=174)
    page.note(page.sheet_only("The figures follow on the sheet, and are not printed."))
    page.end_print()
    page.sheet.widths |= dict.fromkeys(
        range(page.width, len(market.names) + 2) if context.run.live else (), 7.4
    )
    for number, (title, top) in _CHARTED.items():
        if number in tables:
            page.section(title)
            _write(
                page,
                market.dates,
                _leading(tables[number], top, summed=number == 1),
                f"history_chart_{number}",
            )
    full = {number: table for number, table in tables.items() if number in HISTORY_TABLES}
    if not context.run.live:
        return [page, *(_table_page(context, market, *own) for own in full.items())]
    for number, table in full.items():
        page.section(HISTORY_TABLES[number])
        _write(page, market.dates, table, f"history_table_{number}")
    return [page]
