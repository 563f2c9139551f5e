"""Run history: the system, its sectors and its weakest firms, quarter by quarter."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.books.distance_to_default.pages.formats import (
    AVERAGES,
    DD,
    DD_SCALE,
    DISTANCE_UNIT,
    PD,
    distance_text,
    title_name,
)
from finstab_xl.books.distance_to_default.study import DistanceStudy
from finstab_xl.books.kit.calls import figure_or_blank
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.figures import Figure, Trace, axis_names, line_trace
from finstab_xl.books.kit.money import Money
from finstab_xl.books.kit.page import Page, table_aside
from finstab_xl.books.kit.time_charts import LINE_COLORS, stacked_areas, time_lines
from finstab_xl.books.kit.words import MONTHS, date_in_words, decimals_for
from finstab_xl.cells.values import Grid
from finstab_xl.layout import look

# The tables in the order of their numbers, which are part of their defined names.
_TITLES = (
    "Distance of the system",
    "Weighted DD by sector",
    "Weighted PD by sector",
    "Expected loss by sector",
    "DD by firm",
    "PD by firm",
    "Firms counted",
)
TABLE_TABS = {f"history_{number}": title for number, title in enumerate(_TITLES, 1)}
_LINES, _FIRMS_KEPT, _SECTORS_KEPT, _CHARTED = 5, 6, 8, 5
_RECENT = 9  # dates, for single firms
# A legend beside another chart has a line for each name of over this many letters, and room for three lines.
_LEGEND_NAME, _LEGEND_LINES = 18, 3
_VISIBLE, _FEWEST_DATES = 0.05, 7  # a share of the highest loss


@dataclass(frozen=True)
class _ByDate:
    """`values` has the dates down and `names` across. `worst` is "lowest" or "highest", or "sum" for parts of one."""

    names: Sequence[str]
    values: Floats
    form: str
    worst: str = "lowest"

    def only(self, places: Sequence[int]) -> "_ByDate":
        return replace(self, names=[self.names[at] for at in places], values=self.values[:, places])

    def worst_now(self, count: int) -> "_ByDate":
        last = self.values[-1] * (1 if self.worst == "lowest" else -1)
        return self.only(
            [at for at in np.argsort(last, kind="stable").tolist() if np.isfinite(last[at])][:count]
        )

    def leading(self, count: int) -> "_ByDate":
        """The worst over all dates, and the sum or the median of the rest."""
        if len(self.names) <= count + 1:
            return self
        present, filled, summed = np.isfinite(self.values), np.nan_to_num(self.values), self.worst == "sum"
        weight = filled.max(axis=0) if summed else filled.sum(axis=0) / np.maximum(present.sum(axis=0), 1)
        weight = np.where(present.any(axis=0), weight if self.worst == "lowest" else -weight, np.inf)
        order = np.argsort(weight, kind="stable").tolist()
        top, rest, combine = self.only(order[:count]), order[count:], np.nansum if summed else np.nanmedian
        others = [combine(line) if np.isfinite(line).any() else np.nan for line in self.values[:, rest]]
        name = f"{len(rest)} others" if summed else f"Median of {len(rest)} others"
        return replace(self, names=[*top.names, name], values=np.column_stack([top.values, others]))

    def grid(self, study: DistanceStudy) -> Grid:
        rows = zip(study.history, self.values.tolist(), strict=True)
        return [["Date", *self.names], *([own.date, *map(figure_or_blank, line)] for own, line in rows)]


def _tables(study: DistanceStudy) -> list[_ByDate]:
    def by_sector(name: str) -> Floats:
        return np.array([own.sectors[name] for own in study.history], dtype=float)

    def of_system(*names: str) -> Floats:
        return np.column_stack([by_sector(name)[:, -1] for name in names])

    groups, firms, loss = study.now.sectors["sector"], study.market.names, by_sector("expected_loss")
    parts, shares = list(study.sectors), loss[:, :-1]
    if not parts or "" in study.market.listed.sectors:
        parts.append("No sector" if parts else groups[-1])
        shares = np.column_stack([shares, np.maximum(loss[:, -1] - np.nansum(shares, axis=1), 0)])
    return [
        _ByDate(list(AVERAGES.values()), of_system(*(f"{kind}_dd" for kind in AVERAGES)), DD),
        _ByDate(groups, by_sector("weighted_dd"), DD),
        _ByDate(groups, by_sector("weighted_pd"), PD, "highest"),
        _ByDate(parts, shares, look.amount_format(float(np.nanmax(loss))), "sum"),
        _ByDate(firms, np.array([own.fit.dd for own in study.history]), DD),
        _ByDate(firms, np.array([own.fit.pd for own in study.history]), PD),
        _ByDate(["With a result", "Left out"], of_system("firms", "left_out"), look.COUNT),
    ]


def _colors(study: DistanceStudy, table: _ByDate) -> Sequence[str]:
    """A sector has one colour in every chart, if there are enough."""
    own = dict(zip(study.sectors, LINE_COLORS[:-1], strict=False))
    rest = [name for name in table.names if name not in own]
    if len(rest) > 1 or len(rest) == len(table.names):
        return LINE_COLORS
    return [own.get(name, LINE_COLORS[-1]) for name in table.names]


def _lines(study: DistanceStudy, title: str, unit: str, table: _ByDate, most_labels: int = 7) -> Figure:
    traces = map(line_trace, table.names, table.values.T.tolist(), _colors(study, table))
    dates, is_chance = [own.date for own in study.history[-len(table.values) :]], table.form == PD
    decimals = min(decimals_for(float(np.nanmax(table.values)) * 20, 1), 4) if is_chance else 0
    form = (f"0.{'0' * decimals}%" if decimals else "0%") if is_chance else DD_SCALE
    return time_lines(
        title, unit, dates, list(traces), form, at_most=1 if is_chance else np.inf, most_labels=most_labels
    )


def _month_of(study: DistanceStudy, at: int) -> str:
    date = study.history[at].date
    return f"{MONTHS[date.month - 1]} {date.year}"


def _trend_title(study: DistanceStudy) -> str:
    if study.lowest is study.now:
        return "The distance is at its shortest so far"
    return f"The distance was shortest in {_month_of(study, study.history.index(study.lowest))}"


def system_trend_figure(study: DistanceStudy) -> Figure | None:
    if sum(bool(own.system["firms"]) for own in study.history) < 2:
        return None
    line = _ByDate(["The system"], np.array([[own.system["weighted_dd"]] for own in study.history]), DD)
    return _lines(
        study, _trend_title(study), f"The system's distance to default, by quarter; {DISTANCE_UNIT}", line
    )


def _loss_figure(study: DistanceStudy, money: Money, table: _ByDate) -> Figure | None:
    totals = np.nansum(table.values, axis=1)
    money = money.fitted(float(totals.max()))
    if (largest := money.scaled(totals.max())) < 1e-3:
        return None
    is_long = max(map(len, table.names)) > _LEGEND_NAME
    table, peak = table.leading(_LEGEND_LINES - 1 if is_long else _LINES), int(totals.argmax())
    # Years of next to no loss would squeeze a crisis into a sliver.
    start = max(min(int(np.argmax(totals > _VISIBLE * totals.max())) - 1, len(totals) - _FEWEST_DATES), 0)
    amounts = table.values[start:].T / 10.0**money.shift
    names = axis_names(table.names, 2 * _LEGEND_NAME)
    parts = map(Trace, names, amounts.tolist(), _colors(study, table))
    when = (
        "is at its highest so far" if peak == len(totals) - 1 else f"was highest in {_month_of(study, peak)}"
    )
    form = replace(money, decimals=decimals_for(largest / 5, 1)).scaled_format
    unit = f"Expected loss{' by sector' if study.sectors else ''}; {money.label}"
    return stacked_areas(
        f"The expected loss {when}",
        unit,
        [own.date for own in study.history[start:]],
        list(parts),
        form,
        most_labels=4,
    )


def _figures(context: Context, study: DistanceStudy, tables: Sequence[_ByDate]) -> list[list[Figure]]:
    """Row by row."""
    system, distances, chances, losses, firms, *_ = tables
    rows = list(range(len(study.sectors))) if np.isfinite(distances.values[-1, :-1]).any() else [-1]
    distances, chances = (own.only(rows).worst_now(_LINES) for own in (distances, chances))
    firms, by = firms.worst_now(_LINES), "by sector" if rows[1:] else "of the system"
    of = "" if len(rows) <= _LINES else f", the {_LINES} weakest"
    when, where = divmod(int(np.nanargmax(chances.values)), len(chances.names))
    who = f"{title_name(chances.names[where])}, in " if rows[1:] else ""
    recent = replace(firms, values=firms.values[-_RECENT:])
    # The mean and the median run so close to the weighted distance that they would hide it.
    system = system.only([list(AVERAGES).index(kind) for kind in ("weighted", "portfolio")])
    first = _lines(study, _trend_title(study), f"The system, by two measures; {DISTANCE_UNIT}", system, 4)
    highest = f"The highest chance of default: {who}{_month_of(study, when)}"
    weakest = f"The weakest sector now: {title_name(distances.names[0])}"
    nearest = f"{title_name(firms.names[0])} now has the shortest distance"
    wide = [
        (weakest, f"Weighted distance by sector{of}; {DISTANCE_UNIT}", distances),
        (highest, f"Weighted chance of default {by}{of}", chances),
        (nearest, f"The firms that are now nearest to default; {DISTANCE_UNIT}", recent),
    ]
    return [
        [first, *filter(None, [_loss_figure(study, context.money, losses)])],
        *([_lines(study, *own)] for own in (wide if rows[1:] else wide[1:])),
    ]


def _table_page(context: Context, study: DistanceStudy, number: int, table: _ByDate) -> Page:
    widths = [12, *(max(12, min(len(name) + 2, 24)) for name in table.names)]
    page = Page(context, f"history_{number}", _TITLES[number - 1], widths, landscape=True, money=Money())
    header, *rows = table.grid(study)
    page.sheet.one_page = False
    page.table(header, rows, [look.DATE, *[table.form] * len(table.names)], f"history_table_{number}")
    return page


def distance_history_pages(context: Context, study: DistanceStudy) -> list[Page]:
    """In a workbook the full tables lie beside the page. Results that leave it have a sheet for each."""
    page, tables, lowest = (
        Page(context, "history", "Distance to default by quarter"),
        _tables(study),
        study.lowest,
    )
    if system_trend_figure(study):
        dd = distance_text(lowest.system["weighted_dd"])
        start = date_in_words(study.history[0].date)
        page.lead(
            f"Since {start} the system's weighted distance was shortest on {date_in_words(lowest.date)}, at {dd}."
        )
    else:
        page.lead("The data has no earlier quarter with a full window, so there is no trend to draw.")
    page.note(
        "Each date uses only what was known then. "
        + page.sheet_only("The figures of every date and firm lie right of this page.")
    )
    pages = [page]
    for number, (title, table) in enumerate(zip(_TITLES, tables, strict=True), 1):
        shown, formats = (
            table.leading(_FIRMS_KEPT if number == _CHARTED else _SECTORS_KEPT),
            (look.DATE, table.form),
        )
        if number <= _CHARTED:
            table_aside(page, title, shown.grid(study), f"history_chart_{number}", formats)
        if number >= _CHARTED or shown is not table:
            if context.run.live:
                table_aside(page, f"{title}, in full", table.grid(study), f"history_table_{number}", formats)
            else:
                pages.append(_table_page(context, study, number, table))
    for figures in _figures(context, study, tables) if system_trend_figure(study) else ():
        page.charts(*figures, height=138)
    return pages
