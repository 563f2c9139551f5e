"""Each firm's results, at the data date and at the earlier date."""

from finstab_xl.books.distance_to_default.inputs import EARLIER
from finstab_xl.books.distance_to_default.pages.formats import (
    DD,
    DD_CHANGE,
    PD,
    REMARK_COLUMN,
    balance_money,
    distance_text,
    shown_change,
)
from finstab_xl.books.distance_to_default.readings import MertonReading
from finstab_xl.books.distance_to_default.study import DistanceStudy
from finstab_xl.books.kit.calls import figure_or_blank
from finstab_xl.books.kit.checks import in_labels
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.money import amounts_format
from finstab_xl.books.kit.page import TEXT_COLUMN, Page, table_aside
from finstab_xl.books.kit.text import BODY
from finstab_xl.books.kit.words import capitalised, date_in_words, in_a_list, percent_in_words, sentences
from finstab_xl.cells.values import Cell, transposed
from finstab_xl.layout.look import Style
from finstab_xl.measures.merton.flags import FLAG_WORDS

_ROOM, _SHORT_SECTOR = 98, 18
# A heading, a width, a format, and a cell for each firm.
_Column = tuple[str, float, str | Style, list[Cell]]


def doubt_words(context: Context, study: DistanceStudy) -> str:
    if (doubt := study.doubt) is None:
        return ""
    names, one = in_a_list([study.market.names[at] for at in doubt.firms]), len(doubt.firms) == 1
    return sentences(
        f"{names} {'makes' if one else 'make'} {percent_in_words(doubt.share)} of the expected loss, on",
        "a doubtful fit:" if one else "doubtful fits:",
        f"{in_a_list([FLAG_WORDS[own].meaning for own in doubt.flags])}.",
        f"Without {'it' if one else 'them'} the expected loss is {context.money.text(doubt.loss)}, and the distance "
        f"{distance_text(doubt.dd)}.",
    )


def _firms_page(context: Context, study: DistanceStudy, reading: MertonReading, key: str, title: str) -> Page:
    market, fit, is_now = study.market, reading.fit, reading is study.now
    money = balance_money(context, reading)
    assets, vol, dd, pd, put = (
        list(map(figure_or_blank, own.tolist()))
        for own in (fit.assets, fit.asset_vol, fit.dd, fit.pd, fit.put)
    )
    flags = [reading.flags_of(at) for at, _ in enumerate(market.names)]
    ratings = [study.ratings.of(own) if study.ratings and own is not None else None for own in pd]
    changes = [figure_or_blank(shown_change(own)) for own in (study.now.fit.dd - fit.dd).tolist()]
    sector_width = 15 if max(map(len, market.listed.sectors)) <= _SHORT_SECTOR else 19
    wanted: list[_Column | None] = [
        ("Sector", sector_width, BODY.but(size=9), list(market.listed.sectors))
        if study.sectors and is_now
        else None,
        ("Assets", 9, amounts_format(money, assets), assets),
        ("Asset volatility", 7.5, "0.0%", vol),
        ("Distance to default", 8.5, DD, dd),
        None if is_now else ("Change since", 7.5, DD_CHANGE, changes),
        ("Chance of default", 8.5, PD, pd),
        ("Expected loss", 8, amounts_format(money, put), put),
        ("Rating", 6, BODY.but(align="center"), list(ratings)) if study.ratings else None,
        ("Flag", 14, REMARK_COLUMN, ["; ".join(own) or None for own in flags]) if any(flags) else None,
    ]
    columns = list(filter(None, wanted))
    columns.insert(
        0, ("Firm", min(_ROOM - sum(own[1] for own in columns), 40), TEXT_COLUMN, list(market.names))
    )
    headings, widths, formats, cells = zip(*columns, strict=True)
    page = Page(context, key, title, widths, money=money)
    first = reading.counted[0]
    nearest = f"{market.names[first]} {'has' if is_now else 'had'} the shortest distance to default"
    page.lead(f"{nearest}, {distance_text(fit.dd[first])}.")
    page.note(doubt_words(context, study) if is_now else "")
    for flag in dict.fromkeys(flag for own in flags for flag in own):
        page.note(f"{capitalised(flag)}: {in_labels(context.inputs.book, FLAG_WORDS[flag].text)}.")
    page.cut_if_long(len(market.names), "firms")
    rows = transposed(list(cells))
    order = [*(at for at, own in enumerate(dd) if own is None), *reading.counted]
    page.table(headings, [rows[at] for at in order], formats, f"{key}_by_distance")
    name = "second_date" if is_now else "first_date"
    table_aside(
        page,
        "Every figure, as MERTON_FIRMS gives it",
        reading.firm_table(market.listed.sectors),
        f"{name}_firms",
    )
    if study.ratings:
        table_aside(page, "Their ratings", [["Rating"], *([own] for own in ratings)], f"{name}_ratings")
    return page


def firm_results_page(context: Context, study: DistanceStudy) -> Page:
    return _firms_page(context, study, study.now, "firms", "Each firm's distance to default")


def earlier_firms_page(context: Context, study: DistanceStudy) -> Page | None:
    """Only for a date that the user has chosen."""
    if study.earlier is None or not context.inputs.given(EARLIER):
        return None
    return _firms_page(
        context, study, study.earlier, "earlier_firms", f"Each firm at {date_in_words(study.earlier.date)}"
    )
