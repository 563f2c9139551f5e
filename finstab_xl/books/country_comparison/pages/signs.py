"""What was found for each indicator of the data."""

from finstab_xl.books.country_comparison.pages.layout import let_run_on
from finstab_xl.books.country_comparison.standing import Standing
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.page import TEXT_COLUMN, Page
from finstab_xl.cells.values import transposed
from finstab_xl.measures.indices.comparison import signs_found

_WIDTHS = {"Indicator": 36, "Status": 10, "Better": 11, "Category": 22, "Source": 19}


def signs_page(context: Context, standing: Standing) -> Page:
    _, *rows = signs_found(standing.ranked.listed)
    columns = {heading: cells for heading, cells in zip(_WIDTHS, transposed(rows), strict=True) if any(cells)}
    spare = sum(width for heading, width in _WIDTHS.items() if heading not in columns) / len(columns)
    page = Page(context, "signs", "Signs in force", [round(_WIDTHS[heading] + spare) for heading in columns])
    page.lead(f"Indicators in the data: {len(rows)}. In the ranking: {standing.indicators}.")
    cells = transposed([cell or None for cell in own] for own in columns.values())
    let_run_on(page, page.table(list(columns), cells, [TEXT_COLUMN] * len(columns), "signs_in_force"))
    return page
