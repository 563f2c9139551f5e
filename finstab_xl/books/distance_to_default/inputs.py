"""The tables and settings of distance to default, and the sheet that each is on."""

from dataclasses import replace

from finstab_xl.books.kit.declare import BookPart, Group, Setting
from finstab_xl.books.kit.identity import THIS_RUN, identity_group
from finstab_xl.cells.names import CLOSE
from finstab_xl.cells.options import Option
from finstab_xl.cells.values import Cell
from finstab_xl.jobs.importing.dataset import Dataset
from finstab_xl.measures.market.data import LIABILITIES as LIABILITY_HEADINGS
from finstab_xl.measures.market.data import MARKET_VALUE
from finstab_xl.measures.market.firm_headings import FIRM_HEADINGS
from finstab_xl.measures.market.rates import RATE_HEADINGS
from finstab_xl.measures.merton.altman import ALTMAN_MODELS, read_model
from finstab_xl.measures.merton.dated import DATED_OPTIONS
from finstab_xl.measures.merton.dated import LONG_TERM as LONG_TERM_HEADINGS
from finstab_xl.measures.merton.stress import SHOCK_ALIASES, SHOCK_BOUNDS

STUDY = "the NDIC Research Department's Analysing Financial System Stability"
# Two marks among the inputs of earlier formats, which keep their figures as they were.
TO_QUARTER_END, PRICES_ALONE = "finstab_to_quarter_end", "finstab_prices_alone"


def _days_as_typed(cell: Cell) -> Cell:
    """A setting's value must fit in its cell, so the list is only checked here."""
    DATED_OPTIONS["skip_days"].read(cell)
    return cell


EARLIER = Setting.date(
    "first_date",
    "Earlier date",
    "Sectors and Charts compare with it, and Summary if no earlier run is logged. "
    "Blank for that run's date, or else the quarter end before.",
)
WINDOW = Setting.of(DATED_OPTIONS, "window", "Returns in the window")
BARRIER = Setting.of(DATED_OPTIONS, "barrier", "Default barrier")
BETWEEN_REPORTS = Setting.of(DATED_OPTIONS, "between_reports", "Liabilities between reports")
MIN_RETURNS = Setting.of(DATED_OPTIONS, "min_returns", "Fewest returns for a result", default=60)
SKIP_DAYS = Setting(
    "skip_days", "Days to skip", replace(DATED_OPTIONS["skip_days"], read=_days_as_typed), "skip_days"
)
_MODEL = [
    Setting.of(DATED_OPTIONS, "horizon", "Horizon, years"),
    WINDOW,
    Setting.of(DATED_OPTIONS, "method", "Method of fitting"),
    Setting.of(DATED_OPTIONS, "drift", "Growth of assets"),
    BARRIER,
    SKIP_DAYS,
    Setting.of(DATED_OPTIONS, "window_debt", "Debt within the window"),
]
_DATA_RULES = [
    BETWEEN_REPORTS,
    Setting.of(DATED_OPTIONS, "reporting_lag", "Days until a report is known", aliases=("lag_days",)),
    Setting.of(DATED_OPTIONS, "max_report_age", "Days for which a report is used", aliases=("max_age_days",)),
    MIN_RETURNS,
    Setting.of(DATED_OPTIONS, "max_stale", "Rows until a price is stale"),
    Setting.of(DATED_OPTIONS, "periods_per_year", "Rows in a year", default=None),
]
MODEL_SETTINGS = [*_MODEL, *_DATA_RULES]
ALTMAN_MODEL = Setting(
    "altman_model",
    "Model",
    Option(
        "public",
        "public is Z, with equity at market value. private is Z' and non_manufacturing Z'', with book equity.",
        read_model,
        words=tuple(ALTMAN_MODELS),
    ),
)

MARKET_VALUES = Dataset("market_values", "Market values", "panel", fields=MARKET_VALUE)
LIABILITIES = Dataset(
    "liabilities", "Liabilities", "panel", fields=LIABILITY_HEADINGS, firms_of="market_values"
)
RATE = Dataset("rate", "Rate", "series", fields=RATE_HEADINGS, is_rate=True)
FIRMS = Dataset("firms", "Firms", "table", ["firm"], ["name", "sector"], FIRM_HEADINGS, key="firm")
SHARE_PRICES = Dataset("share_prices", "Share prices", "panel", fields=CLOSE, firms_of="market_values")
LONG_TERM = Dataset(
    "long_term", "Long-term liabilities", "panel", fields=LONG_TERM_HEADINGS, firms_of="market_values"
)
RATINGS = Dataset(
    "ratings",
    "Ratings",
    "table",
    ["rating", "from_pd"],
    (),
    {"from_pd": ["from_a_pd_of", "from", "pd"]},
    "rating",
)
SHOCKS = Dataset("shocks", "Shocks", "table", ["applies_to"], list(SHOCK_BOUNDS), SHOCK_ALIASES)
EXPOSURES = Dataset("exposures", "Exposures", "block")
AMOUNTS = ("working_capital", "retained_earnings", "ebit", "equity", "total_liabilities", "total_assets")
ACCOUNTS = Dataset(
    "accounts", "Accounts", "table", ["firm", "period", *AMOUNTS], ["sales"], {"period": ["date"]}
)

_BY_FIRM = "Dates down and firms across, or a table of date, firm and"
_SHOCKS = BookPart(
    "Shocks",
    "a stress test",
    "Name a firm, a sector or All. Share price, asset volatility and liabilities change by that share (-0.3 is a fall "
    "of 30%), and the rate by that much (0.02 adds two points). Rows that reach the same firm compound. A rate shock "
    "alone moves little, so pair it with a fall in prices.",
    SHOCKS,
)
PARTS = (
    BookPart(
        "Inputs",
        "the dates and the model",
        "Type in the yellow cells, then press Run.",
        blocks=(
            identity_group(
                "Nothing later is used. Blank for the last date of Market values.",
                date_aliases=("second_date",),
            ),
            Group("Comparison", (EARLIER,)),
            Group("Model", _MODEL),
            THIS_RUN,
            Group("Rules for the data", _DATA_RULES, folded=True),
        ),
        required=True,
    ),
    BookPart(
        "Market values",
        "each firm's equity, day by day",
        "Price times shares, with dates down and firms across. Leave a day without a price blank; 0 marks a failure. "
        "With share prices, month ends are enough.",
        MARKET_VALUES,
        required=True,
    ),
    BookPart(
        "Liabilities",
        "each firm's total, by reporting date",
        f"In the unit of the market values. {_BY_FIRM} liabilities.",
        LIABILITIES,
        required=True,
    ),
    BookPart(
        "Rate",
        "the risk-free rate",
        "Yearly, as a fraction, at any dates; each holds until the next. For one rate throughout, give only that.",
        RATE,
        required=True,
        header=("Date", "Rate"),
    ),
    BookPart(
        "Firms",
        "names, sectors, and which firms count",
        "Under firm, each heading of Market values that counts. The pages show the name, if you give one.",
        FIRMS,
    ),
    BookPart(
        "Share prices",
        "volatility without mergers and issues",
        "Adjusted for splits, with dates down and firms across. An index is passed over. A firm or a date without "
        "prices takes its volatility from Market values.",
        SHARE_PRICES,
    ),
    BookPart(
        "Long term",
        "a barrier with half of long-term liabilities",
        f"Liabilities due after a year. To count half, set Default barrier on Inputs. {_BY_FIRM} long_term.",
        LONG_TERM,
    ),
    BookPart(
        "Ratings",
        "a rating for each firm, from your bands",
        "A firm gets the last rating whose starting probability of default it has reached. The first starts at 0.",
        RATINGS,
    ),
    _SHOCKS,
    BookPart(
        "Exposures",
        "losses that pass to lenders under stress",
        "The share of each borrower's liabilities (across) that each lender (down) holds. Name sectors or firms.",
        EXPOSURES,
        header=("Lender",),
        needs=(_SHOCKS,),
    ),
    BookPart(
        "Accounts",
        "Altman's scores of non-financial firms",
        "A row for each firm and period. The period is the accounts' date, or first for the earlier date and second "
        "for the data date.",
        ACCOUNTS,
        (Group("Settings", (ALTMAN_MODEL,)),),
    ),
)
