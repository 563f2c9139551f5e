"""The study's Charts 1 to 3: the sectors and the system at two dates."""

from collections.abc import Sequence

from finstab_xl.books.distance_to_default.inputs import STUDY
from finstab_xl.books.distance_to_default.pages.formats import (
    AVERAGES,
    DD,
    DISTANCE_UNIT,
    shown_change,
    title_name,
    with_wrapped_names,
)
from finstab_xl.books.distance_to_default.readings import MertonReading
from finstab_xl.books.distance_to_default.study import DistanceStudy
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.figures import Figure, Trace, grouped_bars
from finstab_xl.books.kit.page import Page
from finstab_xl.books.kit.words import short_date
from finstab_xl.layout import look

MOST_SECTORS = 6
_FIGURES = {"pd": "chance of default", "dd": "distance to default"}


def _readings(study: DistanceStudy) -> list[MertonReading]:
    return [*filter(None, [study.earlier]), study.now]


def _pair_of_dates(
    study: DistanceStudy, title: str, unit: str, figure: str, bars: dict[str, tuple[str, int]]
) -> Figure:
    """`bars` has the kind of average and the row of the sector table for each name."""
    readings = _readings(study)
    columns = [[own.sectors[f"{kind}_{figure}"][row] for kind, row in bars.values()] for own in readings]
    known = [at for at, _ in enumerate(bars) if all(own[at] == own[at] for own in columns)]
    traces = [
        Trace(
            short_date(reading.date),
            [shown_change(own[at]) if figure == "dd" else own[at] for at in known],
            color,
        )
        for reading, own, color in zip(
            readings, columns, (look.PALE, look.NAVY)[-len(readings) :], strict=True
        )
    ]
    small = max(value for own in traces for value in own.values) < 0.1
    form = DD if figure == "dd" else "0.00%" if small else "0.0%"
    unit += f"; {DISTANCE_UNIT}" if figure == "dd" else ""
    names = [list(bars)[at] for at in known]
    return with_wrapped_names(grouped_bars(title, unit, names, traces, form, across=True), names)


def _sector_figures(study: DistanceStudy, rows: Sequence[int], number: int, kind: str) -> list[Figure]:
    table, figures = study.now.sectors, []
    for figure, words in _FIGURES.items():
        values, worst = table[f"{kind}_{figure}"], max if figure == "pd" else min
        weakest = title_name(table["sector"][worst(rows or [-1], key=values.__getitem__)])
        title = f"{'Highest chance' if figure == 'pd' else 'Shortest distance'}: {weakest}"
        bars = {table["sector"][row]: (kind, row) for row in (*rows, -1)}
        figures.append(_pair_of_dates(study, title, f"Chart {number}: {kind} {words}", figure, bars))
    return figures


def system_averages_figures(study: DistanceStudy, label: str) -> list[Figure]:
    figures = []
    for figure, words in _FIGURES.items():
        title = f"The {words} by four measures"
        if study.earlier:
            then, now = (
                [own.system[f"{kind}_{figure}"] for kind in AVERAGES] for own in (study.earlier, study.now)
            )
            rises = {new > old for old, new in zip(then, now, strict=True) if new == new and old == old}
            title = f"The {words} {'rose' if True in rises else 'fell'} by every measure"
            title = title if len(rises) == 1 else f"The measures disagree on the {words}"
        bars = {name: (kind, -1) for kind, name in AVERAGES.items()}
        figures.append(
            _pair_of_dates(study, title, f"{label}{'the' if label else 'The'} whole system", figure, bars)
        )
    return figures


def study_charts_page(context: Context, study: DistanceStudy) -> Page | None:
    if not study.sectors:
        return None
    page = Page(context, "charts", "Charts 1 to 3: the sectors and the system")
    page.sheet.role, table = "paper", study.now.sectors
    rows = [
        at for at, _ in enumerate(study.sectors) if all(own.sectors["firms"][at] for own in _readings(study))
    ]
    rows = sorted(rows, key=table["weighted_dd"].__getitem__)[:MOST_SECTORS]
    page.note(f"After {STUDY}. A higher chance, or a shorter distance, means less stability.")
    if len(rows) < len(study.sectors):
        page.note(
            f"The charts show the {len(rows)} weakest of the sectors with results. Sectors lists them all."
        )
    for number, kind in enumerate(("mean", "weighted"), 1):
        page.charts(*_sector_figures(study, rows, number, kind), height=66 + 24 * len(rows))
    page.charts(*system_averages_figures(study, "Chart 3: "), height=138)
    return page
