"""From the inputs to all that the pages show."""

from dataclasses import dataclass, field
from functools import cache
from typing import Any

from finstab_xl.arrays import Floats
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.identity import COMPARE_WITH, DATA_DATE
from finstab_xl.books.kit.time_charts import Span
from finstab_xl.books.kit.words import sentences, signed
from finstab_xl.books.stability_index import inputs as declared
from finstab_xl.books.stability_index.change import (
    IndexMove,
    move_since_baseline,
    reading_to_keep,
)
from finstab_xl.books.stability_index.credit import ShownGap, read_shown_gap
from finstab_xl.books.stability_index.growth import GrowthOutlook, growth_outlook
from finstab_xl.books.stability_index.index import (
    CZECH_INDEX,
    MAIN_INDEX,
    ShownIndex,
    chained_variant,
    index_variant,
    period_to_explain,
    random_weight_band,
    read_shown_index,
    real_time_variant,
    warning_limits,
)
from finstab_xl.books.stability_index.published import PublishedDifferences, published_differences
from finstab_xl.books.stability_index.results import (
    as_json_figures,
    credit_gap_results,
    history_results,
    move_results,
    outlook_results,
    reading_results,
    signal_results,
)
from finstab_xl.books.stability_index.signals import WarningRecord, warning_record
from finstab_xl.cells.values import Cell, Grid
from finstab_xl.errors import Missing
from finstab_xl.layout import look
from finstab_xl.measures.indices.named_index import fiscal_ends
from finstab_xl.measures.warning.crisis_list import read_crises
from finstab_xl.measures.warning.timeline import line_up
from finstab_xl.notices import warn

_A_YEAR = 366
_DIFFERENCES = {
    "history": "earlier readings differ",
    "limits": "its warning limits differ",
    "credit_gap": "the credit gap differs",
    "growth_at_risk": "growth-at-risk differs",
}


@dataclass(eq=False)
class StabilityStudy:
    """A part that is not used, or has an error, is None. `chosen` is the period to explain, if the user named one.

    `band` has the weight band's ends and its share below 0 for each period. `heat` is the real-time index.
    `differs` is the first of the `_answers` that the date's official run gave otherwise.
    """

    index: ShownIndex
    limits: tuple[float, float] | None = None
    band: Floats | None = None
    chained: ShownIndex | None = None
    other_signs: ShownIndex | None = None
    move: IndexMove | None = None
    chosen: int | None = None
    crises: list[Span] = field(default_factory=list)
    gap: ShownGap | None = None
    record: WarningRecord | None = None
    heat: ShownIndex | None = None
    growth: GrowthOutlook | None = None
    czech: ShownIndex | None = None
    published: PublishedDifferences | None = None
    differs: str = ""

    @property
    def plus_signs(self) -> bool:
        return bool(self.index.options["signs"] == "plus")

    @property
    def reading(self) -> float:
        return float(self.index.values[self.index.latest])

    def standing(self, value: float) -> str | None:
        """Against the warning band."""
        if self.limits is None or value != value:
            return None
        return "Too low" if value < self.limits[0] else "Too high" if value > self.limits[1] else "Inside"

    @property
    def headline(self) -> str:
        index, reading, names = self.index, self.reading, self.index.periods.names
        side = "at" if not round(reading, 2) else "above" if reading > 0 else "below"
        # With gaps, the index's own average is not quite 0, and a reading may lie between the two.
        if round(index.average, 2) and (side == "at" or reading * (reading - index.average) <= 0):
            side = "near"
        limits = {
            "Too low": " and below its lower warning limit",
            "Too high": " and above its upper warning limit",
            "Inside": f"{' and' if side in ('at', 'near') else ', but'} within its warning limits",
        }.get(self.standing(reading) or "", "")
        return sentences(
            f"In {names[index.latest]} the stability index was {signed(reading, 2)}: {side} its average{limits}.",
            self._move_words,
            f"Gaps in the data leave {names[-1]} without an index." if index.latest < len(names) - 1 else "",
        )

    @property
    def _move_words(self) -> str:
        if (move := self.move) is None:
            return ""
        if move.run and move.since == move.until and not round(move.change, 9):
            other = f", but {_DIFFERENCES[self.differs]}" if self.differs else ""
            return f"It is the same as in run {move.run.number}{other}."
        return f"It {moved_words(move.change)} {self.baseline_words}."

    @property
    def baseline_words(self) -> str:
        assert self.move
        if self.move.run and self.move.since == self.move.until:
            return f"against run {self.move.run.number}"
        return f"since {self.index.periods.names[self.move.since]}"

    @property
    def results(self) -> dict[str, Any]:
        index, chained, czech = self.index, self.chained, self.czech
        results = reading_results(index) | {
            "signs": declared.AS_PUBLISHED if self.plus_signs else declared.ECONOMIC,
            "warning_limits": self.limits,
            "weight_band": None if self.band is None else self.band[index.latest, :2],
            "chained_index": chained and chained.values[index.latest],
            "change": self.move and move_results(index, self.move),
            "history": history_results(index) | {"chained_index": chained and chained.values},
        }
        parts = {
            "credit_gap": self.gap and credit_gap_results(self.gap),
            "signals": self.record and signal_results(self.record),
            "growth_at_risk": self.growth and outlook_results(self.growth),
            "czech_index": czech and reading_results(czech) | {"history": history_results(czech)},
        }
        return dict(as_json_figures(results | {name: own for name, own in parts.items() if own}))

    @property
    def facts(self) -> dict[str, Cell]:
        return {"Periods": len(self.index.values), "Indicators": len(self.index.indicators)}


def moved_words(change: float) -> str:
    return (
        f"{'rose' if change > 0 else 'fell'} by {abs(change):.2f}"
        if round(change, 2)
        else "was little changed"
    )


def stability_study(context: Context) -> StabilityStudy:
    inputs = context.inputs
    if not inputs.filled(declared.DATA):
        raise Missing(
            "found no indicators; press Import data, or type them below the heading", declared.DATA.name
        )
    inputs.options((*declared.METHOD, *declared.BANDS))
    plus = inputs[declared.SIGNS] == declared.AS_PUBLISHED
    index = read_shown_index(
        inputs, MAIN_INDEX, signs="plus" if plus else "listed", unlisted=inputs[declared.UNLISTED_INDICATORS]
    )
    study = StabilityStudy(index)
    with context.optional("the warning band"):
        study.limits = warning_limits(inputs, index)
    with context.optional("the period to explain"):
        study.chosen = period_to_explain(inputs, index)
    with context.optional("the chained index"):
        study.chained = chained_variant(inputs, index)
    with context.optional("the index under the other signs"):
        study.other_signs = index_variant(inputs, index, signs="listed" if plus else "plus")
    if inputs.in_use(declared.CZECH_DATA):
        with context.optional("the Czech index"):
            study.czech = read_shown_index(inputs, CZECH_INDEX)
    if inputs.in_use(declared.PUBLISHED):
        with context.optional("the comparison with published figures"):
            study.published = published_differences(inputs, index, study.chained)
    context.run.progress(0.2)
    _add_early_warning(context, study)
    context.run.progress(0.6)
    with context.optional("the weight band"):
        study.band = random_weight_band(inputs, index)
    date, answers = inputs[DATA_DATE] or index.end, _answers(study)
    context.enter(_log_figures(study), date, reading_to_keep(index) | answers, answers)
    study.move = move_since_baseline(context, index)
    study.differs = "" if inputs[COMPARE_WITH] else context.differing_answer
    return study


def _add_early_warning(context: Context, study: StabilityStudy) -> None:
    inputs = context.inputs

    @cache
    def real_time() -> ShownIndex | None:
        with context.optional("all that needs the real-time index"):
            return real_time_variant(inputs, study.index)
        return None

    if inputs.in_use(declared.CREDIT):
        with context.optional("the credit gap"):
            study.gap = read_shown_gap(inputs)
    if declared.HEAT_PART in inputs.parts:
        with context.optional("the heat map"):
            inputs[declared.HEAT_PERIODS]
            study.heat = real_time()
    if inputs.in_use(declared.CRISES):
        with context.optional("the list of crises"):
            line = line_up(study.index.as_series()) if fiscal_ends(study.index.named.block) else None
            study.crises = read_crises(inputs.grid(declared.CRISES), line)
    if study.crises:
        with context.optional("the test of the warnings"):
            study.record = warning_record(context, real_time(), study.gap)
    if inputs.in_use(declared.GROWTH):
        with context.optional("growth-at-risk"):
            study.growth = growth_outlook(inputs, study.index, real_time, study.gap)
    if inputs[DATA_DATE] is None and (end := study.index.end):
        for table, part in ((declared.CREDIT, study.gap), (declared.GROWTH, study.growth)):
            if part and part.periods.ends and (part.periods.ends[-1] - end).days > _A_YEAR:
                cause = f"this runs to {part.periods.names[-1]}, over a year past the index, and Summary shows both"
                warn(f"{cause}; to leave out later periods, fill in Data date", table.name)


def _answers(study: StabilityStudy) -> dict[str, Grid]:
    """What Summary rests on, beside the latest reading. The last digits vary with the processor."""
    gap, growth = study.gap, study.growth
    figures = {
        "history": study.index.values[study.index.known].tolist(),
        "limits": study.limits,
        "credit_gap": [float(gap.gap[-1])] if gap and gap.has_gap else None,
        "growth_at_risk": [growth.at_risk] if growth else None,
    }
    return {name: [[round(value, 6) + 0.0] for value in own] for name, own in figures.items() if own}


def _log_figures(study: StabilityStudy) -> dict[str, tuple[Cell, str]]:
    index, chained, gap = study.index, study.chained, study.gap
    figures: dict[str, tuple[Cell, str]] = {
        "Index": (study.reading, look.DECIMAL),
        "Period": (index.periods.names[index.latest], "General"),
        "Indicators": (len(index.indicators), look.COUNT),
    }
    if chained and index.latest in chained.known:
        figures["Chained index"] = float(chained.values[index.latest]), "0.0000"
    if gap and gap.has_gap:
        figures["Credit gap"] = float(gap.gap[-1]), "0.0"
    if study.growth:
        figures["Growth at risk"] = study.growth.at_risk, look.DECIMAL
    return figures
