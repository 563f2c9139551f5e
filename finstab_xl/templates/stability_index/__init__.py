"""stability_index.xlsx"""

from finstab_xl.layout.sheet import Sheet
from finstab_xl.templates.kit.book import Book
from finstab_xl.templates.named_calls import Workings
from finstab_xl.templates.stability_index import appendices, inputs, results
from finstab_xl.templates.stability_index.charts import chart_data_sheet
from finstab_xl.templates.stability_index.czech import czech_sheets
from finstab_xl.templates.stability_index.model import add_model
from finstab_xl.templates.stability_index.summary import summary_sheet
from finstab_xl.templates.stability_index.warning import warning_sheets

_STEPS = [
    "On Inputs, name your institution. Put your indicators on Data, by Import data or by pasting.",
    "On Indicators, give each a sign under the name that it has on Data. Weights, groups and kinds are optional. "
    "Keep the paper's rows that you use, and clear the rest. Weights shows what each indicator still needs.",
    "Read Checks, then Summary.",
    "Next period, add a row to Data. Fill in Base periods on Inputs, and no earlier figure will move.",
    "Optional: fill in Credit for the credit gap, Crises to test the warnings, and Growth for growth-at-risk.",
]
_ABOUT = {
    "Purpose": [
        "Is the banking system more or less stable than usual, and why? This workbook combines indicators into a "
        "z-score index and a chained index."
    ],
    "Source": [
        "Sere-Ejembi and others (2014), a banking system stability index for Nigeria. Geršl and Heřmánek (2008), "
        "indicators of financial system stability, for the Czech index. The credit gap follows the Basel Committee "
        "(2010), and growth-at-risk Adrian, Boyarchenko and Giannone (2019)."
    ],
    "Departures": [
        "The Nigerian paper adds every indicator with a plus sign, bad loans included. The example does so too, to "
        "give its figures. A blank workbook uses economic signs, which are model-labelled, not the authors'.",
        "The paper prints no weights. Those offered were recovered by regressing its Appendix 4 on its Appendix 2.",
        "Its raw series are unpublished. The example holds Appendix 2 times three scales fitted to Appendix 3.",
        "Its chained index implies standard deviations of levels, where the Conference Board uses those of changes. "
        "That index depends on units: type rates in percentage points.",
        "The warning band and the weight band are ours.",
        "The example's Czech data, credit, crises and growth are invented.",
    ],
}


def sheets(book: Book) -> list[Sheet]:
    work = Workings()
    typed = inputs.input_sheets(book)
    add_model(book, work)
    shown = [
        results.weights_sheet(book, work),
        results.index_sheet(book, work),
        results.moves_sheet(book, work),
        chart_data_sheet(book, work),
    ]
    optional = [*warning_sheets(book, work), *czech_sheets(book, work)]
    paper = [*appendices.appendix_sheets(book, work), appendices.published_sheet(book, work)]
    return book.finish(
        summary_sheet(book, work), [*typed, *shown, *optional, *paper, work.sheet], _STEPS, _ABOUT
    )
