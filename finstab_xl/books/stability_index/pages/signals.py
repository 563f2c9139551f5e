"""Does it warn: the index, the credit gap and each indicator, scored against past crises."""

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.figures import Figure, Trace
from finstab_xl.books.kit.page import TEXT_COLUMN, Formats, Page
from finstab_xl.books.kit.text import BODY
from finstab_xl.books.kit.words import count_of, in_a_list, sentences
from finstab_xl.books.stability_index.inputs import LEAD_YEARS, WARNING_SIDE
from finstab_xl.books.stability_index.pages.charts import minus_format
from finstab_xl.books.stability_index.signals import WarningRecord
from finstab_xl.books.stability_index.study import StabilityStudy
from finstab_xl.cells.values import Cell
from finstab_xl.layout import look
from finstab_xl.layout.chart import Axis
from finstab_xl.measures.warning.signals import ENOUGH_CRISES, Scored

_HEADER = (
    *("Series", "AUROC", "95% from", "95% to", "Threshold", "Hit rate", "False alarms", "Noise to signal"),
    *("Periods before", "Calm periods", "Crises", "Verdict"),
)
_FORMATS: Formats = [
    *(TEXT_COLUMN, "0.00", "0.00", "0.00", minus_format(2), "0%", "0%", "0.00", "0", "0", "0"),
    BODY.but(indented=True),
]


def warning_record_words(record: WarningRecord | None) -> str:
    scored = record.scored if record else {}
    few = [f"the {name.lower()}" for name, own in scored.items() if own.crises < ENOUGH_CRISES]
    return sentences(
        *(
            f"Against {own.crises} past crises, the {name.lower()} {own.verdict}."
            for name, own in scored.items()
            if own.crises >= ENOUGH_CRISES
        ),
        f"There are too few past crises to judge whether {' or '.join(few)} warns of them." if few else "",
    )


def _curve(name: str, scored: Scored, margin: float) -> Figure:
    _, alarms, hits = zip(*scored.curve_table()[1:], strict=True)
    alarms, hits = tuple(map(float, alarms)), tuple(map(float, hits))
    traces = [Trace("Chance", alarms, look.GREY, {"dashed": True}), Trace("Hit rate", hits, look.NAVY)]
    scales = dict.fromkeys("xy", Axis("", "0%", 0, 1, step=0.25))
    crises = "one crisis" if scored.crises == 1 else count_of(scored.crises, "crise")
    title = f"The {name.lower()} scores {scored.curve.area:.2f}, on {crises}"
    unit = "Hit rate (up) against false alarms (across); chance, dashed, scores 0.50"
    return Figure(title, unit, "scatter", alarms, traces, scales, (36, margin))


def _row(name: str, scored: Scored | None) -> list[Cell]:
    if scored is None:
        return [name, *[None] * (len(_HEADER) - 2), "nothing to score"]
    return [name, *(None if cell == "" or cell != cell else cell for cell in scored.summary().values())]


def does_it_warn_page(context: Context, study: StabilityStudy) -> Page | None:
    record, inputs = study.record, context.inputs
    if not (record and (record.scored or any(own for _, own in record.indicators))):
        return None
    widths = (45, 7, 6, 6, 9, 6, 7, 7, 7, 7, 6, 25)
    page = Page(context, "signals", "Does it warn?", widths, landscape=True)
    page.lead(warning_record_words(record) or "Only single indicators have figures before a crisis.")
    margin = 110 if len(record.scored) > 1 else 400
    if curves := [_curve(*own, margin) for own in record.scored.items()]:
        page.charts(*curves, height=135, split=4)
    page.gap()
    years = inputs[LEAD_YEARS]
    signals = [f"a {inputs[WARNING_SIDE]} index or z-score"] * bool(record.indicators) + [
        "a high gap"
    ] * bool(study.gap)
    page.note(
        f"AUROC is the chance that a period within {years:g} year{'s' * (years != 1)} before a crisis looked riskier "
        f"than a calm one. The signals are {in_a_list(signals)}, each from the periods up to its date, with economic "
        f"signs. A verdict needs {ENOUGH_CRISES} crises. Leads overlap, so the intervals are too narrow; and among "
        "many indicators, the best looks good by chance."
    )
    page.cut_if_long(len(record.main) + len(record.indicators), "series")
    ranked = sorted(record.indicators, key=lambda own: -round(own[1].curve.area, 9) if own[1] else 1)
    top = page.table(_HEADER, [], _FORMATS)
    page.rows([_row(*own) for own in record.main.items()], _FORMATS, bold=True)
    taken = {name.casefold() for name in record.main}
    rows = [
        _row(f"{name} (z-score on Data)" if name.casefold() in taken else name, own) for name, own in ranked
    ]
    page.rows(rows, _FORMATS)
    page.sheet.names["warning_scores"] = top.rows(0, page.row - top.row)
    return page
