"""Whether the index, its indicators and the credit gap warned of the listed crises."""

from dataclasses import dataclass, field

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.identity import DATA_DATE
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.kit.words import count_of, in_a_list
from finstab_xl.books.stability_index.credit import ShownGap
from finstab_xl.books.stability_index.findings import at_inputs
from finstab_xl.books.stability_index.index import ShownIndex
from finstab_xl.books.stability_index.inputs import CRISES, LEAD_YEARS, LEAST_LEAD, WARNING_SIDE
from finstab_xl.errors import OutOfRange
from finstab_xl.measures.warning.crisis_list import MarkedPeriods, mark_periods
from finstab_xl.measures.warning.signals import ENOUGH_CRISES, TOO_FEW, Scored
from finstab_xl.measures.warning.timeline import PeriodSeries
from finstab_xl.notices import warn

REAL_TIME_INDEX, CREDIT_GAP_SERIES = "Real-time index", "Credit gap"


@dataclass
class WarningRecord:
    """A series that has nothing to score has None. `states` says how each period of the index counts."""

    main: dict[str, Scored | None] = field(default_factory=dict)
    indicators: list[tuple[str, Scored | None]] = field(default_factory=list)
    states: list[str] = field(default_factory=list)

    @property
    def scored(self) -> dict[str, Scored]:
        return {name: own for name, own in self.main.items() if own}


def _marked(inputs: Inputs, series: PeriodSeries, direction: str) -> MarkedPeriods:
    options = inputs.options((LEAD_YEARS, LEAST_LEAD)) | {"direction": direction, "to": inputs[DATA_DATE]}
    with at_inputs({"options": LEAD_YEARS.name}):
        return mark_periods(series, inputs.grid(CRISES), options)


def warning_record(context: Context, real_time: ShownIndex | None, gap: ShownGap | None) -> WarningRecord:
    inputs, record = context.inputs, WarningRecord()
    if (least := inputs[LEAST_LEAD]) > (lead := inputs[LEAD_YEARS]):
        raise OutOfRange(f"found {least:g}, expected at most the lead, {lead:g}", LEAST_LEAD.name)
    if real_time and real_time.known:
        with context.optional("the test of the index"):
            marked = _marked(inputs, real_time.as_series(with_scores=True), inputs[WARNING_SIDE])
            record.main[REAL_TIME_INDEX], *others = marked.results
            record.indicators = list(zip(real_time.indicators, others, strict=True))
            record.states = [marked.states[at] for at in marked.line.places[0].tolist()]
    if gap and gap.has_gap:
        with context.optional("the test of the credit gap"):
            (record.main[CREDIT_GAP_SERIES],) = _marked(inputs, gap.series, "high").results
    if unscored := [f"the {name.lower()}" for name, own in record.main.items() if own is None]:
        cause = f"found no figures of {in_a_list(unscored)} both before a crisis and in calm periods"
        warn(f"{cause}; check the dates of the crises, or shorten the lead", CRISES.name)
    few = [
        f"{count_of(own.crises, 'case')} for the {name.lower()}"
        for name, own in record.scored.items()
        if own.crises < ENOUGH_CRISES
    ]
    if few:
        cause = f"{TOO_FEW}: found {in_a_list(few)}, and a verdict needs {ENOUGH_CRISES}"
        warn(f"{cause}; the scores describe these cases and no more", CRISES.name)
    return record
