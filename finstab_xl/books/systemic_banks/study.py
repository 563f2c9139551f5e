"""From the inputs to all that the pages show."""

import datetime as dt
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from typing import Any

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.money import stated_money
from finstab_xl.books.kit.places import as_inputs
from finstab_xl.books.systemic_banks import inputs as declared
from finstab_xl.books.systemic_banks.change import (
    ShortfallChange,
    kept_shortfalls,
    shortfall_change,
    stated_unit,
)
from finstab_xl.books.systemic_banks.firms import Roster, read_roster
from finstab_xl.books.systemic_banks.interbank import InterbankStudy, interbank_study, uses_interbank
from finstab_xl.books.systemic_banks.market import (
    MARKET_PLACES,
    MarketStudy,
    assess_history,
    read_market_study,
    report_market_findings,
    uses_market,
)
from finstab_xl.books.systemic_banks.older import has_spillovers, network_date
from finstab_xl.books.systemic_banks.scheme import SchemeStudy, scheme_study
from finstab_xl.books.systemic_banks.spillovers import (
    ConnectednessStudy,
    CovarStudy,
    connectedness_study,
    covar_study,
    named_firms,
)
from finstab_xl.books.systemic_banks.supervisory import (
    ScoreBaseline,
    ScoreStudy,
    designation_of,
    ranked_months,
    score_baseline,
    score_study,
)
from finstab_xl.cells.values import Cell, Grid
from finstab_xl.errors import Missing
from finstab_xl.layout import look


@dataclass(eq=False)
class SystemicStudy:
    """A part that is not used, or has an error, is None. `ranked` are the months of the paper's Tables 2 and 3.

    `headline` is Summary's answer, once that is drawn.
    """

    roster: Roster = field(default_factory=Roster)
    market: MarketStudy | None = None
    change: ShortfallChange | None = None
    covar: CovarStudy | None = None
    connectedness: ConnectednessStudy | None = None
    scores: ScoreStudy | None = None
    earlier_scores: ScoreBaseline | None = None
    ranked: list[dt.date] = field(default_factory=list)
    classes: list[dict[str, Any]] = field(default_factory=list)
    interbank: InterbankStudy | None = None
    scheme: SchemeStudy | None = None
    headline: str = ""

    @property
    def results(self) -> dict[str, Any]:
        if self.market:
            window = {"covar_window": self.covar.window} if self.covar else {}
            return self.market.figures | (self.change.figures if self.change else {}) | window
        found: dict[str, Any] = {}
        if self.scores:
            first = self.scores.now[0]
            found |= {"date": first["date"], "top_bank": first["bank"], "top_score": first["score"]}
            found["top_scores"] = self.scores.held
        if self.interbank:
            worst = self.interbank.failures[0]
            found |= {"worst_failure": worst["bank"], "further_failures": int(worst["further_failures"])}
            found["further_loss"] = float(worst["further_loss"])
        if self.scheme:
            first = self.scheme.banks[0]
            found |= {"scheme": self.scheme.scheme, "scheme_top_bank": first["bank"]}
            found["scheme_top_score"] = float(first["score"])
        return found

    @property
    def facts(self) -> dict[str, Cell]:
        if not self.market:
            return {}
        dates = self.market.dates
        return {
            "Dates": f"{len(dates)}, from {dates[0]} to {dates[-1]}",
            "Method": self.market.settings.method,
        }


def _log_figures(context: Context, study: SystemicStudy) -> dict[str, tuple[Cell, str]]:
    figures: dict[str, tuple[Cell, str]] = {}
    if market := study.market:
        srisk = market.now.srisk
        figures |= {
            "Total shortfall": (market.total, look.amount_format(market.total)),
            "Unit": (stated_unit(context.inputs), "text"),
            "Banks short": (int((srisk > 0).sum()), "0"),
            "Banks with a result": (int((srisk == srisk).sum()), "0"),
            "Method": (market.settings.method, "General"),
        }
    elif study.scores:
        figures["Top banks' scores"] = study.scores.held, look.PERCENT
    elif study.interbank:
        loss = float(study.interbank.failures[0]["further_loss"])
        figures["Loss from the worst failure"] = loss, look.amount_format(loss)
    elif study.scheme:
        figures["Highest score"] = float(study.scheme.banks[0]["score"]), look.COUNT
    else:
        figures["Own figures only"] = "yes", "General"
    return figures


def _add_other_parts(context: Context, study: SystemicStudy) -> None:
    """An error stops the run only in the part that would lead Summary."""
    inputs = context.inputs

    def part(what: str) -> AbstractContextManager[None]:
        return context.optional(what) if study.market or study.scores or study.interbank else nullcontext()

    if inputs.in_use(declared.INDICATORS):
        with part("the supervisory score"):
            study.scores = score_study(inputs, study.market)
    if uses_interbank(inputs):
        with part("contagion"):
            study.interbank = interbank_study(context)
    if inputs.in_use(declared.SCHEME_INDICATORS):
        with part("the scheme's score"):
            study.scheme = scheme_study(inputs)


def _add_market_parts(context: Context, study: SystemicStudy, market: MarketStudy) -> None:
    inputs = context.inputs
    study.change = shortfall_change(context, market)
    if declared.DESIGNATION in inputs.parts:
        with context.optional("the ranking by month"):
            ranked = ranked_months(inputs, market)
            for date in ranked:
                market.at(date)
            study.ranked = ranked
    if study.scores and study.ranked:
        with context.optional("the designation"):
            study.classes = designation_of(inputs, market, study.scores)
    earlier = study.change and not study.change.run and study.change.date
    report_market_findings(market, [*study.ranked, *([earlier] if earlier else [])])
    if not has_spillovers(inputs):
        return
    with context.optional("connectedness"):
        named, date = named_firms(inputs, market), network_date(inputs, market.date, market.dates[-1])
        study.connectedness = connectedness_study(inputs, market, named, date, context.stage(0.45, 0.6))
    with context.optional("Delta CoVaR"):
        study.covar = covar_study(inputs, market, context.stage(0.6, 0.95))


def systemic_study(context: Context) -> SystemicStudy:
    inputs, study = context.inputs, SystemicStudy()
    if not any(inputs.in_use(table) for table in inputs.book.tables if table is not declared.FIRMS):
        raise Missing(
            "found no data; press Import data for market data, supervisory indicators, interbank "
            "loans or a scheme's indicators",
            declared.PRICES.name,
        )
    with as_inputs(MARKET_PLACES):
        market = study.market = read_market_study(inputs) if uses_market(inputs) else None
        study.roster = (
            market.roster if market else read_roster(inputs, None, inputs[declared.SRISK_SETTINGS["k"]])
        )
        units = [*market.data.liabilities.units, *market.data.market_values.units] if market else []
        context.money = stated_money(inputs, "Amounts", units)
        if market:
            assess_history(market, context.stage(0, 0.45))
            context.money = context.money.fitted(
                market.total or float(max(abs(own) for own in market.now.srisk if own == own))
            )
        _add_other_parts(context, study)
        kept: dict[str, Grid] = kept_shortfalls(inputs, market) if market else {}
        date = market.date if market else study.scores.dates[0] if study.scores else None
        context.enter(_log_figures(context, study), date, kept | (study.scores.kept if study.scores else {}))
        if market:
            _add_market_parts(context, study, market)
        elif study.scores:
            study.earlier_scores = score_baseline(context, study.scores)
    return study
