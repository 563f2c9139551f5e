"""What a run leaves for the log and for Summary. None of it is a single bank's."""

import datetime as dt

import numpy as np

from finstab_xl.cells.values import Cell, Grid
from finstab_xl.jobs import log
from finstab_xl.jobs.fund.change import PARTS, TARGET, LoggedChange, kept_tables
from finstab_xl.jobs.fund.comparisons import PARAMETERS
from finstab_xl.jobs.fund.inputs import Study
from finstab_xl.jobs.fund.results import FINE_PERCENT
from finstab_xl.jobs.run import Run
from finstab_xl.layout import look
from finstab_xl.layout.sheet import Sheet
from finstab_xl.measures.fund.banks import FundCase
from finstab_xl.models.fund import FundResult
from finstab_xl.models.fund.scenarios import Sensitivity

_POINTS = 60
_SINGLE = (
    *("title", "basis", "warnings", "confidence", "target", "over_insured", "amount", "low", "high"),
    *("fund", "fund_ratio", "runs_out", "least", "most", "since", "old_target"),
)
# From the optional parts, and blank where one is not used.
_OPTIONAL = ("range_low", "range_high", "range_note", "outlook")
SHAPES = {f"run_{name}": (1, 1) for name in (*_SINGLE, *_OPTIONAL)} | {
    "run_change": (1, len(PARTS)),
    "run_sensitivity": (len(PARAMETERS), 3),
    "run_curve": (_POINTS, 4),
}


def _curve(case: FundCase, result: FundResult) -> Grid:
    """Fund ratios and the chance of a greater loss, then that chance again at the target and at today's fund."""
    reach, floor = 1.3 * result.target_ratio or 0.01, (1 - case.confidence) / 10
    today = None if case.fund is None else case.fund / case.deposits
    ratios = [*np.linspace(0, reach, _POINTS - 2).tolist(), result.target_ratio, min(today or 0, reach)]
    rows: Grid = []
    for ratio in sorted(ratios):
        # A log scale cannot show a chance of 0.
        chance = max(result.exceedance(ratio), floor)
        marks = [chance if ratio == own else None for own in (result.target_ratio, today)]
        rows.append([ratio, chance if chance > floor else None, *marks])
    return rows


def kept_sheets(
    run: Run,
    study: Study,
    date: dt.date | None,
    result: FundResult,
    sensitivity: Sensitivity,
    split: LoggedChange | None,
    optional: dict[str, Cell],
) -> list[Sheet]:
    case, insured = study.case, float(study.case.exposures.insured.sum())
    over_insured = result.target_amount / insured if insured else 0.0
    today = None if case.fund is None else case.fund / case.deposits
    targets = sorted(sensitivity.targets.items(), key=lambda item: min(item[1]) - max(item[1]))
    base = sensitivity.base.target_ratio
    title = f"Run {log.number_of(run)} of {run.time:%Y-%m-%d}, {len(case.names):,} banks"
    single: dict[str, Cell] = {
        "title": title + (f", data to {date}." if date else "."),
        "basis": study.basis,
        "warnings": len(run.warnings()),
        "confidence": case.confidence,
        "target": result.target_ratio,
        "over_insured": over_insured,
        "amount": result.target_amount,
        "low": result.interval_low,
        "high": result.interval_high,
        "fund": case.fund,
        "fund_ratio": today,
        "runs_out": None if today is None else result.exceedance(today),
        "least": min(min(own) for _, own in targets),
        "most": max(max(own) for _, own in targets),
        "since": split and split.since.title + ", on EXAMPLE DATA" * split.since.example,
        "old_target": split and split.old,
    }
    ranges: dict[str, Grid] = {f"run_{name}": [[single[name]]] for name in _SINGLE} | {
        "run_change": [list(split.parts) if split else [None] * len(PARTS)],
        "run_sensitivity": [[PARAMETERS[name], own[0] - base, own[-1] - base] for name, own in targets],
        "run_curve": _curve(case, result),
    }
    ranges |= {f"run_{name}": [[optional.get(name)]] for name in _OPTIONAL}
    amount = look.amount_format(result.target_amount)
    figures: dict[str, tuple[Cell, str]] = {
        TARGET: (result.target_ratio, FINE_PERCENT),
        "Target, over insured deposits": (over_insured, look.PERCENT),
        "Target, amount": (result.target_amount, amount),
        "Today's fund": (case.fund, amount),
        "Banks": (len(case.names), look.COUNT),
        "Mean PD": (float(case.portfolio.pd.mean()), look.PERCENT),
        "Mean correlation": (float(case.portfolio.rho.mean()), "0.0000"),
    }
    return [*log.keep(run, date, figures, kept_tables(run, case)), *log.figures_sheet(run, ranges)]
