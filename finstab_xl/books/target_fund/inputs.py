"""The target fund's tables and settings, and the sheet that each is on."""

from finstab_xl.books.kit.declare import BookPart, Group, Matrix, Setting
from finstab_xl.books.kit.identity import IDENTITY, THIS_RUN
from finstab_xl.cells.numbers import (
    CORRELATION,
    FRACTION,
    NON_NEGATIVE,
    OPEN_FRACTION,
    whole,
)
from finstab_xl.jobs.importing.dataset import Dataset
from finstab_xl.layout import look
from finstab_xl.measures.failure.logit import FIT_OPTIONS as LOGIT_OPTIONS
from finstab_xl.measures.failure.ratings import RATING_OPTIONS
from finstab_xl.measures.fund.banks import ALIASES, DEFAULT_CONFIDENCE, FUND_OPTIONS, OPTIONAL_COLUMNS
from finstab_xl.measures.fund.cases import PUBLISHED_STATES, RECOVERIES, STATES
from finstab_xl.measures.fund.coverage import BAND_ALIASES, BAND_COLUMNS, COVERAGE_OPTIONS
from finstab_xl.measures.fund.failure_history import FIT_OPTIONS
from finstab_xl.measures.fund.path import PATH_OPTIONS
from finstab_xl.measures.fund.premiums import PREMIUM_OPTIONS
from finstab_xl.measures.fund.recovery import RECOVERY_OPTIONS
from finstab_xl.measures.fund.risk import OUTLOOK_OPTIONS
from finstab_xl.measures.fund.scorecard import SCORECARD_COLUMNS
from finstab_xl.measures.macro.component import PCA_OPTIONS
from finstab_xl.models.failure import published

STUDY = "O'Keefe and Ufier (2016)"
ALL_FAILURES, CREDIT_FAILURES = "all failures", "credit failures"
HORIZON_HEADINGS = ("1 year", "2 years", "3 years")
ASSET_CLASSES = ("Risk assets", "Physical assets", "Investments")
RECOVERY_LABELS = {
    key: f"Recovery on {name.lower()}" for key, name in zip(RECOVERIES, ASSET_CLASSES, strict=True)
}
_YEAR, _YEARS = whole(1800, 2200), whole(1, 200)
_AMOUNT = "#,##0.00"


def _year(name: str, label: str, help: str, default: int | None = None) -> Setting:
    return Setting(name, label, Setting.number(name, label, default, _YEAR, help).option)


# Inputs

FUND = Setting.of(FUND_OPTIONS, "fund", "Today's fund", "todays_fund", form=_AMOUNT)
PREMIUM = Setting.number(
    "premium_rate",
    "Premium",
    None,
    FRACTION,
    "Yearly, over the deposits that pay. Under a scorecard, its base rate.",
    aliases=("base_rate",),
)
BASIS = Setting.choice(
    "target_basis",
    "State the target over",
    ("total deposits", "insured deposits"),
    "The amount is the same either way.",
)
CONFIDENCE = Setting.number(
    "confidence", "Confidence", DEFAULT_CONFIDENCE, OPEN_FRACTION, "The chance that the fund covers the loss."
)
HORIZON = Setting.number("horizon", "Horizon, years", 1, whole(1, 3), "1, 2 or 3.")
PD = Setting.number(
    "pd",
    "Chance that a bank fails (PD)",
    None,
    FRACTION,
    "Over the horizon, such as 1%. Blank for the state's, at first Nigeria's in 2014.",
)
PD_COVERS = Setting.choice(
    "pd_covers",
    "The PD covers",
    (ALL_FAILURES, CREDIT_FAILURES),
    "A PD from counted failures covers all. To credit failures the model adds those of liquidity and contagion.",
    blank=True,
)
RHO = Setting.number(
    "rho",
    "Asset correlation",
    None,
    CORRELATION,
    "How far banks fail together, such as 0.3. Blank for the state's.",
    form="0.00##",
)
ASSUMED_LGD = Setting.of(FUND_OPTIONS, "assumed_lgd", "Loss given failure (LGD)")
STATE = Setting.choice(
    "state",
    "State of the economy",
    STATES,
    "It gives the PD, correlation and recoveries that you leave blank.",
)
STATE_FIGURES = Setting.choice(
    "state_figures",
    "Figures of the states",
    ("typed", "calibrated", "counted"),
    "typed: the part States, or the study's. counted: from Failures or Failure list. "
    "calibrated: from the lettered parts.",
)
OWN_RECOVERIES = [
    Setting.of(
        FUND_OPTIONS, key, label, default=None, help=f"{FUND_OPTIONS[key].help} Blank for the state's."
    )
    for key, label in RECOVERY_LABELS.items()
]
_LOSSES = [
    *OWN_RECOVERIES,
    Setting.of(FUND_OPTIONS, "recovery_cash", "Recovery on cash"),
    Setting.of(FUND_OPTIONS, "claim_rate", "Share of insured deposits claimed"),
]
OTHER_FAILURES = [
    Setting.of(FUND_OPTIONS, "liquidity_band", "Band of liquidity failures", form="0.00"),
    Setting.of(FUND_OPTIONS, "systemic", "Systemic failures"),
    Setting.of(FUND_OPTIONS, "freeze_trigger", "Trigger of an interbank freeze"),
    Setting.of(FUND_OPTIONS, "freeze_dependence", "Borrowing that fails in a freeze"),
]
_SIMULATION = [
    Setting.of(FUND_OPTIONS, "per_bank", "Banks' own PD and correlation", default=True),
    Setting.of(FUND_OPTIONS, "factor_mean", "Mean of the common factor"),
    Setting.of(FUND_OPTIONS, "factor_sd", "Spread of the common factor"),
    Setting.of(FUND_OPTIONS, "copula_df", "Student t copula"),
    Setting.of(FUND_OPTIONS, "sampling", "Sampling"),
    Setting.of(FUND_OPTIONS, "draws", "Draws", form=look.COUNT),
    Setting.of(FUND_OPTIONS, "seed", "Seed", form="0"),
]
FUND_SETTINGS = [FUND, ASSUMED_LGD, *_LOSSES, *OTHER_FAILURES, *_SIMULATION]

BANKS = Dataset(
    "banks", "Banks", "table", ("total_deposits", "insured_deposits"), OPTIONAL_COLUMNS, ALIASES, "bank"
)

# The fund's future

ASSESSED = Setting.of(
    PATH_OPTIONS, "assessment_base", "Deposits that pay", aliases=("score_options.assessment_base",)
)
TARGET_YEAR = Setting.of(PATH_OPTIONS, "target_year", "Years in which to reach the target")
INVENTED_FUTURE = [
    Setting.of(PATH_OPTIONS, "deposit_growth", "Deposit growth"),
    Setting.of(PATH_OPTIONS, "investment_return", "Investment return"),
    Setting.of(PATH_OPTIONS, "cost_ratio", "Operating costs"),
    Setting.of(PATH_OPTIONS, "remitted_share", "Share remitted"),
]
PLAN_SETTINGS = [
    TARGET_YEAR,
    ASSESSED,
    Setting.of(PATH_OPTIONS, "premium", "Kind of premium", "premium_kind"),
    *INVENTED_FUTURE,
    Setting.of(PATH_OPTIONS, "surplus", "Surplus that is shared", "shared_surplus"),
]
OWN_TARGET = Setting.number(
    "own_target",
    "Your own target",
    None,
    FRACTION,
    "Over total deposits, for the fund's future. Blank for the run's.",
)
OWN_LOSS = Setting.number(
    "own_loss",
    "Your own yearly loss",
    None,
    FRACTION,
    "Over total deposits, for Fund path. Blank for the expected loss.",
)
OUTLOOK_SETTINGS = [
    Setting.of(OUTLOOK_OPTIONS, "years", "Years ahead", "years_ahead"),
    Setting.of(OUTLOOK_OPTIONS, "persistence", "Clustering of bad years", form="0.00"),
    Setting.of(OUTLOOK_OPTIONS, "failed_deposits", "A failed bank's deposits"),
    Setting.of(
        OUTLOOK_OPTIONS, "draws", "Paths", "future_paths", aliases=("risk_options.draws",), form=look.COUNT
    ),
]

# The range

RANGED = {"pd": "PD", "rho": "Asset correlation", "lgd": "Loss given failure", **RECOVERY_LABELS}
RANGE_ENDS = [
    Setting(
        f"{key}_{end}", f"{label}, {end}", own.option, f"{key}_{end}", form=RHO.form if key == "rho" else ""
    )
    for key, label in RANGED.items()
    for end, word in (("low", "lowest"), ("high", "highest"))
    for own in [
        Setting.number(
            "", "", None, CORRELATION if key == "rho" else FRACTION, f"The {word} believable value."
        )
    ]
]
ASSUMED_ERROR = Setting.number(
    "assumed_error",
    "Error assumed otherwise",
    0.25,
    FRACTION,
    "Either way, as a share of a figure that has no range here or from data. 0% for none.",
)

# The states, and their calibration

STATE_PD = Matrix(
    "state_pd", "PD over", STATES, HORIZON_HEADINGS, FRACTION, [own[:3] for own in PUBLISHED_STATES]
)
STATE_RHO = Matrix(
    "state_rho",
    "Asset correlation",
    STATES,
    ("Correlation",),
    CORRELATION,
    [own[3:4] for own in PUBLISHED_STATES],
    "0.0000",
)
STATE_RECOVERY = Matrix(
    "state_recovery", "Recovery on", STATES, ASSET_CLASSES, FRACTION, [own[4:] for own in PUBLISHED_STATES]
)
FAILURE_RATES = Matrix(
    "failure_rates",
    "Calibrated PD (Table 1F), over",
    STATES,
    HORIZON_HEADINGS,
    FRACTION,
    published.CUMULATIVE_RATES,
)

COUNTS = Dataset(
    "failure_counts",
    "Yearly counts of failures",
    "table",
    ("year", "banks"),
    ("failures",),
    {"banks": ("opening_banks",)},
)
FIT_FROM = _year("fit_from", "Fit from", "A year. Blank for the first.")
FIT_TO = _year("fit_to", "Fit to", "Blank for the last. Include a crisis.")
STATE_SPAN = Setting.of(FIT_OPTIONS, "state_years", "Years in a state", "state_span")

_LIST_ALIASES = {
    "failed_on": ("date", "failure_date", "fail_date", "faildate", "closing_date", "closed", "year"),
    "loss": ("estimated_loss", "cost", "losses"),
    "deposits": ("total_deposits", "qbfdep"),
    "kind": ("restype",),
}
FAILURE_LIST = Dataset(
    "failure_list",
    "List of failures",
    "table",
    ("failed_on",),
    ("kind", "deposits", "insured_deposits", "loss"),
    _LIST_ALIASES,
)
LIST_FROM = _year("list_from", "Use failures from", "A year. Blank for the first that is listed.")
LIST_TO = _year(
    "list_to",
    "Use failures to",
    "Blank for the last that is listed. Later years without a failure count only if you say so here.",
)
LIST_BANKS = Setting.number(
    "list_banks",
    "Banks open in a year",
    None,
    whole(1, 10**7),
    "For the PD, if the part Failures does not give them year by year.",
)
LIST_ASSISTED = Setting.choice(
    "list_assisted", "Count assisted banks", ("no", "yes"), "Rows whose kind is assistance."
)
LIST_AVERAGE = Setting.choice(
    "list_average",
    "Average of the losses",
    ("mean", "pooled"),
    "mean counts each failure once; pooled weighs it by its deposits.",
)

SHARE_RETURNS = Dataset("share_returns", "Share returns", "panel", fields=("return", "returns"))
MARKET_RETURNS = Dataset("market_returns", "Market returns", "series", fields=("return", "returns"))
MACRO = Dataset("macro_data", "Macroeconomic series", "periods")
PCA_SETTINGS = [
    Setting.of(PCA_OPTIONS, "anchor", "Anchor", "macro_anchor"),
    Setting.of(PCA_OPTIONS, "anchor_sign", "Anchor's sign", "macro_anchor_sign"),
    Setting.of(PCA_OPTIONS, "gaps", "Gaps", "macro_gaps"),
]
CURRENT_YEARS = Setting.number("current_years", "Current, years", 2, _YEARS, "The study takes two.")
CYCLE_YEARS = Setting.number(
    "cycle_years", "Cycle, years", 7, _YEARS, "The study takes seven: its longest cycle."
)
CRISIS_FROM = _year("crisis_from", "Crisis from", "Blank: the first year below the break.")
CRISIS_TO = _year("crisis_to", "Crisis to", "Blank: the last year below the break.")

_RATIOS = tuple(term for term in published.LOGIT if term != "intercept")
RATIOS = Dataset(
    "rating_ratios", "Ratings and ratios", "table", (), ("rating", *_RATIOS), key="bank", open_ended=True
)
RATING_STATE = Setting.choice(
    "rating_state", "State of the rates", ("through the cycle", "current", "crisis"), "For the PD by rating."
)
RATING_SCALE = Setting.of(RATING_OPTIONS, "scale", "Scale", "rating_scale")
LOGIT_MODEL = Setting.choice(
    "logit_model", "Logit", ("study", "own"), "Table 2F, or your own from the part F History."
)
FAILURE_HISTORY = Dataset(
    "failure_history",
    "History of failures",
    "table",
    ("failed",),
    ("bank", "year", *_RATIOS),
    open_ended=True,
)
LOGIT_SETTINGS = [
    Setting.of(
        LOGIT_OPTIONS, "method", "Method of the fit", "logit_method", aliases=("logit_options.method",)
    ),
    Setting.of(LOGIT_OPTIONS, "stepwise", "Stepwise", default=True),
    Setting.of(LOGIT_OPTIONS, "p_enter", "p-value to enter", form="0.00#"),
    Setting.of(LOGIT_OPTIONS, "p_remove", "p-value to leave", form="0.00#"),
]

_CLOSED = {"closed": ("date", "closure_date"), "book_value": ("book",), "recovered": ("recoveries",)}
_DEPOSITS = {"total": ("total_deposits", "deposits"), "insured": ("insured_deposits",)}
RISK_CLOSURES = Dataset(
    "risk_closures", "Risk assets at closure", "table", tuple(_CLOSED), (), _CLOSED, "bank"
)
INVESTMENT_CLOSURES = Dataset(
    "investment_closures", "Investments at closure", "table", tuple(_CLOSED)[1:], (), _CLOSED, "bank"
)
CLOSURE_DEPOSITS = Dataset(
    "closure_deposits", "Deposits at closure", "table", tuple(_DEPOSITS), ("type",), _DEPOSITS, "bank"
)
PROCEEDS = Dataset(
    "closure_proceeds",
    "Recoveries by class",
    "table",
    ("risk_assets", "physical_assets", "investments"),
    key="bank",
)
RECOVERY_FROM = _year("recovery_from", "Crisis closures from", "A year. The study takes 2000.", 2000)
RECOVERY_TO = _year("recovery_to", "Crisis closures to", "The study's crisis ends in 2009.", 2009)
RECOVERY_MAX = Setting.of(
    RECOVERY_OPTIONS, "max_rate", "Highest believable rate", "recovery_max", default=1.0
)
PHYSICAL_RATE = Setting.number(
    "physical_rate", "Physical assets, through the cycle", 0.8, FRACTION, "The study's assumption."
)
RECOVERY_AVERAGE = Setting.choice(
    "recovery_average", "Average", ("mean", "pooled"), "pooled weighs by book value."
)

LOSS_HISTORY = Dataset("loss_history", "Yearly losses", "table", ("year", "loss_ratio"))
LDA_CONFIDENCE = Setting.number(
    "lda_confidence",
    "Confidence from past losses",
    DEFAULT_CONFIDENCE,
    OPEN_FRACTION,
    "Of covering a year's loss.",
)

# Policy

SCORECARD = Dataset("scorecard", "Scorecard", "table", ("indicator",), SCORECARD_COLUMNS)
PREMIUM_SOURCE = Setting.choice(
    "premium_source",
    "Banks pay by",
    ("scorecard", "rate"),
    "rate sets the scorecard aside, and charges every bank the premium on Inputs.",
)
SCORING_SETTINGS = [
    Setting.of(PREMIUM_OPTIONS, "method", "Method of scoring", "scoring_method"),
    Setting.of(PREMIUM_OPTIONS, "edge", "Edge that a band includes", "band_edge"),
    Setting.of(PREMIUM_OPTIONS, "missing", "A bank with no value", "missing_score"),
    Setting.of(PREMIUM_OPTIONS, "max_add_on", "Highest add-on"),
    Setting.of(PREMIUM_OPTIONS, "total", "Amount to raise", "amount_to_raise", form=_AMOUNT),
    Setting.of(PREMIUM_OPTIONS, "min_weight", "Lowest risk weight"),
    Setting.of(PREMIUM_OPTIONS, "max_weight", "Highest risk weight"),
]
# On no sheet: the scorecard of format 2 had a rate and a base of its own.
FORMER_BASE_RATE = Setting.number("base_rate", "Base rate", None, FRACTION, "")
FORMER_SCORED_BASE = Setting.of(PREMIUM_OPTIONS, "assessment_base", "Deposits that pay", "scored_base")

SIZE_BANDS = Dataset("size_bands", "Depositors' size bands", "table", BAND_COLUMNS, ("bank",), BAND_ALIASES)
COVERAGE_LIMITS = Matrix(
    "coverage_limits",
    "Candidate limits",
    ("In the unit of up_to",),
    tuple(f"Limit {at}" for at in range(1, 9)),
    NON_NEGATIVE,
    (),
    look.COUNT,
)
AMOUNT_UNIT = Setting.of(
    COVERAGE_OPTIONS,
    "amount_unit",
    "What 1 in amount stands for",
    default=None,
    form=look.COUNT,
    help="Blank if up_to is in single units of the currency, and amount in the workbook's unit.",
)
DEPOSITOR_UNIT = Setting.of(
    COVERAGE_OPTIONS, "depositor_unit", "What 1 in depositors stands for", form=look.COUNT
)

_CLOSURES = "One row for each closed bank."
PARTS = (
    BookPart(
        "Inputs",
        "what the run assumes",
        "Fill in the yellow cells. Type a percentage with its sign, such as 1%.",
        blocks=(
            IDENTITY,
            Group("The fund and its target", (FUND, PREMIUM, BASIS, CONFIDENCE, HORIZON)),
            Group("The risk", (PD, PD_COVERS, RHO, ASSUMED_LGD)),
            THIS_RUN,
            Group("States of the economy", (STATE, STATE_FIGURES), folded=True),
            Group("Recoveries", _LOSSES, folded=True),
            Group("Other failures than of credit", OTHER_FAILURES, folded=True),
            Group("Simulation", _SIMULATION, folded=True),
        ),
        required=True,
    ),
    BookPart(
        "Banks",
        "deposits, and the loss if each fails",
        "Each bank needs its total and insured deposits. For its loss give lgd (loss over insured deposits), or cash, "
        "risk_assets, investments and physical_assets, or one figure for all on Inputs. You may add pd, rho, add_on, "
        "total_assets with interbank_borrowing, and a scorecard's indicators. Only the first rows are printed.",
        BANKS,
        required=True,
        header=("bank", "total_deposits", "insured_deposits", "lgd"),
    ),
    BookPart(
        "Premium",
        "assumptions on the fund's future",
        "Without this sheet, deposits do not grow and the fund has no income or costs. "
        "The premium itself is on Inputs.",
        blocks=(
            Group("The plan", [*PLAN_SETTINGS, OWN_TARGET, OWN_LOSS]),
            Group("The simulated future", OUTLOOK_SETTINGS),
        ),
    ),
    BookPart(
        "Uncertainty",
        "how far the inputs could be off",
        "A range that you leave blank comes from Failures, Failure list or the closures, or else is assumed.",
        blocks=(
            Group("Ranges around the figures in use", RANGE_ENDS),
            Group("Figures without a range", (ASSUMED_ERROR,)),
        ),
    ),
    BookPart(
        "Failures",
        "PD and correlation from yearly counts",
        "Give every year, with the banks open at its start and 0 for no failures; or leave failures to Failure list. "
        "To simulate with the fit, set Figures of the states to counted on Inputs.",
        COUNTS,
        (Group("Settings", (FIT_FROM, FIT_TO, STATE_SPAN)),),
    ),
    BookPart(
        "Failure list",
        "counts and losses from past failures",
        "One row for each failure, as in the FDIC's list. Loss over insured deposits, or else over deposits, gives the "
        "loss given failure where Banks and Inputs have none.",
        FAILURE_LIST,
        (Group("Settings", (LIST_FROM, LIST_TO, LIST_BANKS, LIST_ASSISTED, LIST_AVERAGE)),),
        header=("failed_on", "kind", "deposits", "loss"),
    ),
    BookPart(
        "Scorecard",
        "a premium by each bank's risk",
        "An indicator is the heading of a column on Banks. Give each band from and to (one may be blank), or a finding "
        "under equals. Then give its add_on, or for risk weights its score from 0 (safest) to 100.",
        SCORECARD,
        (Group("Settings", (PREMIUM_SOURCE, *SCORING_SETTINGS)),),
    ),
    BookPart(
        "Size bands",
        "the target under other coverage limits",
        "Depositors by the size of their balance. Leave up_to blank in the top band. "
        "Give amounts in the unit of Banks. "
        "Name the bank in every row, or in none for the whole system.",
        SIZE_BANDS,
        (COVERAGE_LIMITS, Group("Units", (AMOUNT_UNIT, DEPOSITOR_UNIT))),
        header=("bank", *BAND_COLUMNS),
    ),
    BookPart(
        "States",
        "your own three states of the economy",
        f"They start as those of {STUDY} for Nigeria in 2014. PDs are cumulative. "
        "The last block serves if the figures are calibrated.",
        blocks=(STATE_PD, STATE_RHO, STATE_RECOVERY, FAILURE_RATES),
    ),
    BookPart(
        "B Returns",
        "correlation from share returns",
        "Returns as fractions: dates down, one bank to a column. It needs E Macro for the years.",
        SHARE_RETURNS,
        header=("date",),
    ),
    BookPart(
        "B Market",
        "each bank's correlation with the market",
        "The market's returns as fractions, for the dates of B Returns.",
        MARKET_RETURNS,
        header=("date", "Market"),
    ),
    BookPart(
        "E Macro",
        "the years of each state of the economy",
        "Macroeconomic series, each in any unit: years down and series across.",
        MACRO,
        (Group("Settings", (*PCA_SETTINGS, CURRENT_YEARS, CYCLE_YEARS, CRISIS_FROM, CRISIS_TO)),),
        header=("year",),
    ),
    BookPart(
        "F Ratings",
        "each bank's PD from its rating or ratios",
        "The study's logit takes ratios as fractions of total assets.",
        RATIOS,
        (Group("Settings", (RATING_STATE, RATING_SCALE, LOGIT_MODEL)),),
    ),
    BookPart(
        "F History",
        "a logit fitted to your own failures",
        "One row for each bank and year: its ratios at the year's end, and failed = 1 if it failed in the next year. "
        "The study counts capital and reserves under 2% of assets as failure.",
        FAILURE_HISTORY,
        (Group("Settings", LOGIT_SETTINGS),),
        header=("bank", "year", "failed", *_RATIOS),
    ),
    BookPart(
        "G Risk assets",
        "recoveries on loans of closed banks",
        f"{_CLOSURES} Recoveries are net of expenses.",
        RISK_CLOSURES,
        (Group("Settings", (RECOVERY_FROM, RECOVERY_TO, RECOVERY_MAX, PHYSICAL_RATE, RECOVERY_AVERAGE)),),
    ),
    BookPart(
        "G Investments",
        "recoveries on their investments",
        f"{_CLOSURES} Recoveries are net of expenses.",
        INVESTMENT_CLOSURES,
    ),
    BookPart(
        "G Deposits",
        "their insured share of deposits",
        f"{_CLOSURES} The type merchant is also shown apart.",
        CLOSURE_DEPOSITS,
    ),
    BookPart(
        "G Proceeds", "where their recoveries came from", f"{_CLOSURES} Enter 0 for no recovery.", PROCEEDS
    ),
    BookPart(
        "Losses",
        "a second opinion, from past losses",
        "Yearly losses over total deposits. Give every year, with 0 for a year without loss.",
        LOSS_HISTORY,
        (Group("Settings", (LDA_CONFIDENCE,)),),
    ),
)
