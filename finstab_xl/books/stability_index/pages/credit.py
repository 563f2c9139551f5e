"""Credit gap: the ratio, its trend, the gap and the buffer guide."""

import numpy as np

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.figures import Figure
from finstab_xl.books.kit.page import TEXT_COLUMN, Page
from finstab_xl.books.kit.words import signed
from finstab_xl.books.stability_index.credit import ShownGap
from finstab_xl.books.stability_index.pages.charts import as_shown, minus_format, period_line, period_lines
from finstab_xl.books.stability_index.study import StabilityStudy
from finstab_xl.cells.values import transposed
from finstab_xl.layout import look
from finstab_xl.models.warning.credit_gap import HIGH_GAP, LOW_GAP


def credit_gap_words(gap: ShownGap | None) -> str:
    if not (gap and gap.has_gap):
        return ""
    guide = float(gap.buffer[-1])
    buffer = f"a buffer of {guide:.2%} of risk-weighted assets" if guide else "no buffer"
    return (
        f"In {gap.periods.names[-1]} the credit gap was {signed(gap.gap[-1], 1)} points of GDP, "
        f"for which the Basel guide suggests {buffer}."
    )


def credit_gap_figure(study: StabilityStudy, *, wide: bool) -> Figure | None:
    gap = study.gap
    if not (gap and gap.has_gap):
        return None
    lines, latest = [period_line("Gap", gap.gap, look.NAVY)], float(gap.gap[-1])
    for name, level in (("Starts", LOW_GAP), ("Full", HIGH_GAP)) if wide else ():
        lines.append(
            period_line(name, np.where(np.isnan(gap.gap), np.nan, 100 * level), look.RED, dashed=True)
        )
    place = f"{abs(latest):.1f} points {'above' if latest > 0 else 'below'}" if round(latest, 1) else "on"
    return period_lines(
        f"Credit is {place} its trend",
        "Credit gap, points of GDP"
        + (
            f"; the guide's buffer starts at {100 * LOW_GAP:g} and is full at {100 * HIGH_GAP:g}"
            if wide
            else ""
        ),
        gap.periods,
        lines,
        study.crises,
        most_labels=11 if wide else 7,
    )


def credit_gap_page(context: Context, study: StabilityStudy) -> Page | None:
    if (gap := study.gap) is None:
        return None
    page = Page(context, "gap", "The credit-to-GDP gap and its buffer guide", (19,) * 5)
    page.lead(credit_gap_words(gap) or "The history is too short for a gap: see Checks.")
    lines = [
        period_line("Credit", gap.ratio, look.NAVY),
        period_line("Trend", gap.trend, look.BLUE, dashed=True),
    ]
    title = f"Credit is {gap.ratio[-1]:,.1f}% of GDP"
    title += f", against a trend of {gap.trend[-1]:,.1f}%" if gap.has_gap else ""
    page.charts(period_lines(title, "Per cent of a year's GDP", gap.periods, lines, study.crises), height=120)
    if figure := credit_gap_figure(study, wide=True):
        page.charts(figure, height=120)
    if asked := int((gap.buffer > 0).sum()):
        title = (
            f"The guide called for a buffer in {asked} of {int((gap.buffer >= 0).sum())} {gap.periods.noun}s"
        )
        guide = [period_line("Buffer guide", 100 * gap.buffer, look.NAVY)]
        unit = "Per cent of risk-weighted assets"
        page.charts(period_lines(title, unit, gap.periods, guide, study.crises), height=90)
    page.gap()
    page.note(
        "Each period's trend uses only the ratios up to it. The guide informs a decision on the buffer, and does not "
        "make it. The newest period is first."
    )
    page.cut_if_long(len(gap.ratio), "periods")
    columns = [
        gap.periods.names,
        *(as_shown(own, 2) for own in (gap.ratio, gap.trend, gap.gap)),
        as_shown(gap.buffer, 9),
    ]
    page.table(
        ["Period", "Credit, % of GDP", "Trend", "Gap", "Buffer guide"],
        transposed(columns)[::-1],
        [TEXT_COLUMN, *[minus_format(2)] * 3, look.PERCENT],
        "gap_table",
    )
    return page
