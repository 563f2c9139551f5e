"""country_comparison.xlsx"""

from finstab_xl.layout.sheet import Sheet
from finstab_xl.templates.country_comparison.core import core_sheet, items_sheet
from finstab_xl.templates.country_comparison.encouraged import encouraged_sheet
from finstab_xl.templates.country_comparison.inputs import input_sheets
from finstab_xl.templates.country_comparison.published import published_sheet
from finstab_xl.templates.country_comparison.ranking import result_sheets
from finstab_xl.templates.country_comparison.summary import summary_sheet
from finstab_xl.templates.kit.book import Book
from finstab_xl.templates.named_calls import Workings

_STEPS = [
    "Put the countries' indicators on Data, by Import data or by pasting. To start from balance sheets, fill in "
    "Items and copy the values from Core.",
    "On Indicators, say which way each indicator is better. Signs shows which of them still need that.",
    "On Inputs, name your institution, the data's date and the home country. Read Checks, then Summary.",
    "Next time, copy Data to Earlier first. Summary then shows what changed.",
]
_ABOUT = {
    "Purpose": [
        "How sound is one banking system beside others? This workbook ranks countries on each financial soundness "
        "indicator, adds the ranks and ranks the sums. It also computes the IMF's 12 core indicators from "
        "balance-sheet items, and lists the 27 encouraged ones."
    ],
    "Source": [
        "Geršl and Heřmánek (2008), Indicators of financial system stability: towards an aggregate financial "
        "stability indicator?, Tables 1 to 4. Their figures and indicator sets are the IMF's (2006 Guide)."
    ],
    "Departures": [
        "The paper ranks 25 countries but prints the figures of five, so the example's ranks run from 1 to 5. "
        "Published shows that the order is the paper's on all ten indicators.",
        "The paper has no rule for ties or gaps, and only suggests quantiles (footnote 13). The rules are on Inputs.",
        "The example's earlier figures and balance-sheet items are invented.",
    ],
}


def sheets(book: Book) -> list[Sheet]:
    work = Workings()
    typed, shown = input_sheets(book), result_sheets(book, work)
    items = items_sheet(book)
    rest = [
        items,
        core_sheet(book, work, items.names["items"]),
        published_sheet(),
        encouraged_sheet(),
        work.sheet,
    ]
    return book.finish(summary_sheet(book, work), [*typed, *shown, *rest], _STEPS, _ABOUT)
