"""The Inputs, Data, Indicators and Earlier sheets."""

import datetime as dt

from finstab_xl.jobs.datasets.country_comparison import LIST_HEADER
from finstab_xl.layout.sheet import Sheet
from finstab_xl.templates.country_comparison.published import CATEGORIES, table_3
from finstab_xl.templates.kit.book import Book
from finstab_xl.templates.kit.settings import WIDTHS, Setting, between, one_of, settings
from finstab_xl.templates.parts import example_table

COUNTRIES, INDICATORS = 200, 60
_ROOM = (COUNTRIES, INDICATORS + 1)
# The indicators in full, as downloads spell them.
_IN_FULL = (
    "Regulatory capital to risk-weighted assets",
    "Regulatory Tier 1 capital to risk-weighted assets",
    "Non-performing loans net of provisions to capital",
    "Non-performing loans to total gross loans",
    *[None] * 6,
    "Net open position in foreign exchange to capital",
)
_METHOD = [
    Setting(
        "Method",
        "rank",
        "rank adds each country's ranks. quantile adds the numbers of its quantile groups, so that neighbours in "
        "one group score alike.",
        rule=one_of("rank", "quantile"),
        name="rank_method",
        option="method",
    ),
    Setting(
        "Quantile groups",
        4,
        "For the quantile method: 4 for quartiles, 10 for deciles. A figure on a cut joins the better group.",
        rule=between(2, 100, "integer"),
        name="quantile_groups",
        option="quantiles",
    ),
    Setting(
        "Ties",
        "average",
        "For the rank method: equal figures share the average, the best or the worst of their ranks. Equal sums "
        "always share the best place.",
        rule=one_of("average", "best", "worst"),
        name="tie_rule",
        option="ties",
    ),
    Setting(
        "Gaps",
        "error",
        "error: a country with a gap has no overall rank. rescale: it is judged on the figures it has, which "
        "flatters it if the missing one is bad. worst: it comes last on that indicator.",
        rule=one_of("error", "rescale", "worst"),
        name="gap_rule",
        option="missing",
    ),
    Setting(
        "Indicators not listed",
        "error",
        "error: each indicator on Data needs a row on Indicators. exclude: one without a row is left out.",
        rule=one_of("error", "exclude"),
        name="unlisted",
        option="unlisted",
    ),
]


def input_sheets(book: Book) -> list[Sheet]:
    sheet = Sheet(
        "Inputs", role="input", purpose="Your institution, the home country, and the rules for ranking"
    )
    sheet.title("Inputs", WIDTHS)
    report = [
        *book.identity(dt.date(2005, 12, 31), "The date of the figures on Data. It only labels them.", None),
        Setting(
            "Home country",
            "CZ" if book.example else None,
            "As it is named on Data. Summary describes this country.",
            name="home_country",
        ),
        Setting(
            "Name of the earlier figures",
            "the invented earlier figures" if book.example else None,
            "Such as 2025Q4. Summary says what changed since then.",
            "@",
            name="earlier_label",
        ),
    ]
    settings(sheet, settings(sheet, 2, "Report", report).last_row + 2, "Ranking", _METHOD)

    figures, better = table_3()
    note = (
        "Countries down and indicators across, or the reverse. Keep one unit for each, and leave a gap blank."
    )
    data = book.input_sheet(
        "country_data",
        "Data",
        note
        + (" The example is Table 3 of Geršl and Heřmánek (2008): 2005, per cent." if book.example else ""),
        figures,
        ask="the countries' indicators, on the sheet Data.",
        room=_ROOM,
        formats=["General", "#,##0.0#"],
        widths=[18, 12],
        header=["Country"],
    )
    data.purpose = "The countries' indicators"
    rows = zip(figures[0][1:], better, CATEGORIES, _IN_FULL, strict=True)
    listed = book.offered_sheet(
        "indicators",
        "Indicators",
        "A row for each indicator, found by its name or description. Better is higher, lower, zero (nearer zero) or "
        "exclude. The rows on offer are the IMF's core set, as Geršl and Heřmánek rank it. Clear those you do not use.",
        [list(LIST_HEADER), *([*row, "Czech Republic, 2008"] for row in rows)],
        ask="which way each indicator is better, on the sheet Indicators.",
        rows=INDICATORS + len(better),
        widths=[40, 9, 24, 46, 21, 3],
    )
    listed.validations.append(
        (listed.names["indicators"].body.columns(1), one_of("higher", "lower", "zero", "exclude"))
    )
    listed.purpose = "Which way each indicator is better, by its name"
    earlier = book.input_sheet(
        "earlier_data",
        "Earlier",
        "Optional: earlier figures, laid out like Data, in any order. They are ranked among today's countries."
        + (" These figures are INVENTED, and are not these countries' own." if book.example else ""),
        example_table("countries_earlier_invented.csv"),
        ask="to see what changed, put earlier figures on the sheet Earlier.",
        room=_ROOM,
        formats=["General", "#,##0.0#"],
        widths=[18, 12],
        header=["Country"],
    )
    earlier.role, earlier.purpose = "optional", "Earlier figures, to show what changed"
    return [sheet, data, listed, earlier]
