"""Altman: the median and quartiles of the scores, by sector."""

import numpy as np

from finstab_xl.books.distance_to_default.inputs import ALTMAN_MODEL
from finstab_xl.books.distance_to_default.pages.formats import DD, distance_text
from finstab_xl.books.distance_to_default.study import DistanceStudy
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.money import Money
from finstab_xl.books.kit.page import TEXT_COLUMN, Page
from finstab_xl.books.kit.text import SMALL
from finstab_xl.books.kit.words import date_in_words
from finstab_xl.cells.values import Cell, Grid
from finstab_xl.layout import look
from finstab_xl.measures.merton.altman import ALTMAN_MODELS
from finstab_xl.measures.merton.results import ALL
from finstab_xl.models.merton.altman import GREY_ZONES
from finstab_xl.models.merton.sectors import groups

_HEADINGS = ("Firms", "Lower quartile", "Median", "Upper quartile")


def _quartiles(scores: list[float]) -> list[Cell]:
    return [len(scores), *(np.percentile(scores, [25, 50, 75]).tolist() if scores else [None] * 3)]


def altman_page(context: Context, study: DistanceStudy) -> Page | None:
    if not (scored := study.altman):
        return None
    page, model = (
        Page(context, "altman", "Altman's scores", (26, *[8] * 8), money=Money()),
        context.inputs[ALTMAN_MODEL],
    )
    (distress, safe), dates = GREY_ZONES[model], (study.earlier_date, study.now.date)
    period = max(own.period for own in scored)
    latest = [own.score for own in scored if own.period == period]
    page.lead(
        f"At {date_in_words(dates[period])} the median {ALTMAN_MODELS[model]} score is "
        f"{distance_text(float(np.median(latest)))}. Firms in distress: {sum(own < distress for own in latest):,} of "
        f"{len(latest):,}."
    )
    page.note(f"A score below {distress:.2f} signals distress, and one above {safe:.2f} safety.")
    names, members = groups([own.sector for own in scored])
    rows: Grid = []
    for name, inside in zip([*names, ALL], members, strict=True):
        own = [row for row, counts in zip(scored, inside, strict=True) if counts]
        rows.append(
            [name, *(cell for at in (0, 1) for cell in _quartiles([r.score for r in own if r.period == at]))]
        )
    page.gap()
    page.spanned([None, *map(date_in_words, dates)], [SMALL.but(align="center", bold=True)] * 3, (1, 4, 4))
    page.table(["Sector", *_HEADINGS * 2], rows, [TEXT_COLUMN, *[look.COUNT, DD, DD, DD] * 2], "altman_table")
    return page
