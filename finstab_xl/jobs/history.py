"""A measure date by date, each from the data known then, and the sheet that shows it.

A workbook's job reads its inputs, then calls `history_dates`, `visit` and `history_sheets`.
"""

import datetime as dt
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, Protocol, TypeVar

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cells.values import Cell
from finstab_xl.errors import Missing
from finstab_xl.jobs.record import list_warnings, record
from finstab_xl.jobs.run import Run
from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.chart import Axis, Chart, Series
from finstab_xl.layout.sheet import Sheet
from finstab_xl.panel import Dates, Day, Frequency, covered_ends, day

Result = TypeVar("Result")

_WIDTH = 12
_CHART_ROWS = 19
_MOST_BANDS = 3  # of charts: so many fit on the first printed page
_PAGE_WIDTH = 210  # characters that print legibly across a landscape page
_OTHERS_COLOR = "#B8BEC9"


class Dated(Protocol):
    def until(self, date: dt.date, /) -> object: ...


@dataclass(frozen=True)
class Measure:
    """One table by date: `values` has the dates down and `names` across, with NaN for no result.

    `chart` is "line", "stacked" or None. It shows the `top` series: for "stacked" those with the largest
    value at any date, and the sum of the rest (negatives count as 0); for "line" those with the highest mean
    (the lowest, with `low_is_worse`), and the median of the rest. A measure without a chart gets its own sheet
    named `title`, so keep that title under 28 characters.
    """

    title: str
    names: Sequence[str]
    values: Floats
    number_format: str = look.DECIMAL
    chart: Literal["line", "stacked"] | None = "line"
    axis: str = ""
    top: int = 8
    low_is_worse: bool = False


def history_dates(
    days: Dates, frequency: Frequency, min_rows: int = 1, start: Day | None = None, end: Day | None = None
) -> list[dt.date]:
    """The calendar period ends, from `start` to `end`, that have at least `min_rows` of `days` behind them."""
    ends = covered_ends(days, frequency)
    ends = ends[np.searchsorted(days, ends, side="right") >= min_rows]
    if start is not None:
        ends = ends[ends >= day(start)]
    if end is not None:
        ends = ends[ends <= day(end)]
    if not len(ends):
        span = f"{len(days)} days from {days[0]} to {days[-1]}" if len(days) else "no days"
        raise Missing(
            f"found no {frequency} end in the chosen period with {min_rows} days of prices up to it; "
            f"the prices cover {span}"
        )
    return list(ends.tolist())


def visit(
    run: Run, dates: Sequence[dt.date], inputs: Sequence[Dated], calculate: Callable[..., Result]
) -> list[Result]:
    """`calculate(date, *inputs)` for each date, with every input cut off at that date. Reports progress."""
    results = []
    for done, date in enumerate(dates):
        run.progress(done / len(dates))
        results.append(calculate(date, *(each.until(date) for each in inputs)))
    run.progress(1.0)
    return results


def history_sheets(
    run: Run,
    title: str,
    headline: str,
    dates: Sequence[dt.date],
    measures: Sequence[Measure],
    facts: Mapping[str, Cell] | None = None,
) -> list[Sheet]:
    """Run history (charts, their tables, warnings), a sheet for each full table, and the Run record.

    A measure whose series do not all fit in its chart gets a sheet with all of them. Call this last.
    """
    sheet = run.sheet("history", "Run history")
    sheet.set_widths(*[12.0] * _WIDTH)
    sheet.title(title)
    sheet.landscape = False
    sheet.paragraph(3, 0, _WIDTH, headline, look.TEXT.but(bold=True))
    charted = [measure for measure in measures if measure.chart]
    places = _chart_places(sheet, len(charted))
    row = list_warnings(run, sheet, places[-1].last_row + 2 if places else 5, _WIDTH) + 1
    for measure, place in zip(charted, places, strict=True):
        names, values = leading(measure)
        floored = ", with negative figures as 0" if _is_floored(measure) else ""
        sheet.put(row, 0, measure.title + floored, look.HEADING)
        table = _table(sheet, row + 1, dates, names, values, measure.number_format)
        sheet.charts.append(_chart(measure, table, place))
        row = table.last_row + 2
    sheets = [sheet]
    for index, measure in enumerate(measures, 1):
        if not measure.chart or _is_cut(measure) or _is_floored(measure):
            own = measure.title if len(measure.title) < 28 else f"History table {index}"
            full = run.sheet(f"history_{index}", own.translate(dict.fromkeys(map(ord, "[]:*?/\\"), " ")))
            full.set_widths(12, *[max(12, min(len(name) + 2, 24)) for name in measure.names])
            full.title(measure.title)
            full.paragraph(
                1, 0, 8, f"From the run shown on {sheet.name}. A blank means no result.", look.NOTE
            )
            _table(full, 2, dates, measure.names, measure.values, measure.number_format)
            full.freeze, full.print_titles = (3, 1), full.area(2, 0)
            full.pages_wide = math.ceil(sum(full.widths.values()) / _PAGE_WIDTH)
            sheets.append(full)
    warnings = {f"Warning {number}": text for number, text in enumerate(run.warnings(), 1)}
    span = {"Dates": f"{len(dates)}, from {dates[0]} to {dates[-1]}"}
    return [*sheets, record(run, sheet, _WIDTH, {**span, **(facts or {}), **warnings})]


def _chart_places(sheet: Sheet, count: int) -> list[Area]:
    """One below another, and the last ones in pairs if that keeps a page's end from cutting one."""
    pairs = min(max(count - _MOST_BANDS, 0), count // 2)
    bands = [[(0, _WIDTH)]] * (count - 2 * pairs) + [[(0, _WIDTH // 2), (_WIDTH // 2, _WIDTH // 2)]] * pairs
    return [
        sheet.area(5 + band * (_CHART_ROWS + 1), column, _CHART_ROWS, width)
        for band, slots in enumerate(bands)
        for column, width in slots
    ]


def leading(measure: Measure) -> tuple[list[str], Floats]:
    """The names and values of the series that a measure's chart shows."""
    stacked = measure.chart == "stacked"
    values = np.maximum(measure.values, 0) if stacked else measure.values
    if not _is_cut(measure):
        return list(measure.names), values
    present, filled = ~np.isnan(values), np.nan_to_num(values)
    if stacked:
        weight = filled.max(axis=0)
    else:
        means = filled.sum(axis=0) / np.maximum(present.sum(axis=0), 1)
        weight = -means if measure.low_is_worse else means
    order = np.argsort(-np.where(present.any(axis=0), weight, -np.inf), kind="stable")
    top, rest = order[: _top(measure)], order[_top(measure) :]
    combine = np.nansum if stacked else np.nanmedian
    others = [np.nan if np.isnan(line).all() else combine(line) for line in values[:, rest]]
    name = f"{len(rest)} others" if stacked else f"Median of {len(rest)} others"
    return [*(measure.names[firm] for firm in top), name], np.column_stack([values[:, top], others])


def _top(measure: Measure) -> int:
    return min(measure.top, len(look.PALETTE) - 1)


def _is_cut(measure: Measure) -> bool:
    return len(measure.names) > _top(measure) + 1


def _is_floored(measure: Measure) -> bool:
    return measure.chart == "stacked" and bool((measure.values < 0).any())


def _table(
    sheet: Sheet, row: int, dates: Sequence[dt.date], names: Sequence[str], values: Floats, number_format: str
) -> Area:
    rows = [
        [date, *(None if np.isnan(value) else value for value in line)]
        for date, line in zip(dates, values.tolist(), strict=True)
    ]
    return sheet.table(row, 0, ["Date", *names], rows, [look.DATE, *[number_format] * len(names)])


def _chart(measure: Measure, table: Area, place: Area) -> Chart:
    stacked, count = measure.chart == "stacked", table.body.height
    series = []
    for column in range(1, table.width):
        others = _is_cut(measure) and column == table.width - 1
        color = _OTHERS_COLOR if others else look.PALETTE[column - 1]
        lone = count == 1 and not stacked
        series.append(Series(table.cell(0, column), table.body.columns(column), color, markers=lone))
    large = measure.number_format == look.AMOUNT and (measure.values >= 100).any()
    return Chart(
        measure.title,
        "column" if stacked else "line",
        place,
        table.body.columns(0),
        tuple(series),
        Axis(number_format="mmm yyyy", label_every=math.ceil(count / place.width)),
        Axis(measure.axis, look.COUNT if large else measure.number_format),
        stacked=stacked,
    )
