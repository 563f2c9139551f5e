"""The country comparison's tables and settings, and the sheet that each is on."""

from dataclasses import replace

from finstab_xl.books.country_comparison.items import ITEM_LABELS
from finstab_xl.books.country_comparison.paper import CATEGORIES, PAPER, published_table_3
from finstab_xl.books.kit.declare import BookPart, Group, Setting
from finstab_xl.books.kit.identity import THIS_RUN, identity_group
from finstab_xl.cells import options as option
from finstab_xl.jobs.importing.dataset import Dataset
from finstab_xl.measures.indices.comparison import OPTIONS
from finstab_xl.measures.indices.listed import ALIASES

HOME = replace(
    Setting.text(
        "home_country", "Home country", "As it is named on Data or on Names. Summary describes this country."
    ),
    key="home",
)
METHOD = Setting.of(
    OPTIONS,
    "method",
    "Method",
    "rank_method",
    help="rank adds each country's ranks. quantile adds the numbers of its quantile groups, so that neighbours in "
    "one group score alike.",
)
QUANTILES = Setting.of(
    OPTIONS,
    "quantiles",
    "Quantile groups",
    "quantile_groups",
    help="For the quantile method: 4 for quartiles, 10 for deciles. A figure on a cut joins the better group.",
)
TIES = Setting.of(
    OPTIONS,
    "ties",
    "Ties",
    "tie_rule",
    help="For the rank method: equal figures share the average, the best or the worst of their ranks. Equal sums "
    "always share the best place.",
)
GAPS = Setting.of(
    OPTIONS,
    "missing",
    "Gaps",
    "gap_rule",
    help="error: a country with a gap has no overall rank. rescale: it is judged on the figures it has, which "
    "flatters it if the missing one is bad. worst: it comes last on that indicator.",
)
UNLISTED = Setting.of(
    OPTIONS,
    "unlisted",
    "Indicators not listed",
    help="error: each indicator on Data needs a row on Indicators. exclude: one without a row is left out.",
)
RULES = (METHOD, QUANTILES, TIES, GAPS, UNLISTED)
EARLIER_LABEL = replace(
    Setting.text("earlier_label", "Their name", "Such as 2025Q4. Summary says what changed since then."),
    form="@",
)
SHOW_PUBLISHED = Setting(
    "show_published", "The paper's Tables 3 and 4", option.flag(True, "With live checks that they agree.")
)
SHOW_ENCOURAGED = Setting(
    "show_encouraged", "The encouraged indicators", option.flag(True, "The IMF's list of 27, from Table 2.")
)

DATA = Dataset("country_data", "Indicators by country", "block")
EARLIER = Dataset("earlier_data", "Earlier figures by country", "block", is_fixed=True)
INDICATORS = Dataset(
    "indicators",
    "Which way each indicator is better",
    "table",
    ("indicator", "sign"),
    ("group", "description", "source"),
    ALIASES,
    "indicator",
)
NAMES = Dataset(
    "country_names",
    "Display names of countries",
    "table",
    ("country", "display_name"),
    aliases={"country": ("code", "iso"), "display_name": ("name", "country_name")},
    key="country",
)
ITEMS = Dataset("items", "Balance-sheet items", "table", ("item",), key="item", open_ended=True)

OFFERED_SOURCE = "Czech Republic, 2008"
LIST_HEADER = ("Indicator", "Better", "Category", "Description", "Source")
# The indicators of Table 3 in full, as downloads spell them.
_IN_FULL = (
    "Regulatory capital to risk-weighted assets",
    "Regulatory Tier 1 capital to risk-weighted assets",
    "Non-performing loans net of provisions to capital",
    "Non-performing loans to total gross loans",
    *[None] * 6,
    "Net open position in foreign exchange to capital",
)
_TABLE_3, _BETTER = published_table_3()
CORE_NAMES: list[str] = _TABLE_3[0][1:]
INDICATORS_PART = BookPart(
    "Indicators",
    "which way each is better",
    "A row for each indicator, found by its name or description. Better is higher, lower, zero (nearer zero) or "
    f"exclude. The rows on offer are the IMF's core set, as {PAPER} rank it. Add your own below them: "
    "pages show their descriptions.",
    INDICATORS,
    required=True,
    header=LIST_HEADER,
    choices={"Better": ("higher", "lower", "zero", "exclude")},
    offered=[[*row, OFFERED_SOURCE] for row in zip(CORE_NAMES, _BETTER, CATEGORIES, _IN_FULL, strict=True)],
)

PARTS = (
    BookPart(
        "Inputs",
        "the home country, and the rules for ranking",
        "Fill in the yellow cells, then press Run.",
        blocks=(
            identity_group(
                "That of the figures on Data, such as 2026-06-30. Runs are compared by it.", amounts=False
            ),
            Group("Comparison", (HOME, *RULES)),
            THIS_RUN,
        ),
        required=True,
    ),
    BookPart(
        "Data",
        "the countries' indicators",
        "Countries down and indicators across, or the reverse. Keep one unit for each, and leave a gap blank.",
        DATA,
        required=True,
        header=("Country",),
    ),
    INDICATORS_PART,
    BookPart(
        "Names",
        "full names on the pages, where Data has codes",
        "A country that has no row here keeps its name on Data.",
        NAMES,
        header=("Country", "Display name"),
    ),
    BookPart(
        "Earlier figures",
        "what changed, if Run log has no earlier run",
        "Laid out like Data, in any order. They are ranked among today's countries. "
        "An official run of an earlier date takes their place.",
        EARLIER,
        (Group("Settings", (EARLIER_LABEL,)),),
        header=("Country",),
    ),
    BookPart(
        "Items",
        "the IMF's core indicators, from balance sheets",
        "The deposit takers' totals, a column for each country under its name, in any one unit down the column. "
        "Leave an unknown item blank: it is not read as zero. While Data is empty, these indicators are ranked.",
        ITEMS,
        header=("Item", "Country A", "Country B", "Country C"),
        offered=[[name] for name in ITEM_LABELS.values()],
    ),
    BookPart(
        "Paper",
        "the published tables, and the IMF's encouraged indicators",
        f"Run draws these from {PAPER}. They feed no other page.",
        blocks=(Group("Sheets to draw", (SHOW_PUBLISHED, SHOW_ENCOURAGED)),),
    ),
)
