"""The IMF's core indicators, by country."""

from finstab_xl.books.country_comparison.core import NO_BASE, NO_ITEM, CoreIndicators
from finstab_xl.books.country_comparison.pages.layout import make_room_for_countries
from finstab_xl.books.country_comparison.study import ComparisonStudy
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.page import TEXT_COLUMN, Formats, Page
from finstab_xl.books.kit.words import MINUS, sentences
from finstab_xl.measures.stress.core_ratios import CORE_RATIOS

PER_CENT = f"#,##0.0;{MINUS}#,##0.0"
_PRINTED = 5


def core_marks_words(core: CoreIndicators) -> str:
    cells = [cell for line in core.rows for cell in line[1:]]
    return sentences(
        f"{NO_ITEM} means that an item is blank." if NO_ITEM in cells else "",
        f"{NO_BASE} means that the denominator is not above zero." if NO_BASE in cells else "",
    )


def core_page(context: Context, study: ComparisonStudy) -> Page | None:
    if (core := study.core) is None:
        return None
    count = len(core.countries)
    page = Page(context, "core", "The IMF's 12 core indicators", (40, *[12] * min(max(count, 3), _PRINTED)))
    use = (
        "The first eleven are what this run ranks, as the sheet Indicators directs."
        if study.from_core and study.standing
        else page.sheet_only("To rank them, paste the values of the first table on Data.")
    )
    page.note(sentences("From the balance-sheet items.", use, core_marks_words(core)))
    make_room_for_countries(page, 1, count)
    forms: Formats = [TEXT_COLUMN, *[PER_CENT] * count]
    page.table(
        ["Indicator, per cent", *core.countries], core.rows[: len(CORE_RATIOS)], forms, "core_by_country"
    )
    page.section("Sectoral distribution of loans")
    page.table(
        ["Per cent of total loans", *core.countries], core.rows[len(CORE_RATIOS) :], forms, "core_sectors"
    )
    return page
