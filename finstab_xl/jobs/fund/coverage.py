"""The Coverage sheet: what each candidate limit covers, and the target that it needs."""

from dataclasses import replace

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cells.values import Grid, trimmed
from finstab_xl.errors import BadValue, Missing, OutOfRange
from finstab_xl.jobs.fund.calls import call_formula
from finstab_xl.jobs.fund.inputs import Study
from finstab_xl.jobs.fund.optional import TOP, Unused, optional, require_own
from finstab_xl.jobs.fund.results import FINE_PERCENT, start_sheet
from finstab_xl.jobs.run import Progress, Run
from finstab_xl.layout import look
from finstab_xl.layout.chart import Axis, Chart, Series
from finstab_xl.layout.sheet import Sheet
from finstab_xl.measures.fund.banks import FundCase
from finstab_xl.measures.fund.results import warn_if_rough
from finstab_xl.models.fund import Portfolio, compare
from finstab_xl.notices import warn
from finstab_xl.panel import firm_key

_BANDS = "size_bands"
_ROUNDED, _FEW = 1.01, 0.5
_ONE_UNIT = "give the amounts in the unit of Banks, for the same date"


def _table(run: Run, output: str) -> Grid:
    places = {"bands": _BANDS, "limit": "coverage_limits", "options": "coverage_options"}
    options = [*run.read("coverage_options"), ["output", output]]
    table: Grid = call_formula(
        "DIF_COVERAGE", places, run.read_table(_BANDS), run.read("coverage_limits"), options
    )
    return table[1:]


def _screen_total(case: FundCase, amount: float) -> None:
    found = f"the amounts add up to {amount / case.deposits:.3g} times the total deposits on Banks"
    if amount > _ROUNDED * case.deposits:
        raise OutOfRange(f"{found}, expected no more; {_ONE_UNIT}", _BANDS)
    if amount < _FEW * case.deposits:
        warn(f"{found}, and the rest counts as uninsured; {_ONE_UNIT}", _BANDS)


def _by_name(case: FundCase, rows: Grid) -> Floats:
    """Each bank's insured deposits, from the rows of one limit."""
    insured = {firm_key(row[-1]): row[1] for row in rows}
    keys = dict.fromkeys(map(firm_key, case.names))
    if absent := [name for name in case.names if firm_key(name) not in insured]:
        raise Missing(
            f"found no bands for {absent[0]}, expected them for every bank or for none by name", _BANDS
        )
    if extra := [row[-1] for row in rows if firm_key(row[-1]) not in keys]:
        raise BadValue(f"found bands for {extra[0]}, expected only the banks on Banks", _BANDS)
    found, deposits = np.array([insured[firm_key(name)] for name in case.names]), case.exposures.deposits
    if (over := found > _ROUNDED * deposits).any():
        raise OutOfRange(
            f"{case.names[over.argmax()]} would insure more than its deposits; {_ONE_UNIT}", _BANDS
        )
    return np.asarray(np.minimum(found, deposits))


def _spread(case: FundCase, total: float) -> Floats:
    """The system's insured deposits over the banks. Each bank's ratio of insured to uninsured moves by one factor."""
    from scipy.optimize import brentq
    from scipy.special import expit, logit

    deposits = case.exposures.deposits
    shares = np.divide(case.exposures.insured, deposits, out=np.zeros(deposits.size), where=deposits > 0)
    # The margin lets a bank that is wholly insured today, or not at all, move too.
    odds = logit(shares.clip(1e-6, 1 - 1e-6))
    goal = np.clip(total / case.deposits, 1e-12, 1 - 1e-12)
    shift = brentq(lambda own: np.average(expit(odds + own), weights=deposits) - goal, -60, 60)
    return np.asarray(deposits * expit(odds + shift))


def _insuring(case: FundCase, insured: Floats) -> Portfolio:
    exposures = case.exposures
    known = ~np.isnan(exposures.lgd) | (
        np.isfinite(exposures.assets).all(axis=0) if exposures.assets else False
    )
    if (unknown := ~known & (insured > 1e-4 * exposures.deposits)).any():
        raise Missing(f"found no lgd for {case.names[unknown.argmax()]}, which a limit would insure", "banks")
    return replace(case.portfolio, loss=replace(exposures, insured=insured * known).loss())


def coverage_sheet(run: Run, study: Study, progress: Progress) -> Sheet:
    sheet = start_sheet(run, "coverage", "Coverage", "What each coverage limit needs", (16, *[14] * 8))
    sheet.landscape, sheet.purpose = True, "Each candidate limit's cover, and the target that it needs"
    case = study.case
    with optional(run, sheet):
        require_own(run, _BANDS, "Size bands")
        if not trimmed(run.read("coverage_limits")):
            raise Unused("it needs a candidate limit on Limits")
        system, each = _table(run, "system"), _table(run, "banks")
        _screen_total(case, system[0][1] / system[0][4])
        named, count = len(each[0]) > len(system[0]), len(each) // len(system)
        insured = [
            _by_name(case, each[at * count : (at + 1) * count]) if named else _spread(case, row[1])
            for at, row in enumerate(system)
        ]
        portfolios = [_insuring(case, own) for own in insured]
        results = compare(case.portfolio, portfolios, case.settings, case.confidence, progress=progress)
        warn_if_rough(*results)
        rows: Grid = [["As on Banks", None, None, case.exposures.insured.sum(), None, None]]
        rows += [
            [limit, people, value, cover, low, high] for limit, cover, low, high, value, people in system
        ]
        for row, result in zip(rows, results, strict=True):
            row += [
                result.target_ratio,
                result.target_amount,
                result.target_amount / row[3] if row[3] else None,
            ]
        spread = "" if named else "The bands name no banks, so cover is spread by today's insured shares. "
        note = (
            "Only insured deposits change between the rows, on shared draws; depositors and banks are taken not to "
            f"respond. Cover is exact at a band's edge, and lies within the bounds elsewhere. {spread}{study.basis}"
        )
        sheet.paragraph(2, 0, 9, note, look.NOTE)
        header = [
            "Limit",
            "Depositors fully covered",
            "Value covered",
            "Insured deposits",
            "At least",
            "At most",
        ]
        header += ["Target, over total deposits", "Target, amount", "Target, over insured deposits"]
        amount, limit = look.amount_format(case.deposits), look.amount_format(min(row[0] for row in system))
        formats = [limit, look.PERCENT, "0.0%", *[amount] * 3, FINE_PERCENT, amount, look.PERCENT]
        table = sheet.table(TOP + 16, 0, header, rows, formats, "fund_coverage")
        body, across = table.body.body, Axis("Limit", limit)
        for title, place, columns in (
            ("What a limit covers", sheet.area(TOP, 0, 15, 5), ((1, look.GREEN), (2, look.BLUE))),
            ("The target that it needs", sheet.area(TOP, 5, 15, 4), ((6, look.RED),)),
        ):
            series = tuple(Series(table.cell(0, at), body.columns(at), color) for at, color in columns)
            axis = Axis("", "0.0%", 0, 1 if len(series) > 1 else None)
            sheet.charts.append(Chart(title, "column", place, body.columns(0), series, across, axis))
    return sheet
