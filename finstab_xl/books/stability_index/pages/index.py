"""Index: the index by period, with its two bands."""

import numpy as np

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.figures import Figure
from finstab_xl.books.kit.page import TEXT_COLUMN, Formats, Page
from finstab_xl.books.kit.text import BODY
from finstab_xl.books.kit.words import exact_percent, sentences
from finstab_xl.books.stability_index.inputs import BAND_COVERAGE, WEIGHT_SPREAD
from finstab_xl.books.stability_index.pages.charts import (
    as_shown,
    minus_format,
    period_fan,
    period_line,
    period_lines,
)
from finstab_xl.books.stability_index.study import StabilityStudy
from finstab_xl.cells.values import Cell, transposed
from finstab_xl.layout import look

INDEX_UNIT = "Weighted mean z-score; 0 is each indicator at its average"
# In characters: what prints at 8 points or more, and what each column adds to its width.
_MOST_UPRIGHT, _MOST_ACROSS, _PADDING, _GROUP_WIDTH = 104, 156, 0.71, 9.8
_DECIDE = "Weights decide"
_OUTSIDE = {"Too low": "below its lower", "Too high": "above its upper"}
# In periods: a high or low of fewer is no news.
_LONG_AGO = 4
_CENTRED = BODY.but(align="center", wrap=False)


def signs_words(study: StabilityStudy) -> str:
    if study.plus_signs:
        return "Signs as published: every indicator counts with a plus, bad loans too, so higher does not mean safer."
    return "Higher means safer."


def _history_title(study: StabilityStudy) -> str:
    """Today's place in the history, if it stands out."""
    index, names, values = study.index, study.index.periods.names, study.index.values.round(12)
    standing, first = study.standing(study.reading), index.latest
    if side := _OUTSIDE.get(standing or ""):
        while first and study.standing(float(index.values[first - 1])) == standing:
            first -= 1
        if first < index.latest:
            return f"The index has been {side} warning limit since {names[first]}"
    earlier = index.known[-2::-1]
    for word, way in (("lowest", -1), ("highest", 1)):
        passed = [*(way * (values[index.latest] - values[earlier]) > 0).tolist(), False].index(False)
        if passed >= _LONG_AGO:
            since = f"since {names[earlier[passed]]}" if passed < len(earlier) else "on record"
            return f"The index is at its {word} {since}"
    highest, lowest = (names[int(pick(values))] for pick in (np.nanargmax, np.nanargmin))
    return f"The index was highest in {highest} and lowest in {lowest}" if highest != lowest else "The index"


def index_history_figure(study: StabilityStudy) -> Figure:
    index, names = study.index, study.index.periods.names
    lines = [period_line("Index", index.values, look.NAVY)]
    for name, limit in zip(("Lower", "Upper"), study.limits or (), strict=False):
        level = np.full(len(names), np.nan)
        level[index.known[0] : index.latest + 1] = limit
        lines.append(period_line(name, level, look.RED, dashed=True))
    unit = f"{INDEX_UNIT}; warning limits dashed" if study.limits else INDEX_UNIT
    return period_lines(_history_title(study), unit, index.periods, lines, study.crises)


def _verdicts(study: StabilityStudy) -> list[Cell]:
    return [
        None if low != low else "Above 0" if low > 0 else "Below 0" if high < 0 else _DECIDE
        for low, high, _ in (() if study.band is None else study.band.tolist())
    ]


def _band_figure(context: Context, study: StabilityStudy) -> Figure:
    assert study.band is not None
    index, inputs = study.index, context.inputs
    decided = _verdicts(study).count(_DECIDE)
    title = (
        f"The weights decide which side of 0 the index is on in {decided} of {len(index.known)} {index.periods.noun}s"
        if decided
        else "Other weights would leave the index on the same side of 0 throughout"
    )
    unit = (
        f"The index, and its range in {exact_percent(inputs[BAND_COVERAGE])} of draws that move each weight by up to "
        f"{exact_percent(inputs[WEIGHT_SPREAD])}"
    )
    line = period_line("Index", index.values, look.NAVY)
    if len(index.known) == index.latest - index.known[0] + 1:
        return period_fan(title, unit, index.periods, study.band[:, :2], [line])
    edges = [
        period_line(name, study.band[:, at], look.BLUE, dashed=True) for at, name in enumerate(("From", "To"))
    ]
    return period_lines(title, unit, index.periods, [line, *edges], study.crises)


def index_history_page(context: Context, study: StabilityStudy) -> Page:
    index, number = study.index, minus_format(3)
    columns: list[tuple[str, list[Cell], str | look.Style, float]] = [
        ("Period", list(index.periods.names), TEXT_COLUMN, 9.8),
        ("Z-score index", as_shown(index.values, 3), look.Style(number, bold=True, align="right"), 6.5),
    ]
    if study.limits:
        columns.append(("Warning\nband", list(map(study.standing, index.values.tolist())), _CENTRED, 8))
    if study.band is not None:
        columns += [
            ("Weights,\nfrom", as_shown(study.band[:, 0], 3), number, 7.5),
            ("Weights,\nto", as_shown(study.band[:, 1], 3), number, 7.5),
            ("Draws\nbelow 0", as_shown(study.band[:, 2], 9), "0%", 7),
            ("Across the\nweight band", _verdicts(study), _CENTRED, 13),
        ]
    if study.chained:
        columns.append(("Chained index", as_shown(study.chained.values, 4), "0.0000", 7))
    groups = (
        list(zip(index.groups, index.named.result.subindices.T, strict=True)) if len(index.groups) > 1 else []
    )
    fitting = int((_MOST_ACROSS - sum(own[3] + _PADDING for own in columns)) // (_GROUP_WIDTH + _PADDING))
    columns += [(name, as_shown(own, 3), number, _GROUP_WIDTH) for name, own in groups[:fitting]]
    headings, cells, formats, widths = map(list, zip(*columns, strict=True))
    across = sum(widths) + _PADDING * len(widths) > _MOST_UPRIGHT
    stretch = max(90 / sum(widths), 1)
    page = Page(
        context, "index", "The index by period", [round(own * stretch, 1) for own in widths], landscape=across
    )
    if study.band is not None and len(index.known) > 1:
        page.charts(_band_figure(context, study), height=150)
    page.gap()
    page.note(
        sentences(
            signs_words(study),
            ""
            if study.plus_signs
            else "Yet an index above its warning band may mean that imbalances are building up.",
            "The weight band is no confidence interval. The newest period is first.",
            page.sheet_only("Each group's z-score index is on the right.") if groups else "",
        )
    )
    page.cut_if_long(len(index.values), "periods")
    forms: Formats = formats
    table = page.table(headings, transposed(cells)[::-1], forms, "index_table")
    if rest := [[name, *as_shown(own, 3)[::-1]] for name, own in groups[fitting:]]:
        page.sheet.grid(table.row, table.width, transposed(rest), look.Style(number, align="right"))
    return page
