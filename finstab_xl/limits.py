"""Sizes past which work is refused at once. Each lies well above real use."""

from finstab_xl.errors import OutOfRange

BANKS = 20_000
DRAWS = 100_000_000
# Banks times draws. A cell has the lower bound because the spreadsheet is frozen while it calculates.
BANK_DRAWS = 100_000_000_000
BANK_DRAWS_IN_CELL = 2_000_000_000
# Its thirteen cases share their draws, and cost about four times as much as one.
SENSITIVITY_BANK_DRAWS_IN_CELL = BANK_DRAWS_IN_CELL // 4

# The fund's simulated future. Paths times years sets the memory; times banks, the time.
FUND_PATHS = 2_000_000
FUND_PATH_YEARS = 20_000_000
FUND_STEPS = 50_000_000_000
FUND_STEPS_IN_CELL = 1_000_000_000
COVERAGE_LIMITS = 1_000
# Coverage limits times size bands.
COVERAGE_BANDS = 5_000_000
SCORECARD_ROWS = 500

CRISIS_PATHS = 10_000_000
CRISIS_HORIZON = 756
# Paths times horizon times firms, the market counted as five firms for what it costs.
CRISIS_STEPS = 20_000_000_000
CRISIS_STEPS_IN_CELL = 2_000_000_000
# One GARCH and DCC fit for each firm at each date, and the returns in all of them.
CRISIS_FITS_IN_CELL = 2_000
CRISIS_RETURNS_IN_CELL = 2_500_000

BAND_DRAWS = 100_000
# Draws times the larger of periods and indicators sets the memory; times periods and groups, the time.
BAND_PERIOD_DRAWS = 50_000_000
BAND_GROUP_DRAWS = 1_000_000_000

# Counts of failures: the years in one history, the banks in one year, and the chances in one call.
FAILURE_YEARS = 500
COUNTED_BANKS = 10_000_000
TAIL_CHANCES = 100_000
# The target's range takes up to ten simulations.
RANGE_BANK_DRAWS_IN_CELL = BANK_DRAWS_IN_CELL // 5

# Early warning: the rows of a series, the series scored at once, and the periods of a lead.
SIGNAL_ROWS = 1_000_000
SIGNAL_SERIES = 1_000
SIGNAL_LEAD = 1_000
GROWTH_PERIODS = 5_000
GROWTH_CONDITIONS = 20
GROWTH_LEVELS = 25
# One quantile regression for each real-time period.
GROWTH_FITS = 1_000

LOGIT_RATIOS = 50
# Rows times ratios squared, times 4 for stepwise selection and 10 for Firth's correction.
LOGIT_WORK = 100_000_000

# Firms times periods in one fit of assets to market values.
KMV_VALUES = 5_000_000
# Where every pair has a figure: correlations, exposures and principal components.
PAIRED_SERIES = 2_000
SECTORS = 1_000
# Dates in one table of SRISK or of scores.
ASSESSMENT_DATES = 600

NETWORK_BANKS = 2_000
# First failures times banks, summed over the rounds. It shows only as the work goes on.
DEBTRANK_WORK = 1_000_000_000

# A table of shocks or flows, the scenarios in a workbook, and the length of a run on the banks.
SCENARIO_ROWS = 2_000
SCENARIOS = 50
RUN_DAYS = 366

# Firms times days in one call for Delta CoVaR.
COVAR_RETURNS = 5_000_000
COVAR_STATES = 20
# A vector autoregression: its lags and horizon, series times lags, and rows times that.
VAR_LAGS = 50
VAR_HORIZON = 250
VAR_SLOPES = 1_000
VAR_VALUES = 10_000_000

# Excel has failed to take longer arrays from xlwings.
RESULT_ROWS = 65_535
RESULT_CELLS = 5_000_000
UNPACKED_BYTES = 500 * 2**20
# From A1 to a sheet's last value, without long runs of blank rows and columns. All are held in memory.
FILE_CELLS = 20_000_000


def require(found: int, limit: int, what: str, argument: str | None = None, advice: str = "") -> None:
    """Refuse a size past its limit, and name both."""
    if found > limit:
        raise OutOfRange(f"found {found:,} {what}; the limit is {limit:,}{advice and '. '}{advice}", argument)
