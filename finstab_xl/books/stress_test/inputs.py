"""The tables and settings of the stress test, and the sheet that each is on."""

from finstab_xl.books.kit.declare import BookPart, Group, Setting
from finstab_xl.books.kit.identity import IDENTITY, THIS_RUN
from finstab_xl.books.stress_test.illustrations import (
    FLOW_HEADER,
    ILLUSTRATED_FLOWS,
    ILLUSTRATED_SHOCKS,
    SHOCK_HEADER,
)
from finstab_xl.cells import options as option
from finstab_xl.cells.numbers import FRACTION
from finstab_xl.jobs.importing.dataset import Dataset
from finstab_xl.layout import look
from finstab_xl.measures.fund.payout import PAYOUT_OPTIONS
from finstab_xl.measures.network import inputs as network
from finstab_xl.measures.stress import start
from finstab_xl.measures.stress.banks import BANK_ALIASES
from finstab_xl.measures.stress.liquidity import DAY_BOUNDS, DAYS
from finstab_xl.measures.stress.scenarios import FLOW_RATES, SCENARIO_ALIASES, SHOCK_COLUMNS, SHOCK_LABELS
from finstab_xl.measures.stress.soundness import RATIO_OPTIONS

MAIN_SCENARIO = Setting.text(
    "main_scenario",
    "Scenario on Summary",
    "Its name on Scenarios. Blank for the one that needs most capital; your own come before illustrations.",
)
CAPITAL_COLUMN = Setting.of(start.START_OPTIONS, "capital_column", "Column of capital")
MINIMUM = Setting.number(
    "minimum_ratio",
    "Minimum ratio",
    start.MINIMUM,
    FRACTION,
    "The least capital over risk-weighted assets. A column own_minimum on Banks gives a bank its own.",
    key="minimum",
)
LEVERAGE_MINIMUM = Setting.of(start.START_OPTIONS, "leverage_minimum", "Minimum leverage ratio")
RELIEF = Setting.of(start.START_OPTIONS, "relief", "Relief on the denominator")
START_SETTINGS = (CAPITAL_COLUMN, LEVERAGE_MINIMUM, RELIEF)
FAILS_BELOW = Setting.number(
    "fails_below",
    "A bank fails below",
    0.02,
    FRACTION,
    "Capital over assets. Only such a bank goes to the fund. O'Keefe and Ufier (2016) take 2%.",
)
INCOME_MONTHS = Setting.of(RATIO_OPTIONS, "months", "Months of net income", "income_months")

FUND = Setting.of(PAYOUT_OPTIONS, "fund", "Today's fund", "todays_fund", default=None, form=look.AMOUNT)
LEVY = Setting.of(PAYOUT_OPTIONS, "levy", "Levy in a crisis", form=look.AMOUNT)
CREDIT_LINE = Setting.of(PAYOUT_OPTIONS, "credit_line", "Credit lines", form=look.AMOUNT)
ASSUMED_LGD = Setting.of(PAYOUT_OPTIONS, "assumed_lgd", "Loss given failure (LGD)")
UNINSURED_COLUMN = Setting.text(
    "uninsured_column",
    "Column of uninsured deposits",
    "Only if Banks has no insured_deposits. Those are then total deposits less this column.",
)
_RECOVERED = {
    "risk": "risk assets",
    "investments": "investments",
    "physical": "physical assets",
    "cash": "cash",
}
_LOSS_SETTINGS = (
    Setting.of(PAYOUT_OPTIONS, "claim_rate", "Insured deposits claimed"),
    *(
        Setting.of(PAYOUT_OPTIONS, f"recovery_{key}", f"Recovery on {name}")
        for key, name in _RECOVERED.items()
    ),
)
FUND_SETTINGS = (FUND, LEVY, CREDIT_LINE, ASSUMED_LGD, *_LOSS_SETTINGS)
FLAGS = (MINIMUM, *START_SETTINGS, *FUND_SETTINGS)

RUN_DAYS = Setting.number("run_days", "Days of the run", DAYS, DAY_BOUNDS, "Usually 5 or 30.")
ILLIQUID_FAIL = Setting(
    "illiquid_fail",
    "Running out of cash is failure",
    option.flag(
        False, "With yes, such a bank also goes to the fund. With no, the central bank is taken to lend."
    ),
)
INTERBANK_LGD = Setting.number(
    "interbank_lgd",
    "Loss given default",
    1,
    FRACTION,
    "The share of a loan that is lost when its borrower fails.",
)

BANKS = Dataset(
    "banks",
    "Banks",
    "table",
    ["bank"],
    ["rwa", "assets"],
    BANK_ALIASES,
    "bank",
    open_ended=True,
    keeps_headings=True,
)
SHOCKS = Dataset("shocks", "Scenarios", "table", SHOCK_COLUMNS, SHOCK_LABELS, SCENARIO_ALIASES, totals=False)
FLOWS = Dataset(
    "flows", "Bank run", "table", ["column"], ["scenario", *FLOW_RATES], SCENARIO_ALIASES, totals=False
)
LOANS = Dataset(
    "interbank_loans", "Interbank loans", "table", ("lender", "borrower", "amount"), (), network.ALIASES
)

_SHOCKED = dict.fromkeys(row[SHOCK_HEADER.index("column")] for row in ILLUSTRATED_SHOCKS)
PARTS = (
    BookPart(
        "Inputs",
        "the minimum and the fund",
        "Type in the yellow cells, then press Run.",
        blocks=(
            IDENTITY,
            Group("The test", (MAIN_SCENARIO, CAPITAL_COLUMN, MINIMUM, LEVERAGE_MINIMUM, FAILS_BELOW)),
            Group("The deposit fund", (FUND, LEVY, CREDIT_LINE, ASSUMED_LGD, UNINSURED_COLUMN)),
            THIS_RUN,
            Group("Further settings", (INCOME_MONTHS, RELIEF, *_LOSS_SETTINGS), folded=True),
        ),
        required=True,
    ),
    BookPart(
        "Banks",
        "a row for each bank",
        "It needs capital, and rwa or assets. Add, rename or delete the other columns to suit your scenarios. The "
        "fund's payout needs insured_deposits. Type 0 for none: a blank amount leaves the bank out, and a blank rwa "
        "means leverage.",
        BANKS,
        required=True,
        header=("bank", "capital", "rwa", "assets", "total_deposits", "insured_deposits", "cash", *_SHOCKED),
    ),
    BookPart(
        "Scenarios",
        "what is lost, and on what",
        "Each row names a column of Banks and the share of it that is lost; a negative rate is a gain. Rows with one "
        "scenario's name add up. The illustrations are invented: edit and rename them, or delete them.",
        SHOCKS,
        required=True,
        header=SHOCK_HEADER,
        offered=ILLUSTRATED_SHOCKS,
    ),
    BookPart(
        "Bank run",
        "the days that each bank's cash lasts",
        "Each day, that share of what is left of a column is withdrawn (outflow) or turned into cash (inflow), less "
        "any haircut. A run goes with the scenario of its name, or with all if none is named. The illustration is "
        "invented.",
        FLOWS,
        (Group("Settings", (RUN_DAYS, ILLIQUID_FAIL)),),
        header=FLOW_HEADER,
        offered=ILLUSTRATED_FLOWS,
    ),
    BookPart(
        "Interbank loans",
        "losses that failed banks pass to their lenders",
        "A row for each loan, with the banks named as on Banks, and in the same unit.",
        LOANS,
        (Group("Settings", (INTERBANK_LGD,)),),
    ),
)
