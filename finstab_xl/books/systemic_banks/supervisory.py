"""The supervisory scores by month, and the designation."""

import datetime as dt
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from finstab_xl.books.kit.calls import records
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.history import LoggedRun
from finstab_xl.books.kit.identity import DATA_DATE
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.kit.places import as_inputs
from finstab_xl.books.systemic_banks import inputs as declared
from finstab_xl.books.systemic_banks.change import logged_baseline
from finstab_xl.books.systemic_banks.market import MarketStudy
from finstab_xl.cells.values import Grid, label
from finstab_xl.errors import Missing, Notice, OutOfRange
from finstab_xl.measures.systemic.rankings import class_table, read_results
from finstab_xl.measures.systemic.scores import reporting_dates, scores_by_date
from finstab_xl.measures.systemic.srisk import months_back
from finstab_xl.notices import gathering, report


@dataclass(frozen=True)
class ScoreStudy:
    """`table` is that of DSIB_BANKS at `dates`, the latest first."""

    table: Grid
    dates: list[dt.date]
    top: int
    weights: dict[str, float]

    def at(self, date: dt.date) -> list[dict[str, Any]]:
        """The banks with a score, the highest first."""
        return [
            own for own in records(self.table) if own["date"] == str(date) and isinstance(own["score"], float)
        ]

    @property
    def now(self) -> list[dict[str, Any]]:
        return self.at(self.dates[0])

    def leaders(self, date: dt.date) -> dict[str, float]:
        return {own["bank"]: own["score"] for own in self.at(date) if own["rank"] <= self.top}

    @property
    def held(self) -> float:
        """The scores of the top banks, together."""
        return sum(self.leaders(self.dates[0]).values())

    @property
    def kept(self) -> dict[str, Grid]:
        return {"scores": [[own["bank"], own["score"], own["rank"]] for own in self.now]}


@dataclass(frozen=True)
class ScoreBaseline:
    """The logged `run`, or else the reporting `date` before. `banks` has each one's name, score and rank then."""

    run: LoggedRun | None
    date: dt.date | None
    banks: Grid


def ranked_months(inputs: Inputs, market: MarketStudy) -> list[dt.date]:
    dates, first = months_back(market.date, inputs[declared.MONTHS]), market.data.prices.dates[0].item()
    if dates[-1] <= first:
        raise Missing(
            f"found prices from {first}, too late to rank {dates[-1]}; rank fewer months",
            declared.MONTHS.name,
        )
    return dates


def score_study(inputs: Inputs, market: MarketStudy | None) -> ScoreStudy:
    grid, source, months = inputs.grid(declared.INDICATORS), declared.INDICATORS.name, inputs[declared.MONTHS]
    weights = inputs.options(declared.WEIGHT_SETTINGS)
    lag, age = (inputs[declared.SRISK_SETTINGS[key]] for key in ("lag_days", "max_age_days"))
    if all(weights.values()):
        declared.refuse_a_schemes_table(grid)
    dates = (
        months_back(market.date, months) if market else reporting_dates(grid, inputs[DATA_DATE], months, lag)
    )
    with as_inputs({"weights": declared.WEIGHT_SETTINGS[0].name}), gathering() as problems:
        table = scores_by_date(grid, dates, [list(pair) for pair in weights.items()], lag, age)
    study = ScoreStudy(table, dates, inputs[declared.TOP], weights)
    errors = [own for own in problems if not isinstance(own, Notice)]
    if not study.now:
        raise errors[0]
    # An earlier month without figures only shortens the trend.
    unscored = [own for own in errors if not own.row]
    with as_inputs({"weights": declared.WEIGHT_SETTINGS[0].name}):
        for problem in (own for own in problems if own not in unscored):
            report(problem)
    if unscored:
        report(Notice(f"{unscored[0].cause}; add earlier reports, or rank fewer months", source))
    return study


def score_baseline(context: Context, scores: ScoreStudy) -> ScoreBaseline | None:
    if run := logged_baseline(context):
        with suppress(Missing):
            if kept := run.results().get("scores"):
                return ScoreBaseline(run, run.date, [[label(name), *rest] for name, *rest in kept])
    for date in scores.dates[1:2]:
        if banks := scores.at(date):
            return ScoreBaseline(None, date, [[own["bank"], own["score"], own["rank"]] for own in banks])
    return None


def designation_of(inputs: Inputs, market: MarketStudy, scores: ScoreStudy) -> list[dict[str, Any]]:
    top, watch = inputs[declared.TOP], inputs[declared.WATCH]
    if not inputs.given(declared.WATCH) and declared.WATCH.name in inputs.cells:
        watch = top * 3 // 2
    if watch < top:
        raise OutOfRange(f"found {watch}, expected a rank from the top rank, {top}, on", declared.WATCH.name)
    srisk = market.table(ranked_months(inputs, market))
    with as_inputs(
        {"srisk": declared.PRICES.name, "scores": declared.INDICATORS.name, "top": declared.TOP.name}
    ):
        return records(class_table(read_results(srisk, scores.table, market.options["surplus"]), top, watch))
