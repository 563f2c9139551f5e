"""The target when each bank has the PD that the logit gives it."""

from dataclasses import replace

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cells.values import label
from finstab_xl.errors import BadValue, Missing
from finstab_xl.jobs.fund.calls import call_formula, input_column, word
from finstab_xl.jobs.fund.inputs import Study
from finstab_xl.jobs.fund.optional import TOP, Unused, optional, require_own
from finstab_xl.jobs.fund.results import FINE_PERCENT, start_sheet
from finstab_xl.jobs.run import Run
from finstab_xl.layout import look
from finstab_xl.layout.sheet import Sheet
from finstab_xl.measures.fund.results import warn_if_rough
from finstab_xl.models.fund import FundResult, simulate


def _yearly_pd(run: Run, names: list[str], own_model: bool) -> Floats:
    ratios, model = run.read_table("bank_ratios"), None
    if not any(isinstance(cell, int | float) for row in ratios for cell in row[1:]):
        raise Unused("F Ratings has no ratios")
    if own_model:
        require_own(run, "failure_history", "F History")
        history = run.read_table("failure_history")
        failed = [["failed"], *input_column(history, "failed", "failure_history")]
        model = call_formula(
            "PD_LOGIT_FIT", {"ratios": "failure_history"}, failed, history, run.read("logit_options")
        )
    found = call_formula("PD_LOGIT", {"ratios": "bank_ratios"}, ratios, model)
    pds: dict[str, float] = {}
    for row, (pd,) in zip(ratios[1:], found if isinstance(found, list) else [[found]], strict=False):
        if (key := label(row[0]).casefold()) and key in pds:
            raise BadValue(f"found {label(row[0])} twice, expected one row for each bank", "bank_ratios")
        if isinstance(pd, float):
            pds[key] = pd
    if absent := [name for name in names if name.casefold() not in pds]:
        cause = f"found no ratios for {len(absent)} of the banks, such as {absent[0]}; expected them for each"
        raise Missing(cause, "bank_ratios")
    return np.array([pds[name.casefold()] for name in names])


def logit_sheet(run: Run, study: Study, main: FundResult) -> Sheet:
    sheet = start_sheet(run, "logit", "F Target", "Appendix F: the target from logit PDs", (34, *[15] * 5))
    sheet.purpose, case = "The target with each bank's PD from the logit", study.case
    with optional(run, sheet):
        require_own(run, "bank_ratios", "F Ratings")
        own_model = word(run, "logit_model", ("study", "own")) == "own"
        pd = 1 - (1 - _yearly_pd(run, case.names, own_model)) ** study.years
        result = simulate(replace(case.portfolio, pd=pd), case.settings, case.confidence)
        warn_if_rough(result)
        note = (
            f"Only the PDs differ between the rows. They come from {'your logit' if own_model else 'Table 2F'} and "
            "the ratios on F Ratings, compounded over the horizon. The last column is from O'Keefe and Ufier (2016), "
            f"for Nigeria's banks in the current state over one year. {study.basis}"
        )
        sheet.paragraph(2, 0, 6, note, look.NOTE)
        cases = (
            ("As in the main case", case.portfolio.pd, main, 0.043),
            ("From the logit", pd, result, 0.024),
        )
        rows = [
            [text, own.mean(), found.target_ratio, found.target_amount, found.expected_loss_ratio, published]
            for text, own, found, published in cases
        ]
        header = ["PD", "Mean PD", "Target", "Target, amount", "Expected loss", "The study's target"]
        amount = look.amount_format(main.target_amount)
        formats = ["General", look.PERCENT, FINE_PERCENT, amount, FINE_PERCENT, "0.0%"]
        sheet.table(TOP, 0, header, rows, formats, "fund_logit")
    return sheet
