"""From the inputs to all that the pages show."""

import datetime as dt
from dataclasses import dataclass
from typing import Any

from finstab_xl.books.distance_to_default import inputs as declared
from finstab_xl.books.distance_to_default.altman import AltmanRow, read_altman_accounts
from finstab_xl.books.distance_to_default.change import (
    DistanceMove,
    distance_results,
    move_between,
    move_since_run,
)
from finstab_xl.books.distance_to_default.doubts import DrivingDoubt, driving_doubt
from finstab_xl.books.distance_to_default.findings import report_readings
from finstab_xl.books.distance_to_default.market import ARGUMENT_INPUTS, ListedMarket, read_listed_market
from finstab_xl.books.distance_to_default.ratings import RatingBands, read_rating_bands
from finstab_xl.books.distance_to_default.readings import (
    MertonReading,
    merton_history,
    merton_reading,
)
from finstab_xl.books.distance_to_default.stress import StressedFirms, stressed_firms
from finstab_xl.books.kit.calls import figure_or_blank
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.identity import DATA_DATE, UNIT
from finstab_xl.books.kit.money import stated_money
from finstab_xl.books.kit.places import as_inputs
from finstab_xl.books.kit.words import in_a_list, percent_in_words, sentences
from finstab_xl.cells.values import Cell
from finstab_xl.errors import Missing, OutOfRange
from finstab_xl.layout import look
from finstab_xl.measures.market.status import BAD_DATA
from finstab_xl.measures.merton.comparison import quarter_end_before
from finstab_xl.measures.merton.flags import FLAG_WORDS
from finstab_xl.notices import note, warn

_HARD_TO_READ = 1e8


@dataclass(eq=False)
class DistanceStudy:
    """`history` ends with the data date. `earlier` is the reading of `earlier_date`, if that has one.

    A part that is not used, or has an error, is None.
    """

    market: ListedMarket
    history: list[MertonReading]
    earlier_date: dt.date
    doubt: DrivingDoubt | None
    earlier: MertonReading | None = None
    move: DistanceMove | None = None
    ratings: RatingBands | None = None
    stress: StressedFirms | None = None
    altman: list[AltmanRow] | None = None

    @property
    def now(self) -> MertonReading:
        return self.history[-1]

    @property
    def sectors(self) -> list[str]:
        return self.now.sectors["sector"][:-1]

    @property
    def rival_run(self) -> str:
        """The baseline, if it is another run of the data date. Nothing has then risen or fallen."""
        move = self.move
        return f"run {move.run.number}" if move and move.run and move.date == self.now.date else ""

    @property
    def lowest(self) -> MertonReading:
        """The date of the system's shortest distance."""
        return min(
            (own for own in self.history if own.system["firms"]), key=lambda own: own.system["weighted_dd"]
        )

    @property
    def headline(self) -> str:
        system, lowest, doubt = self.now.system, self.lowest, self.doubt
        doubtful = in_a_list([self.market.names[at] for at in doubt.firms]) if doubt else ""
        return sentences(
            f"At {self.now.date} the system's asset-weighted distance to default is {system['weighted_dd']:.2f}, over "
            f"{system['firms']} of {len(self.market.names)} firms.",
            f"Its lowest was {lowest.system['weighted_dd']:.2f}, at {lowest.date}.",
            "Volatility is that of the share prices." if self.now.priced else "",
            f"Without the doubtful fit of {doubtful}, the distance is {doubt.dd:.2f} and the expected loss "
            f"{percent_in_words(doubt.share)} lower."
            if doubt
            else "",
        )

    @property
    def results(self) -> dict[str, Any]:
        return {
            "date": self.now.date.isoformat(),
            "quarters": len(self.history),
            **{name: figure_or_blank(value) for name, value in self.now.system.items() if name != "sector"},
            "lowest_weighted_dd": self.lowest.system["weighted_dd"],
            "lowest_date": self.lowest.date.isoformat(),
        }

    @property
    def facts(self) -> dict[str, Cell]:
        return {"Dates": f"{len(self.history)}, from {self.history[0].date} to {self.now.date}"}


def _log_figures(system: dict[str, Any]) -> dict[str, tuple[Cell, str]]:
    loss = system["expected_loss"]
    return {
        "Weighted DD": (system["weighted_dd"], "0.00"),
        "Weighted PD": (system["weighted_pd"], look.PERCENT),
        "Expected loss": (loss, look.amount_format(loss) if loss < _HARD_TO_READ else "0.00E+00"),
        "Firms counted": (system["firms"], look.COUNT),
        "Firms left out": (system["left_out"], look.COUNT),
    }


def _no_result(reading: MertonReading) -> Missing:
    """With the cause that most firms share."""
    statuses = reading.statuses
    flag = max(statuses.flags, key=statuses.flags.count)
    cause, words = statuses.causes[statuses.flags.index(flag)], FLAG_WORDS[flag]
    if cause and flag == BAD_DATA:
        return Missing(
            f"no firm has a result at {reading.date}. {cause.cause}", cause.argument, cause.row, cause.column
        )
    return Missing(f"no firm has a result at {reading.date}: {words.text}", words.source)


def _history(context: Context, market: ListedMarket) -> list[MertonReading]:
    """It ends at a date with a result."""
    inputs = context.inputs
    final = None if declared.TO_QUARTER_END in inputs.cells else inputs[DATA_DATE] or market.listed.last_date
    history = merton_history(market, final, context.stage(0.05, 0.9))
    while not final and history[1:] and not history[-1].system["firms"]:
        history.pop()
    if not history:
        raise Missing("found no quarter end with market values and a rate", declared.MARKET_VALUES.name)
    if not history[-1].system["firms"]:
        raise _no_result(history[-1])
    if market.listed.priced and not history[-1].priced:
        warn(
            f"the share prices do not cover the window up to {history[-1].date}, so market values give the "
            "volatility; add the missing days",
            declared.SHARE_PRICES.name,
        )
    return history


def _earlier(context: Context, study: DistanceStudy) -> MertonReading | None:
    date, known = study.earlier_date, {own.date: own for own in study.history}
    try:
        if date >= study.now.date:
            raise OutOfRange(f"found {date}, expected a date before {study.now.date}")
        reading = known.get(date) or merton_reading(date, study.market)
        if not reading.system["firms"]:
            raise _no_result(reading)
    except (Missing, OutOfRange) as failure:
        tell = warn if context.inputs.given(declared.EARLIER) else note
        tell(f"nothing is compared with it: {failure.cause}", declared.EARLIER.name)
        return None
    return reading


def distance_study(context: Context) -> DistanceStudy:
    inputs = context.inputs
    for failure in inputs.errors():
        if failure.argument != declared.ALTMAN_MODEL.name:
            raise failure
    market = read_listed_market(context)
    money = stated_money(inputs, "Market values", market.listed.data.market_values.units)
    ratings = accounts = None
    if inputs.in_use(declared.RATINGS):
        with context.optional("each firm's rating"):
            ratings = read_rating_bands(inputs)
    if inputs.in_use(declared.ACCOUNTS):
        with context.optional("Altman"):
            accounts = read_altman_accounts(inputs, market)

    with as_inputs(ARGUMENT_INPUTS):
        history = _history(context, market)
        report_readings(market.names, history)
    now = history[-1]
    if money.power is None and not inputs.given(UNIT) and now.system["assets"] > _HARD_TO_READ:
        note("enter the unit, so that the pages can scale their amounts", UNIT.name)
    context.money = money.fitted(now.system["expected_loss"])
    context.enter(_log_figures(now.system), now.date, distance_results(context, market, now))
    move = move_since_run(context, market)
    logged = move.date if move and move.date and move.date < now.date else None
    earlier_date = inputs[declared.EARLIER] or logged or quarter_end_before(now.date)
    study = DistanceStudy(market, history, earlier_date, driving_doubt(now), ratings=ratings)
    study.earlier = _earlier(context, study)
    study.move = move or (move_between(market, study.earlier, now) if study.earlier else None)
    if accounts:
        with context.optional("Altman"):
            study.altman = accounts.scores(earlier_date, now.date)
    if inputs.in_use(declared.SHOCKS):
        with context.optional("the stress test"):
            study.stress = stressed_firms(inputs, market, now)
    elif inputs.in_use(declared.EXPOSURES):
        warn("exposures pass on only the losses of a stress test; fill in Shocks", declared.EXPOSURES.name)
    return study
