"""The country comparison's pages, in the order of their tabs."""

from finstab_xl.books.country_comparison.inputs import SHOW_ENCOURAGED, SHOW_PUBLISHED
from finstab_xl.books.country_comparison.live.published import published_tables_sheet
from finstab_xl.books.country_comparison.live.tables import tables_3_and_4_sheet
from finstab_xl.books.country_comparison.pages.change import standing_change_page
from finstab_xl.books.country_comparison.pages.core import core_page
from finstab_xl.books.country_comparison.pages.encouraged import encouraged_page
from finstab_xl.books.country_comparison.pages.home import home_page
from finstab_xl.books.country_comparison.pages.signs import signs_page
from finstab_xl.books.country_comparison.pages.standings import standings_page
from finstab_xl.books.country_comparison.study import ComparisonStudy
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.page import Page

ORDER = {
    "summary": "Summary",
    "standings": "Standings",
    "home": "Home",
    "change": "Change",
    "core": "Core",
    "checks": "Checks",
}
APPENDICES = {
    "tables": "Tables 3 and 4",
    "signs": "Signs",
    "published": "Published",
    "encouraged": "Encouraged",
    "log": "Run log",
}


def comparison_pages(context: Context, study: ComparisonStudy) -> list[Page]:
    inputs = context.inputs
    pages: list[Page | None] = [core_page(context, study)]
    if study.standing:
        drawn = (standings_page, home_page, standing_change_page, tables_3_and_4_sheet, signs_page)
        pages += [draw(context, study.standing) for draw in drawn]
    for setting, draw in ((SHOW_PUBLISHED, published_tables_sheet), (SHOW_ENCOURAGED, encouraged_page)):
        if setting.name in inputs.cells and inputs[setting]:
            pages.append(draw(context))
    return list(filter(None, pages))
