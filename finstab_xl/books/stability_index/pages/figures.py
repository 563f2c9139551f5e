"""Figures: Figures 1 to 3 of the Nigerian study, and the index under both sets of signs."""

import numpy as np

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.figures import Figure
from finstab_xl.books.kit.page import Page
from finstab_xl.books.kit.time_charts import LINE_COLORS
from finstab_xl.books.stability_index.index import ShownIndex
from finstab_xl.books.stability_index.inputs import NIGERIAN_STUDY
from finstab_xl.books.stability_index.pages.charts import period_line, period_lines, two_scales
from finstab_xl.books.stability_index.pages.index import signs_words
from finstab_xl.books.stability_index.study import StabilityStudy
from finstab_xl.layout import look


def _with_groups(study: StabilityStudy, index: ShownIndex, number: int, what: str, threshold: int) -> Figure:
    weights, subindices = index.named.weighting.scheme.group_weights, index.named.result.subindices
    heaviest = (
        sorted(np.argsort(-weights, kind="stable")[: len(LINE_COLORS) - 1].tolist())
        if len(weights) > 1
        else []
    )
    lines = [
        period_line(index.groups[at], subindices[:, at], color, thin=True)
        for at, color in zip(heaviest, LINE_COLORS[1:], strict=False)
    ]
    above = int((index.values.round(12) > threshold).sum())
    often = f"above {threshold} in {above} of {len(index.known)} {index.periods.noun}s"
    title = f"Figure {number}. The {what} was {often if above else f'never above {threshold}'}"
    unit = f"The {what}" + (" and its sub-indices" if lines else "")
    unit += f" for the {len(lines)} heaviest groups" if 0 < len(lines) < len(weights) else ""
    lines.append(period_line("Index", index.values, look.NAVY))
    return period_lines(title, unit, index.periods, lines, study.crises, from_zero=not threshold)


def _both_methods(index: ShownIndex, chained: ShownIndex) -> Figure:
    both = sorted(set(index.known) & set(chained.known[1:]))
    agreed = int(((index.values[both] > 0) == (chained.values[both] > 1)).sum())
    return two_scales(
        f"Figure 3. The two methods are on the same side of their thresholds in {agreed} of {len(both)} "
        f"{index.periods.noun}s",
        "The z-score index's threshold is 0, and the chained index's is 1",
        index.periods,
        period_line("Z-score index (left)", index.values, look.NAVY),
        [period_line("Chained index (right)", chained.values, look.RED, thin=True)],
        level=1,
    )


def _both_signs(study: StabilityStudy, other: ShownIndex) -> Figure:
    plus, economic = (study.index, other) if study.plus_signs else (other, study.index)
    opposed = int(((plus.values * economic.values).round(12) < 0).sum())
    return period_lines(
        f"The choice of signs puts the index on the other side of 0 in {opposed} of {len(plus.known)} "
        f"{plus.periods.noun}s",
        "The z-score index with economic signs, and with a plus for every indicator as in the study",
        plus.periods,
        [
            period_line("Economic", economic.values, look.NAVY),
            period_line("All plus", plus.values, look.RED, thin=True),
        ],
        study.crises,
    )


def study_figures_page(context: Context, study: StabilityStudy) -> Page | None:
    index, chained, other = study.index, study.chained, study.other_signs
    if len(index.known) < 2:
        return None
    figures = [_with_groups(study, index, 1, "z-score index", 0)]
    if chained and len(chained.known) > 1:
        figures += [_with_groups(study, chained, 2, "chained index", 1), _both_methods(index, chained)]
    if other and not np.allclose(other.values, index.values, equal_nan=True):
        figures.append(_both_signs(study, other))
    page = Page(context, "figures", "The index and its sub-indices")
    page.note(f"The numbered figures follow {NIGERIAN_STUDY}. {signs_words(study)}")
    for figure in figures:
        page.charts(figure, height=138 if len(figures) > 3 else 180)
    return page
