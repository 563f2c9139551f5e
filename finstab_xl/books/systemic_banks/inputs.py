"""The workbook's parts, tables and settings."""

import datetime as dt
from functools import partial

from finstab_xl import limits
from finstab_xl.books.kit.declare import BookPart, Group, Matrix, Setting
from finstab_xl.books.kit.identity import THIS_RUN, identity_group
from finstab_xl.books.kit.words import capitalised
from finstab_xl.cells import options as option
from finstab_xl.cells.dates import to_date
from finstab_xl.cells.names import CLOSE
from finstab_xl.cells.numbers import FRACTION, NON_NEGATIVE, POSITIVE, Bounds, whole
from finstab_xl.cells.options import Option
from finstab_xl.cells.values import Grid
from finstab_xl.errors import BadValue
from finstab_xl.jobs.importing.dataset import Dataset
from finstab_xl.layout import look
from finstab_xl.measures.market import data as market
from finstab_xl.measures.network import inputs as network
from finstab_xl.measures.network.totals import BALANCE
from finstab_xl.measures.systemic.firm_list import FIRM_ALIASES
from finstab_xl.measures.systemic.indicator_names import ALIASES, OWN_SCHEME, SCHEME_ALIASES, other_scheme
from finstab_xl.measures.systemic.spillovers import SPILLOVER_OPTIONS
from finstab_xl.measures.systemic.srisk import SRISK_OPTIONS
from finstab_xl.models.network.contagion import METHODS
from finstab_xl.models.systemic.dsib import CATEGORIES, WEIGHTS
from finstab_xl.models.systemic.schemes import BASIS_POINTS, SCHEMES

PAPER = "NDIC Research Department, Measuring and Managing Systemic Risk in the Nigerian Banking System"
SCHEME_TITLES = {"eba": "EBA", "basel": "Basel", "basel_2013": "Basel 2013"}
SCHEME_COLUMNS = tuple(dict.fromkeys(name for scheme in SCHEME_TITLES for name in SCHEMES[scheme].weights))
SCHEME_CATEGORIES = tuple(dict.fromkeys(name for scheme in SCHEMES.values() for name in scheme.categories))
# What each table of ranks shows, and the `output` of DSIB_RANKS that gives it.
VIEWS = {"ranks": "ranks", "shares": "shares", "beta and value": "market"}
ALL_VIEWS, FROM_TOTALS, OWN_SHOCKS, OF_GDP = "all", "totals", "each bank's own", "share of GDP"
_AMOUNT = "#,##0.0"


def indicator_title(name: str) -> str:
    return capitalised(name.replace("_", " ").replace("otc", "OTC"))


def refuse_a_schemes_table(grid: Grid) -> None:
    if other := other_scheme(grid, OWN_SCHEME):
        cure = f"switch the scheme: import them as {SCHEME_INDICATORS.title}, and choose {other}"
        raise BadValue(f"found the columns of the scheme {other}; {cure}", INDICATORS.name)


def refuse_the_papers_table(grid: Grid, scheme: str = "eba") -> None:
    if other_scheme(grid, scheme) == OWN_SCHEME:
        cure = f"switch the scheme: import them as {INDICATORS.title}"
        raise BadValue(
            f"found the paper's six indicators, not Basel's or the EBA's; {cure}", SCHEME_INDICATORS.name
        )


PRICES = Dataset("prices", "Share prices", "panel", fields=CLOSE, firms_of="market_values")
INDEX = Dataset("share_index", "Market index", "series", fields=CLOSE, firms_of="market_values")
MARKET_VALUES = Dataset("market_values", "Market values", "panel", fields=market.MARKET_VALUE)
LIABILITIES = Dataset("liabilities", "Liabilities", "panel", fields=market.LIABILITIES)
MARKET = (PRICES, INDEX, MARKET_VALUES, LIABILITIES)
FIRMS = Dataset(
    "firms", "Names and sectors", "table", ("firm",), ("name", "sector", "k"), FIRM_ALIASES, "firm"
)
INDICATORS = Dataset(
    "indicators",
    "Supervisory indicators",
    "table",
    ("date", "bank"),
    tuple(WEIGHTS),
    ALIASES,
    "bank",
    screen=refuse_a_schemes_table,
)
INTERBANK_BANKS = Dataset(
    "interbank_banks",
    "Interbank banks",
    "table",
    ("bank", "capital"),
    (*network.TOTALS, "external_assets", "shock", "external_liabilities", "weight"),
    network.ALIASES,
    "bank",
)
LOANS = Dataset(
    "interbank_loans", "Interbank loans", "table", ("lender", "borrower", "amount"), (), network.ALIASES
)
SCHEME_INDICATORS = Dataset(
    "scheme_indicators",
    "Basel or EBA indicators",
    "table",
    ("bank",),
    SCHEME_COLUMNS,
    SCHEME_ALIASES,
    "bank",
    screen=refuse_the_papers_table,
)
OWN_RETURNS = Dataset(
    "own_days", "Own returns", "table", ("market",), aliases={"market": ("index",)}, open_ended=True
)
OWN_MES = Dataset("own_banks", "Own MES", "table", ("bank", "mes", "liabilities", "market_value"), key="bank")

_SRISK_LABELS = {
    "method": "Method for the loss in a crisis",
    "k": "Required capital ratio",
    "lag_days": "Days until a report is known",
    "net_separate_accounts": "Separate accounts to net",
    "skip_days": "Days to skip",
    "window": "Days in the window",
    "level": "Share of days in the tail",
    "threshold": "Fall that makes a tail day",
    "min_tail_days": "Fewest tail days",
    "factor": "Crisis factor",
    "fall": "Market fall in a crisis",
    "max_age_days": "Days for which a report holds",
    "surplus": "Banks with a surplus",
    "fit_window": "Days to fit",
    "horizon": "Days in a crisis",
    "paths": "Simulated paths",
    "seed": "Seed",
}
_USUAL = 5
SRISK_SETTINGS = {
    key: Setting.of(SRISK_OPTIONS, key, words, f"option_{key}") for key, words in _SRISK_LABELS.items()
}
ALSO_SIMULATED = Setting(
    "range_simulated",
    "Simulate for the range too",
    option.flag(False, "The range across methods has MES and beta. This adds the simulation, which is slow."),
)
_first_day: partial[dt.date] = partial(to_date, first=True)
HISTORY_FROM = Setting(
    "history_from",
    "Run history from",
    Option(None, "Blank for the first month with a full window.", _first_day),
    form=look.DATE,
)
HISTORY_TO = Setting.date("history_to", "Run history to", "Blank for the data date.")

NETWORK_FIRMS = Setting.text(
    "network_firms",
    "Firms in connectedness",
    "Headings in Prices, or names on Firms, with commas or semicolons between. Blank for the largest.",
)
_spillover = partial(Setting.of, SPILLOVER_OPTIONS)
NETWORK_BANKS = _spillover("network_banks", "Number of firms in it")
NETWORK_BY = _spillover("network_by", "Largest firms by")
COVAR_WINDOW = _spillover("covar_window", "Delta CoVaR: days")
SPILLOVER_SETTINGS = (
    NETWORK_BANKS,
    NETWORK_BY,
    _spillover("network_window", "Connectedness: days"),
    _spillover("lags", "Connectedness: lags"),
    _spillover(
        "horizon", "Connectedness: days ahead", "network_horizon", aliases=("spillover_options.horizon",)
    ),
    _spillover("method", "Connectedness: shocks", "network_method", aliases=("spillover_options.method",)),
    _spillover("covar_level", "Delta CoVaR: quantile"),
    COVAR_WINDOW,
)

MONTHS = Setting.number(
    "months",
    "Months ranked",
    10,
    whole(1, limits.ASSESSMENT_DATES),
    "The data date and the month ends before it.",
)
TOP = Setting.number(
    "top_rank",
    "Top rank",
    8,
    whole(1, 10_000),
    "Designated: at this rank or better, both ways, in every month.",
    key="top",
)
WATCH = Setting(
    "watch_rank",
    "Watch rank",
    option.number(
        12, whole(1, 20_000), "Watch list: ever in the top, or always at this rank or better both ways."
    ),
    "watch",
)
VIEW = Setting.choice(
    "view", "Tables by month", (ALL_VIEWS, *VIEWS), "Which of the paper's Tables 2 and 3 to draw."
)
_MEASURED = {column: name for name, columns in CATEGORIES.items() for column in columns}
WEIGHT_SETTINGS = tuple(
    Setting.number(
        f"weight_{name}",
        indicator_title(name),
        weight,
        NON_NEGATIVE,
        f"Measures {_MEASURED[column]}.",
        key=name,
        aliases=ALIASES[name],
        form=look.TYPED_PERCENT,
    )
    for column, (name, weight) in enumerate(WEIGHTS.items())
)

COST_BASIS = Setting.choice(
    "cost_basis", "Cost given as", ("amount", OF_GDP), "An amount, or a share of GDP."
)
COST = Setting.number("cost_amount", "Amount", None, NON_NEGATIVE, "In the unit on Inputs.", form=_AMOUNT)
GDP = Setting.number("cost_gdp", "GDP", None, NON_NEGATIVE, "In the unit on Inputs.", form=_AMOUNT)
COST_SHARE = Setting.number(
    "cost_share", "Share of GDP", 0.0681, FRACTION, "The default is the paper's, which cites 3.2% to 50%."
)

NETWORK_SOURCE = Setting.choice(
    "network_source",
    "Network from",
    ("loans", FROM_TOTALS),
    "The sheet Interbank loans, if it is filled; or an estimate from each bank's totals.",
)
NETWORK_BALANCE = Setting("network_balance", "If the totals differ", BALANCE, "balance")
CONTAGION_METHOD = Setting.choice(
    "contagion_method",
    "Method",
    METHODS,
    "Only failed banks pass on losses (cascade), or all pass them on in proportion (DebtRank).",
)
CONTAGION_LGD = Setting.number(
    "contagion_lgd",
    "Loss given default",
    1,
    FRACTION,
    "The share of a loan that is lost when its borrower fails.",
)
FIRST_FAILURE = Setting.text("first_failure", "Trace the failure of", "A bank below. Blank for the worst.")
SHOCK_SOURCE = Setting.choice(
    "shock_source", "Shock", ("one for all", OWN_SHOCKS), "The share in the next row, or the column shock."
)
SHOCK = Setting.number(
    "clearing_shock", "Share of external assets lost", 0.06, FRACTION, "A scenario: replace it with yours."
)
ALPHA = Setting.number(
    "clearing_alpha",
    "Outside assets realised",
    1,
    FRACTION,
    "The share of them that a bank in default realises.",
)
BETA = Setting.number(
    "clearing_beta",
    "Receipts realised",
    1,
    FRACTION,
    "The share of its receipts from banks that it realises.",
)

SCHEME = Setting.choice(
    "scheme", "Scheme", tuple(SCHEME_TITLES), "The EBA's for O-SIIs, or Basel's for G-SIBs."
)
_POINTS = Bounds("basis points from 0 to 10,000", 0, BASIS_POINTS)
SCHEME_THRESHOLD = Setting.number(
    "scheme_threshold", "Threshold", None, _POINTS, "In basis points, from your own rules."
)
ONE_DENOMINATOR = Setting.number(
    "scheme_denominator",
    "One denominator for all",
    None,
    POSITIVE,
    "Enter 10000 if the indicators are in basis points already. Otherwise leave it blank.",
)
DENOMINATORS = Matrix(
    "scheme_denominators",
    "Denominators",
    list(map(indicator_title, SCHEME_COLUMNS)),
    ("EBA", "Basel"),
    POSITIVE,
    number_format=_AMOUNT,
)
CAPS = Matrix(
    "scheme_caps",
    "Caps",
    list(map(indicator_title, SCHEME_CATEGORIES)),
    ("Basis points",),
    _POINTS,
    number_format="0",
)

_ACROSS = "Dates run down, and banks across."
DESIGNATION = BookPart(
    "Ranking",
    "the rule that designates a bank, and the paper's Tables 1 to 3",
    "The defaults are the paper's, but for the watch rank. A designation needs both market data and Indicators.",
    blocks=[Group("Ranks", [MONTHS, TOP, WATCH, VIEW])],
)
BAILOUT = BookPart(
    "Bailout cost",
    "a cost to split among the banks, and the paper's Table i5",
    "Each bank bears its share of SRISK, or its supervisory score.",
    blocks=[Group("Cost", [COST_BASIS, COST, GDP, COST_SHARE])],
)
_INTERBANK = BookPart(
    "Interbank banks",
    "contagion and clearing",
    "Capital is the loss that a bank can bear. Lending and borrowing are its totals with the other banks, needed if "
    "you have no loans. External assets are all its others, needed for clearing.",
    INTERBANK_BANKS,
    [
        Group("Contagion", [CONTAGION_METHOD, CONTAGION_LGD, FIRST_FAILURE, NETWORK_SOURCE, NETWORK_BALANCE]),
        Group("Clearing", [SHOCK_SOURCE, SHOCK, ALPHA, BETA]),
    ],
    header=("bank", "capital", *network.TOTALS, "external_assets", "shock"),
)
_SCHEME_SETTINGS = BookPart(
    "Scheme settings",
    "the scheme, its denominators and its caps",
    "Denominators are in the unit of the indicators; Basel's are global. Leave all blank for the table's totals. "
    "A blank cap keeps the scheme's, and 10,000 lifts it.",
    blocks=[Group("Scheme", [SCHEME, SCHEME_THRESHOLD, ONE_DENOMINATOR]), DENOMINATORS, CAPS],
)
PARTS = (
    BookPart(
        "Inputs",
        "who, when, and by which method",
        "A blank setting takes its default. The defaults of the method are the paper's, for Nigeria in 2013.",
        blocks=[
            identity_group(
                "The day of the assessment. Blank for the last day of Prices, or else of Indicators."
            ),
            Group(
                "SRISK", [*list(SRISK_SETTINGS.values())[:_USUAL], ALSO_SIMULATED, HISTORY_FROM, HISTORY_TO]
            ),
            Group("Connectedness", [NETWORK_FIRMS, *SPILLOVER_SETTINGS[:2]]),
            THIS_RUN,
            Group("More on SRISK", list(SRISK_SETTINGS.values())[_USUAL:], folded=True),
            Group("More on spillovers", SPILLOVER_SETTINGS[2:], folded=True),
        ],
        required=True,
    ),
    BookPart(
        "Prices",
        "daily closing prices",
        f"{_ACROSS} Adjust for splits. Leave prices blank before a listing, and enter 0 after a failure.",
        PRICES,
        required=True,
    ),
    BookPart(
        "Index",
        "the market's daily level",
        "One row for each day.",
        INDEX,
        required=True,
        header=("Date", "Index"),
    ),
    BookPart(
        "Market values",
        "the market value of equity",
        f"{_ACROSS} Daily or at month ends, in the unit on Inputs.",
        MARKET_VALUES,
        required=True,
    ),
    BookPart(
        "Liabilities",
        "total liabilities",
        f"{_ACROSS} At each quarter or month end, in the unit on Inputs.",
        LIABILITIES,
        required=True,
    ),
    BookPart(
        "Firms",
        "display names, sectors and capital ratios",
        "Spell each firm as in your data. Its name then stands on every page. A blank k takes the ratio on Inputs.",
        FIRMS,
    ),
    BookPart(
        "Indicators",
        "supervisory scores",
        "One row for each bank at each month or quarter end, unlisted banks too. Enter 0 for none: a blank is "
        "missing. An indicator whose weight is 0 needs no column.",
        INDICATORS,
        [Group("Weights", WEIGHT_SETTINGS)],
        header=("date", "bank", *WEIGHTS),
        needs=[DESIGNATION],
    ),
    DESIGNATION,
    BAILOUT,
    _INTERBANK,
    BookPart(
        "Interbank loans",
        "who has lent to whom",
        "One row for each loan; or paste a grid with lenders down and borrowers across.",
        LOANS,
        needs=[_INTERBANK],
    ),
    BookPart(
        "Scheme indicators",
        "Basel's or the EBA's score",
        "One row for each bank, at one date and in one unit. Fill the columns of the scheme on Scheme settings.",
        SCHEME_INDICATORS,
        needs=[_SCHEME_SETTINGS],
    ),
    _SCHEME_SETTINGS,
    BookPart(
        "Own returns",
        "beta and MES from returns that you have",
        "Daily returns as fractions: the market's, then a column for each bank. They feed no other result.",
        OWN_RETURNS,
    ),
    BookPart(
        "Own MES",
        "SRISK from an MES that you have",
        "MES is a daily loss as a positive fraction: enter the paper's -2.5% as 0.025. It feeds no other result.",
        OWN_MES,
    ),
)
