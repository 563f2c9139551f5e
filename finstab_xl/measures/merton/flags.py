"""What each word in a column of flags means, and its cure."""

from typing import NamedTuple

from finstab_xl.measures.market import status


class FlagWords(NamedTuple):
    """`meaning` fits one firm or several. `source` is the argument to look at."""

    meaning: str
    cure: str
    source: str = "market_values"

    @property
    def text(self) -> str:
        return f"{self.meaning}; {self.cure}"


NO_PRICES, COLLAPSED = "no prices", "collapsed assets"
WITHOUT_RESULT = {
    "not yet listed": FlagWords("there is no market value up to the date", "add any that are missing"),
    "failed": FlagWords(
        "the market value has fallen to 0, which marks a failure",
        "if a price is only missing, leave it blank",
    ),
    "suspended": FlagWords("there is no recent market value", "add the latest, or raise max_stale"),
    "stale": FlagWords("the market value no longer moves", "add fresh values, or raise max_stale"),
    "short history": FlagWords(
        "the window has too few returns", "add earlier market values, or lower min_returns"
    ),
    "no liabilities": FlagWords(
        "there is no recent report of liabilities above 0", "add one, or raise max_report_age", "liabilities"
    ),
    "no rate": FlagWords("there is no rate for the day of the last market value", "add one", "rate"),
    "not converged": FlagWords("the fit did not converge", "check the figures, or try another method"),
    status.BAD_DATA: FlagWords("a cell cannot be read, or an input lacks the firm", "correct that input"),
}
# The fit raises these, and no screen has a message for them.
OF_THE_FIT = {
    "thinly traded": FlagWords(
        "30% or more of the returns are 0", "this can flatter the distance, so read it with care"
    ),
    "old price": FlagWords(
        "the last day has no market value, so the figures are for an earlier one", "add it if there is one"
    ),
    "partial window": FlagWords(
        "under 80% of the window has returns", "add the missing market values if there are any"
    ),
    "debt noise": FlagWords(
        "changes in liabilities or the rate make over a quarter of the variance of assets",
        "compare with a run in which window_debt is latest",
        "liabilities",
    ),
    "debt growth": FlagWords(
        "growth in debt moves the distance by over 1, through the fitted drift",
        "compare with a run in which window_debt is latest",
        "liabilities",
    ),
}
FLAG_WORDS = {
    **WITHOUT_RESULT,
    **OF_THE_FIT,
    COLLAPSED: FlagWords(
        "implied assets are under three quarters of the debt",
        "nearly worthless shares say little about assets, so report the totals without such firms too",
    ),
    NO_PRICES: FlagWords(
        "share prices are absent, stale or too few, so market values give the volatility",
        "add the prices under the same heading",
        "prices",
    ),
    status.JUMP: FlagWords(
        "one move dwarfs the rest of its year",
        "keep a real crash, correct a slip, and enter the day of a merger or an issue in skip_days",
    ),
    status.REPORT_JUMP: FlagWords(
        "liabilities change four times over between two reports", "look for a slipped digit", "liabilities"
    ),
    status.DOUBTFUL_UNITS: FlagWords(
        "the market value is far out of line with the debt or the share price", "put all amounts in one unit"
    ),
    status.DOUBTFUL_RATE: FlagWords("the rate looks like a percentage", "enter 5% as 0.05", "rate"),
    status.SWAPPED: FlagWords(
        "the liabilities move like shares", "see if they have changed places with the market values"
    ),
    status.NOT_DAILY: FlagWords(
        "the rows are not days", "leave periods_per_year blank, and choose a window to suit"
    ),
    status.OUT_OF_STEP: FlagWords("the figures fit the others far better a day apart", "correct their dates"),
    status.FILLED_WEEKENDS: FlagWords("weekends count as trading days", "delete their rows"),
    status.MIXED_FREQUENCY: FlagWords("the spacing of the dates changes", "use one frequency throughout"),
}
