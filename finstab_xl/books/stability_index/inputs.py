"""The only declaration of this workbook's parts, tables and settings."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from finstab_xl.books.kit.declare import BookPart, Group, Setting
from finstab_xl.books.kit.example_data import data_table
from finstab_xl.books.kit.identity import THIS_RUN, identity_group
from finstab_xl.cells.numbers import OPEN_FRACTION, Bounds, whole
from finstab_xl.cells.options import Option, number
from finstab_xl.cells.values import Grid
from finstab_xl.jobs.importing.dataset import Dataset
from finstab_xl.measures.indices.index_tables import OPTIONS as INDEX_OPTIONS
from finstab_xl.measures.indices.listed import ALIASES
from finstab_xl.measures.indices.named_index import COLUMNS, GROUP_ALIASES
from finstab_xl.measures.warning import credit_gap, crisis_list, growth_at_risk

STABILITY_DATA = Path(__file__).parent / "data"
NIGERIAN_STUDY, CZECH_STUDY = "Sere-Ejembi and others (2014)", "Geršl and Heřmánek (2008)"
NIGERIAN_SOURCE, _CZECH_SOURCE = "Nigeria, 2014", "Czech Republic, 2008"
ECONOMIC, AS_PUBLISHED = "economic", "as published"


def _setting(
    options: Mapping[str, Option], key: str, name: str, label: str, help: str, **more: Any
) -> Setting:
    """Several formulas share an option's name, so here each goes by its own."""
    return replace(Setting.of(options, key, label, name, help=help, **more), key=name)


def _own(name: str, label: str, option: Option, form: str = "") -> Setting:
    return Setting(name, label, option, name, form=form)


def _base_and_gaps(prefix: str) -> tuple[Setting, Setting]:
    base = (
        "Means and standard deviations come from this many first periods, so a new period changes no earlier "
        "figure. Blank: all periods, and history shifts."
    )
    gaps = "error: a period with a gap has no index. rescale: the other indicators share the gap's weight."
    return (
        _setting(INDEX_OPTIONS, "base_periods", f"{prefix}base_periods", "Base periods", base),
        _setting(INDEX_OPTIONS, "missing", f"{prefix}missing", "Gaps", gaps),
    )


SIGNS = replace(
    Setting.choice(
        "signs",
        "Signs",
        (ECONOMIC, AS_PUBLISHED),
        "economic: the signs on Indicators, so that higher means safer. as published: a plus for every indicator, "
        "bad loans included, as in the study of Nigeria.",
    ),
    key="signs",
)
BASE_PERIODS, GAPS = _base_and_gaps("")
UNLISTED_INDICATORS = _setting(
    INDEX_OPTIONS,
    "unlisted",
    "unlisted",
    "Indicators not listed",
    "error: each indicator on Data needs a row on Indicators. exclude: one without a row is left out, which suits "
    "a large download.",
)
VOLATILITY = _setting(
    INDEX_OPTIONS,
    "volatility",
    "volatility",
    "Volatility",
    "For the chained index. changes: standard deviations of changes, as the Conference Board has it. levels: of "
    "the values, as the study's figures imply.",
)
CHOSEN_PERIOD = _setting(
    INDEX_OPTIONS,
    "period",
    "chosen_period",
    "Period to explain",
    "What moved describes this period, and Appendices 2 and 3 end with it. Blank: the latest.",
)
INDEX_HISTORY = _setting(
    INDEX_OPTIONS,
    "min_periods",
    "index_history",
    "Values for a first z-score",
    "For the real-time index of Heat map, Crises and Growth, which uses only the periods up to each date.",
)
_LIMIT = Bounds("a number from -10 to 10", -10, 10)
WARNING_WIDTH = _own(
    "warning_width",
    "Warning band",
    number(
        1,
        Bounds("a number from 0 to 10", 0, 10),
        "Each limit's distance from 0, in standard deviations of the index over the base periods. 1 is a starting "
        "point, not a figure from the papers.",
    ),
)
OWN_LOWER = _own("own_lower", "Own lower limit", number(None, _LIMIT, "Replaces the lower limit."))
OWN_UPPER = _own("own_upper", "Own upper limit", number(None, _LIMIT, "Replaces the upper limit."))
WEIGHT_SPREAD, BAND_COVERAGE, BAND_DRAWS, BAND_SEED = BAND_SETTINGS = [
    _setting(INDEX_OPTIONS, name, name, label, help)
    for name, label, help in (
        ("weight_spread", "Weight spread", "Each weight moves at random by up to this share."),
        ("coverage", "Coverage", "The share of the draws inside the weight band."),
        ("draws", "Draws", "Random sets of weights."),
        ("seed", "Seed", "The same seed gives the same band."),
    )
]
METHOD = (SIGNS, BASE_PERIODS, GAPS, UNLISTED_INDICATORS, VOLATILITY, CHOSEN_PERIOD, INDEX_HISTORY)
BANDS = (WARNING_WIDTH, OWN_LOWER, OWN_UPPER, *BAND_SETTINGS)

CZECH_BASE_PERIODS, CZECH_GAPS = _base_and_gaps("czech_")

GAP_SETTINGS = {
    key: _setting(credit_gap.OPTIONS, key, name, label, help)
    for key, name, label, help in (
        (
            "unit",
            "gap_unit",
            "Unit of the ratio",
            "percent: 150 means 150% of GDP. fraction: 1.5 does. auto decides by size.",
        ),
        (
            "lambda",
            "gap_lambda",
            "Smoothing",
            "Blank: Basel's 400,000 for quarters, scaled for months or years.",
        ),
        ("min_periods", "gap_history", "Periods before the first gap", "Blank: ten years."),
    )
}

WARNING_SIDE = _setting(
    crisis_list.OPTIONS,
    "direction",
    "warning_side",
    "The index warns when",
    "low: weak banks come before a crisis. high: a boom does. Choose before you see the result.",
    default="low",
)
LEAD_YEARS = Setting.of(crisis_list.OPTIONS, "lead_years", "Lead, in years")
LEAST_LEAD = Setting.of(crisis_list.OPTIONS, "min_lead_years", "Least lead, in years")

MOST_HEAT_PERIODS = 80
HEAT_PERIODS = _own(
    "heat_periods",
    "Periods shown",
    number(
        40, whole(2, MOST_HEAT_PERIODS), "The latest. Up to 24 leave room for the figures in their cells."
    ),
)
APPENDIX_PERIODS = _own(
    "appendix_periods",
    "Periods shown",
    number(
        22,
        whole(2, 22),
        "In Appendices 2 and 3; long names leave room for 19. The other periods are in hidden columns.",
    ),
)

GROWTH_CONDITIONS = replace(
    Setting.text(
        "growth_conditions",
        "Conditions",
        "What growth depends on, with semicolons between: index, credit gap, any indicator on Data, or any further "
        "column below. Blank: the index.",
    ),
    key="growth_conditions",
)
GROWTH_COLUMN = replace(
    Setting.text(
        "growth_column",
        "Column of growth",
        "Its heading below. Blank: the only series, or the one headed growth.",
    ),
    key="growth_column",
)
GROWTH_LEVEL = _own(
    "growth_level",
    "Quantile",
    number(0.05, OPEN_FRACTION, "The chance that growth falls below growth-at-risk."),
)
GROWTH_HORIZON = _setting(
    growth_at_risk.OPTIONS, "horizon", "growth_horizon", "Periods ahead", "Growth is averaged over these."
)
GROWTH_HISTORY = _setting(
    growth_at_risk.OPTIONS,
    "min_periods",
    "growth_history",
    "Outcomes for a first forecast",
    "A real-time value needs this many earlier outcomes.",
)


def _indicator_list(name: str, title: str) -> Dataset:
    optional = (*COLUMNS, "description", "source", "note")
    return Dataset(name, title, "table", ("indicator", "sign"), optional, ALIASES, "indicator")


def _group_list(name: str, title: str) -> Dataset:
    return Dataset(name, title, "table", ("group", "weight"), (), GROUP_ALIASES, "group")


DATA = Dataset("data", "Indicators by period", "periods")
INDICATORS = _indicator_list("indicators", "Signs, weights and groups")
GROUP_WEIGHTS = _group_list("group_weights", "Weights of the groups")
CZECH_DATA = Dataset("czech_data", "Data for the Czech index", "periods")
CZECH_INDICATORS = _indicator_list("czech_indicators", "Variables of the Czech index")
CZECH_WEIGHTS = _group_list("czech_group_weights", "Weights of the Czech index")
CREDIT = Dataset("credit", "Credit over GDP", "periods", fields=credit_gap.RATIO_HEADINGS, single=True)
CRISES = Dataset(
    "crises",
    "Dates of crises",
    "table",
    ("start",),
    ("crisis", "end"),
    crisis_list.ALIASES,
    screen=crisis_list.refuse_several_countries,
)
GROWTH = Dataset("growth", "GDP growth", "periods")
PUBLISHED = Dataset("published", "Published indices", "periods")

LIST_HEADER = ("Indicator", "Sign", "Weight", "Group", "Kind", "Description", "Country", "Source", "Note")
CZECH_HEADER = ("Indicator", "Sign", "Weight", "Group", "Source")
GROUP_MEANINGS = {"BSI": "Banking soundness", "BVI": "Banking vulnerability", "ECI": "Economic climate"}
_SIGN_CHOICES = ("1", "-1", "abs", "exclude")
_ABROAD = {"GDPUS": "US", "GDPUK": "UK", "GDPCH": "China"}
NIGERIAN_SCHEME = data_table(STABILITY_DATA / "bssi_weights_recovered.csv")[1:]
# Table 5 of the Czech paper: each partial indicator's weight, and the sign of each of its variables.
_TABLE_5: dict[str, tuple[float, dict[str, float | str]]] = {
    "Capital adequacy": (0.05, {"Capital adequacy": 1.0}),
    "Asset quality": (0.25, {"Non-performing loans to total loans": -1.0}),
    "Profitability": (0.25, {"Return on assets": 1.0, "Return on equity": 1.0}),
    "Liquidity": (0.25, {"Quick assets to assets": 1.0, "Quick assets to client deposits": 1.0}),
    "Interest rate risk": (0.1, {"Net position to 3 months to assets": 1.0}),
    "Foreign exchange risk": (
        0.1,
        {"Open total FX position to Tier 1": "abs", "Open balance sheet FX position to Tier 1": "abs"},
    ),
}
_CZECH_ROWS: Grid = [
    *(
        [name, sign, 1.0, group, _CZECH_SOURCE]
        for group, (_, own) in _TABLE_5.items()
        for name, sign in own.items()
    ),
    ["GDP growth", "exclude"],
    ["Interbank rate", "exclude"],
]


def _nigerian_rows() -> Grid:
    notes = {code: rest for code, *rest in data_table(STABILITY_DATA / "bssi_indicator_notes.csv")}
    return [
        [code, sign, votes, group, "rate", notes[code][0], _ABROAD.get(code), NIGERIAN_SOURCE, notes[code][1]]
        for code, group, votes, _, sign in NIGERIAN_SCHEME
    ]


def _nigerian_groups() -> Grid:
    weights = {group: weight for _, group, _, weight, _ in NIGERIAN_SCHEME}
    return [[name, own, f"{GROUP_MEANINGS[name]} ({NIGERIAN_SOURCE})"] for name, own in weights.items()]


INDICATORS_PART = BookPart(
    "Indicators",
    "each one's sign, weight and group",
    "A row is found by its name or description. Sign: 1 if higher is safer, -1 if riskier, abs if further from zero "
    "is riskier, or exclude. Weights count within a group, by proportion. Kind, rate or level, is for the chained "
    f"index. Pages show the description. The rows on offer are those of {NIGERIAN_STUDY}: the weights are recovered "
    "from their results, and the signs are model-labelled, not theirs. Review those that you use, and clear the rest.",
    INDICATORS,
    required=True,
    header=LIST_HEADER,
    offered=_nigerian_rows(),
    choices={"Sign": _SIGN_CHOICES, "Kind": ("rate", "level")},
)
GROUPS_PART = BookPart(
    "Groups",
    "each one's weight",
    "One row for each group that Indicators names. Only proportions matter, and other rows are ignored.",
    GROUP_WEIGHTS,
    required=True,
    header=("Group", "Weight", "Note"),
    offered=_nigerian_groups(),
)
CZECH_INDICATORS_PART = BookPart(
    "Czech indicators",
    "the Czech index's variables and signs",
    f"Those of Table 5 in {CZECH_STUDY}, found on Czech data by name. The first two that are excluded are drawn "
    "beside the index.",
    CZECH_INDICATORS,
    header=CZECH_HEADER,
    offered=_CZECH_ROWS,
    choices={"Sign": _SIGN_CHOICES},
)
CZECH_WEIGHTS_PART = BookPart(
    "Czech weights",
    "the weights of its partial indicators",
    f"Those of Table 5 in {CZECH_STUDY}.",
    CZECH_WEIGHTS,
    header=("Group", "Weight"),
    offered=[[name, weight] for name, (weight, _) in _TABLE_5.items()],
)
HEAT_PART = BookPart(
    "Heat settings",
    "a heat map of the indicators over time",
    "It needs no further data.",
    blocks=[Group("Heat map", [HEAT_PERIODS])],
)
APPENDICES_PART = BookPart(
    "Appendices",
    "the study's Appendices 2 to 4, as live formulas",
    f"Your figures in the layout of {NIGERIAN_STUDY}. They need no further data.",
    blocks=[Group("Appendices", [APPENDIX_PERIODS])],
)
STABILITY_PARTS = (
    BookPart(
        "Inputs",
        "the method and the bands",
        "Yellow cells are yours to fill in.",
        blocks=[
            identity_group("Periods that end after it are left out. Blank: use all the data.", amounts=False),
            Group("Method", METHOD),
            Group("Bands", BANDS),
            THIS_RUN,
        ],
        required=True,
    ),
    BookPart(
        "Data",
        "your indicators by period",
        "Periods down, and each indicator under its name. Leave a gap blank. For the chained index, type rates in "
        "percentage points (12.5, not 0.125).",
        DATA,
        required=True,
        header=("Period",),
    ),
    INDICATORS_PART,
    GROUPS_PART,
    BookPart(
        "Credit",
        "the credit-to-GDP gap and its buffer guide",
        "Credit to the private non-financial sector over a year's GDP, for every period, from as early as you can.",
        CREDIT,
        [Group("Credit gap", list(GAP_SETTINGS.values()))],
        header=("Period", "Credit to GDP"),
    ),
    BookPart(
        "Crises",
        "shading on the charts, and a test of the warnings",
        "Every banking crisis since your data begin, with its start and end as dates, quarters or years. All other "
        "periods count as calm. Leave the end of a present crisis blank.",
        CRISES,
        [Group("Does it warn?", [WARNING_SIDE, LEAD_YEARS, LEAST_LEAD])],
        header=("Crisis", "Start", "End"),
    ),
    BookPart(
        "Growth",
        "growth-at-risk, on conditions of your choice",
        "Real GDP growth from one period to the next, in any unit, and any further series to condition on. All are "
        "matched by date, and need periods of one length.",
        GROWTH,
        [
            Group(
                "Growth-at-risk",
                [GROWTH_CONDITIONS, GROWTH_COLUMN, GROWTH_LEVEL, GROWTH_HORIZON, GROWTH_HISTORY],
            )
        ],
        header=("Period", "GDP growth"),
    ),
    HEAT_PART,
    BookPart(
        "Czech data",
        "a second index, by the Czech paper's weights",
        "Bank ratios in per cent. Open foreign exchange (FX) positions keep their sign. GDP growth and the interbank "
        "rate are only drawn.",
        CZECH_DATA,
        [Group("Czech index", [CZECH_BASE_PERIODS, CZECH_GAPS])],
        header=("Period", *(row[0] for row in _CZECH_ROWS)),
        needs=(CZECH_INDICATORS_PART, CZECH_WEIGHTS_PART),
    ),
    CZECH_INDICATORS_PART,
    CZECH_WEIGHTS_PART,
    BookPart(
        "Published",
        "published indices to compare with",
        "Head a column with a group's name, or BSSI for the index. Add _cbm for the chained method.",
        PUBLISHED,
        header=("Period", "BSSI"),
    ),
    APPENDICES_PART,
)
STABILITY_FLAGS = [
    own for part in STABILITY_PARTS for own in part.entries if isinstance(own, Setting) and own.key
]
