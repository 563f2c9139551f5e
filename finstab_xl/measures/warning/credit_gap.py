"""The options, screens and result tables of CREDIT_GAP."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from finstab_xl import limits
from finstab_xl.arrays import Floats
from finstab_xl.cells import options as option
from finstab_xl.cells.blocks import Block, read_periods
from finstab_xl.cells.numbers import POSITIVE, Bounds, whole
from finstab_xl.cells.percent import parts_of_one
from finstab_xl.cells.results import table_of
from finstab_xl.cells.side_columns import plain_words
from finstab_xl.cells.units import split_unit, unit_in
from finstab_xl.cells.unread_periods import KNOWN_LABELS
from finstab_xl.cells.values import Grid, as_grid, name_key, show
from finstab_xl.errors import BadValue, Missing, Notice
from finstab_xl.measures.screens.units import times
from finstab_xl.measures.warning.spacing import first_of_unknown_length, months_apart, off_calendar
from finstab_xl.measures.warning.timeline import (
    LENGTHS,
    TO,
    PeriodSeries,
    Timeline,
    line_up,
    or_empty,
    read_by_period,
    with_calendar,
)
from finstab_xl.models.warning.credit_gap import QUARTERLY_LAMBDA, buffer_guide, one_sided_trend
from finstab_xl.models.warning.slips import slipped_stretches
from finstab_xl.notices import gathering, note, report, warn
from finstab_xl.option_words import option_name, option_set_to

OPTIONS = {
    "lambda": option.number(
        None,
        Bounds("a number from 0.001 to 1e12", 1e-3, 1e12),
        "The trend's smoothness. Default: 400,000 for quarters and undated periods, 1,562.5 for years, and "
        "32,400,000 for months.",
    ),
    "min_periods": option.number(
        None,
        whole(0, limits.SIGNAL_ROWS),
        "The periods of history before the first gap, which stay empty. Default: ten years, or 40 if undated.",
    ),
    "unit": option.choice(
        "auto",
        "percent",
        "fraction",
        help="Whether 150 or 1.5 means 150% of GDP, which decides the buffer. auto takes ratios that start "
        "above 5 for percent.",
    ),
    "output": option.choice(
        "gap",
        "table",
        help="A row beside each of ratio; or newest first, with period, time (in years) and ratio before them.",
    ),
    "to": TO,
}
# None of the BIS's economies has had credit of 5 times its GDP, or of less than 5% of it.
_DOUBTFUL, LARGEST_FRACTION, _LOW_PERCENT, _AMOUNT = 3, 5, 10, 1000
_MOST_NAMED = 3
RATIO_HEADINGS = ("ratio", "credittogdp", "credittogdpratio", "credittogdpratios")
_OTHER_SERIES = re.compile(
    r"\b(?:gaps?|trend|growth|change|yoy|debt service|dsr|inflation|interest)\b|^(?:real |nominal )?gdp$"
)
_THE_RATIO = re.compile(r"\bgdp ratios?\b(?! (?:gap|trend|growth|change))|\bactual data\b")
DIVIDE = "credit over the GDP of the last four quarters"


@dataclass(frozen=True)
class CreditTrend:
    """A figure for each period of `line`. Those in `span` have a ratio. Credit equals GDP at `whole_gdp`."""

    line: Timeline
    span: slice
    ratio: Floats
    trend: Floats
    whole_gdp: float

    @property
    def gap(self) -> Floats:
        return self.ratio - self.trend

    @property
    def buffer(self) -> Floats:
        return buffer_guide(self.gap / self.whole_gdp)


def read_credit_ratio(value: Any, argument: str) -> PeriodSeries:
    """The BIS's table has the trend and the gap beside it."""
    if min(len(grid := as_grid(value, argument)), len(grid[0])) < 3:
        return read_by_period(value, argument, POSITIVE)
    with gathering() as said:
        block = read_periods(value, argument, POSITIVE)
    named = [at for at, name in enumerate(block.names) if name_key(name) in RATIO_HEADINGS]
    if len(block.names) == 1 or len(named) != 1:
        return read_by_period(value, argument, POSITIVE)
    for problem in said:
        report(problem)
    note(f'only the column "{block.names[named[0]]}" is used; the trend and the gap are calculated', argument)
    (ratio := block.take(None, named)).checked()
    return with_calendar(ratio)


def gap_table(ratio: Any, options: dict[str, Any]) -> Grid:
    found = credit_trend(read_credit_ratio(ratio, "ratio"), options)
    line, figures = found.line, {"trend": found.trend, "gap": found.gap, "buffer": found.buffer}
    if options["output"] == "gap":
        return table_of({name: or_empty(line.beside(0, own)) for name, own in figures.items()})
    figures = {"time": line.times(), "ratio": found.ratio, **figures}
    columns = {"period": line.names(), **{name: or_empty(own) for name, own in figures.items()}}
    return table_of({name: own[found.span][::-1] for name, own in columns.items()})


def credit_trend(series: PeriodSeries, options: dict[str, Any]) -> CreditTrend:
    series.block.single(f": {DIVIDE}")
    _screen_heading(series.block)
    _screen_dates(series, options)
    line = line_up(series).until(options["to"])
    values = line.values(0)[:, 0]
    first, end = _span(line, values)
    step = line.step or 3
    smoothing = options["lambda"] or QUARTERLY_LAMBDA * (3 / step) ** 4
    waiting = 120 // step if options["min_periods"] is None else options["min_periods"]
    if step != 3 and not options["lambda"]:
        note(f"the periods are {LENGTHS[step]}, so {option_name('lambda')} is {smoothing:,.12g}", "ratio")
    if end - first <= waiting:
        cause = f"found {end - first} periods, and the first gap needs {waiting + 1}"
        warn(
            f"{cause}; a lower {option_name('min_periods')} gives gaps that depend much on the first figures",
            "ratio",
        )
    _screen_slips(line, values[first:end], first)
    whole_gdp = _whole_gdp(series.block, values[first:end], options["unit"])

    trend = np.full(line.count, np.nan)
    trend[first + waiting : end] = one_sided_trend(values[first:end], smoothing)[waiting:]
    return CreditTrend(line, slice(first, end), values, trend, whole_gdp)


def _screen_heading(block: Block) -> None:
    """A heading that names the gap, the trend, a rate or an amount. The BIS's title names the ratio too."""
    name, unit = split_unit(block.headings[0])
    words = " ".join(plain_words(block.names[0]))
    other = _OTHER_SERIES.search(words) and not _THE_RATIO.search(words)
    if block.named and (other or (unit_in(unit).currency and "gdp" not in plain_words(name))):
        cause = f"found {show(block.headings[0])}, a name for another quantity, expected {DIVIDE}"
        warn(f"{cause}. The figures are used as that ratio", block.argument, *block.place(None, 0))


def _screen_dates(series: PeriodSeries, options: dict[str, Any]) -> None:
    """The length of a period sets lambda, so one stray date could move every earlier gap."""
    if stray := off_calendar(series):
        row, found = stray
        cause = f"{found}; the trend needs periods of one length, so remove the rows of the other"
        raise series.block.at_label(BadValue(cause), row)
    unset = options["lambda"] is None or options["min_periods"] is None
    if unset and (unread := first_of_unknown_length(series)) is not None:
        found = f"found {show((series.block.labels or [])[unread])}, which does not say how long a period is"
        cure = f"use {KNOWN_LABELS}, or set {option_name('lambda')} and {option_name('min_periods')}"
        report(series.block.at_label(Notice(f"{found}, so the rows count as quarters; {cure}"), unread))
    if unset and not series.step and (apart := months_apart(series)) is not None and round(apart) != 3:
        found = f"the dates follow no calendar and are about {apart:.2g} months apart"
        warn(
            f"{found}, but each row counts as a quarter; mend them, "
            f"or set {option_name('lambda')} and {option_name('min_periods')}",
            "ratio",
        )


def _screen_slips(line: Timeline, values: Floats, first: int) -> None:
    for start, last, ratio in slipped_stretches(values)[:_MOST_NAMED]:
        one, other = line.name(first + start), line.name(first + last)
        when = f"in {one}" if start == last else f"from {one} to {other}"
        cause = (
            f"found {values[start]:.6g} {when}, {times(ratio)} the periods beside it, which bends the trend from "
            "then on; if that is a slipped digit, another unit or a quarter's GDP for a year's, retype it"
        )
        row = int(np.flatnonzero(line.places[0] == first + start)[0])
        report(line.series[0].block.locate(Notice(cause), 0, row))


def _span(line: Timeline, values: Floats) -> tuple[int, int]:
    """The first period with a ratio, and that after the last. None between may lack one."""
    known = np.flatnonzero(~np.isnan(values))
    if not len(known):
        raise Missing("found no figures, expected credit over GDP", "ratio")
    if len(breaks := known[:-1][np.diff(known) > 1] + 1):
        failure = Missing(
            f"found no figure for {line.name(int(breaks[0]))}; the trend needs one for every period"
        )
        rows = np.flatnonzero(line.places[0] == breaks[0])
        raise line.series[0].block.locate(failure, 0, int(rows[0]) if len(rows) else None)
    return int(known[0]), int(known[-1]) + 1


def _whole_gdp(block: Block, values: Floats, unit: str) -> float:
    """The ratio at which credit equals GDP. A guess that a new ratio would overturn is refused."""
    least, largest = float(values.min()), float(values.max())
    found = f"found ratios from {least:.4g} to {largest:.4g}"
    if unit == "auto" and values[0] <= LARGEST_FRACTION < largest:
        raise BadValue(
            f"{found}, which may be percent or fractions; use one, and set {option_name('unit')}", "ratio"
        )
    percent = largest > LARGEST_FRACTION if unit == "auto" else unit == "percent"
    doubtful = unit == "auto" and (largest > _DOUBTFUL or parts_of_one(block.headings[0]) > 1)
    if np.median(values) > _AMOUNT:
        warn(f"{found}, which look like amounts; divide credit by a year's GDP", "ratio")
    elif percent and largest > 100 * LARGEST_FRACTION:
        warn(f"{found}, above any economy's; check for a slipped digit, and give {DIVIDE}", "ratio")
    elif percent and largest < _DOUBTFUL:
        warn(
            f"{found}, which look like fractions; if so the buffer is too low: "
            f"set {option_set_to('unit', 'fraction')}",
            "ratio",
        )
    elif percent and largest < _LOW_PERCENT and unit == "auto":
        warn(
            f"{found}, low for percent and high for fractions; give {DIVIDE}, and set {option_name('unit')}",
            "ratio",
        )
    elif not percent and (largest > LARGEST_FRACTION or doubtful):
        warn(
            f"{found}, and the buffer takes 1 for 100% of GDP; set {option_name('unit')} to percent or fraction",
            "ratio",
        )
    return 100.0 if percent else 1.0
