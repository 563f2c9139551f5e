"""What was found for each indicator of the data."""

from finstab_xl.books.country_comparison.pages.layout import let_run_on
from finstab_xl.books.country_comparison.standing import Standing
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.page import TEXT_COLUMN, Page
from finstab_xl.measures.indices.comparison import signs_found


def signs_page(context: Context, standing: Standing) -> Page:
    page = Page(context, "signs", "Signs in force", (36, 10, 11, 22, 19))
    _, *rows = signs_found(standing.ranked.listed)
    page.lead(f"The ranking uses {standing.indicators} of the {len(rows)} indicators in the data.")
    header = ["Indicator", "Status", "Better", "Category", "Source"]
    cells = [[cell or None for cell in line] for line in rows]
    let_run_on(page, page.table(header, cells, [TEXT_COLUMN] * len(header), "signs_in_force"))
    return page
