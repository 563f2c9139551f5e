"""The IMF's encouraged indicators."""

from finstab_xl.books.country_comparison.paper import ENCOURAGED, PAPER
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.page import TEXT_COLUMN, Page
from finstab_xl.books.kit.text import BODY


def encouraged_page(context: Context) -> Page:
    pairs = [(sector, name) for sector, names in ENCOURAGED.items() for name in names]
    page = Page(context, "encouraged", f"The IMF's {len(pairs)} encouraged indicators", (5, 26, 64))
    page.note(
        f"After Table 2 of {PAPER}, whose two rows for real estate prices count as one here. "
        "To rank on any of these, add it to Data and to Indicators."
    )
    rows = [[number, *pair] for number, pair in enumerate(pairs, 1)]
    page.table(
        ["No.", "Sector", "Indicator"], rows, [BODY, TEXT_COLUMN, TEXT_COLUMN], "encouraged_indicators"
    )
    return page
