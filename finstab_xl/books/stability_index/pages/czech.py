"""The index of Geršl and Heřmánek (2008): its Charts 1 and 2, and its Table 5."""

import numpy as np

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.figures import Figure
from finstab_xl.books.kit.page import COLUMN_HEADING, TEXT_COLUMN, Formats, Page, column_style
from finstab_xl.books.kit.text import BODY
from finstab_xl.books.kit.time_charts import LINE_COLORS
from finstab_xl.books.kit.words import signed
from finstab_xl.books.stability_index.index import ShownIndex
from finstab_xl.books.stability_index.inputs import CZECH_STUDY
from finstab_xl.books.stability_index.pages.charts import (
    as_shown,
    minus_format,
    period_line,
    period_lines,
    two_scales,
)
from finstab_xl.books.stability_index.study import StabilityStudy
from finstab_xl.cells.values import transposed
from finstab_xl.layout import look
from finstab_xl.measures.indices.named_index import weights_table
from finstab_xl.models.indices.composite import rescaled_weights

_LINES_IN_A_CHART, _MOST_CHARTS, _MOST_PRINTED = 3, 3, 8


def _partials(study: StabilityStudy, czech: ShownIndex, groups: list[int], letter: str) -> Figure:
    subindices = czech.named.result.subindices
    latest = subindices[czech.latest]
    lowest = min(groups, key=lambda at: round(float(np.nan_to_num(latest[at], nan=np.inf)), 12))
    lines = [
        period_line(czech.groups[at], subindices[:, at], color, thin=True)
        for at, color in zip(groups, LINE_COLORS, strict=False)
    ]
    title = f"Chart 1{letter}. {czech.groups[lowest]}" + (
        " now stands lowest of these" if len(groups) > 1 else ""
    )
    return period_lines(
        title, "Partial indicators, in standard deviations", czech.periods, lines, study.crises
    )


def _with_economy(czech: ShownIndex) -> Figure:
    whole, names = czech.named.whole, czech.periods.names
    drawn = [
        at
        for at in range(len(whole.names))
        if at not in czech.named.weighting.columns and not np.isnan(whole.values[:, at]).all()
    ]
    others = [
        period_line(f"{whole.names[at]} (right)", whole.values[:, at], color, thin=True)
        for at, color in zip(drawn, (look.BLUE, look.RED), strict=False)
    ]
    highest, lowest = (names[int(pick(czech.values.round(12)))] for pick in (np.nanargmax, np.nanargmin))
    return two_scales(
        f"Chart 2. The index was lowest in {lowest} and highest in {highest}",
        "The index in standard deviations" + (", and the economy in per cent" if others else ""),
        czech.periods,
        period_line("Index (left)", czech.values, look.NAVY),
        others,
    )


def czech_index_page(context: Context, study: StabilityStudy) -> Page | None:
    if (czech := study.czech) is None:
        return None
    page = Page(context, "czech", "The index by the Czech paper's weights")
    page.lead(
        f"In {czech.periods.names[czech.latest]} this index was {signed(czech.values[czech.latest], 2)}. "
        "Higher is safer, and 0 is the average of its base periods."
    )
    filled = np.flatnonzero(~np.isnan(czech.named.result.subindices).all(axis=0)).tolist()
    sets = [filled[at : at + _LINES_IN_A_CHART] for at in range(0, len(filled), _LINES_IN_A_CHART)][
        :_MOST_CHARTS
    ]
    figures = [_partials(study, czech, own, "abc"[at] * (len(sets) > 1)) for at, own in enumerate(sets)]
    for figure in (*figures, _with_economy(czech)):
        page.charts(figure, height=170 if len(sets) < _MOST_CHARTS else 130)
    page.note(f"The charts follow {CZECH_STUDY}. A partial indicator is the mean of its variables' z-scores.")
    return page


def czech_table_page(context: Context, study: StabilityStudy) -> Page | None:
    if (czech := study.czech) is None:
        return None
    weighting, shown = czech.named.weighting, czech.groups[:_MOST_PRINTED]
    widths = [10.8 if len(shown) < _MOST_PRINTED - 1 else 9.5] * max(2 + len(shown), 8)
    page = Page(context, "czech_table", "Table 5: the Czech index's parts and weights", widths)
    spans, heading = [2, 1, page.width - 5, 1, 1], COLUMN_HEADING
    words = BODY.but(indented=True)
    page.spanned(
        ["Partial indicator", "Weight", "Variable", "Sign", "Share of index"],
        [heading.but(align="left"), heading, heading.but(align="left", indented=True), heading, heading],
        spans,
    )
    styles = [BODY, column_style("0%"), words, column_style(minus_format(0, "+")), column_style("0.0%")]
    found, shares, named = (
        weights_table(weighting)[1:],
        rescaled_weights(weighting.scheme.group_weights),
        set(),
    )
    for at in czech.by_group:
        group = czech.group_of[at]
        first = [None, None] if group in named else [czech.groups[group], float(shares[group])]
        page.spanned([*first, czech.indicators[at], found[at][3], found[at][6]], styles, spans)
        named.add(group)
    page.note(f"After {CZECH_STUDY}. With the sign abs, a figure further from zero is riskier.")
    page.section("The index and its partial indicators, newest first")
    page.cut_if_long(len(czech.values), "periods")
    series = [as_shown(own, 3)[::-1] for own in (czech.values, *czech.named.result.subindices.T)]
    formats: Formats = [
        TEXT_COLUMN,
        column_style(minus_format(3)).but(bold=True),
        *[minus_format(3)] * len(czech.groups),
    ]
    page.sheet.widths |= dict.fromkeys(range(page.width, len(formats)), widths[0])
    page.table(
        ["Period", "Index", *czech.groups],
        transposed([czech.periods.names[::-1], *series]),
        formats,
        "czech_table",
    )
    return page
