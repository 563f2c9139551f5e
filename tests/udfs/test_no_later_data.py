"""Change or remove what was not known on a day, and no result for that day or an earlier one moves.

Every dated range of every formula, and every job, needs a case here or a reason why it has no earlier result. Each
case runs with periods dated by their last days and by their first. All data are invented.
"""

import datetime as dt
import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pytest
from support.book_run import BookRun
from support.dated_inputs import BANKS, Dated, by_period, long_table
from support.fund_book import fund_inputs
from support.garch import invented_returns

from finstab_xl.books.kit.declare import book_of
from finstab_xl.books.kit.whole import Whole
from finstab_xl.books.target_fund.example import fund_table
from finstab_xl.cells.values import CellError
from finstab_xl.commands import TEMPLATES
from finstab_xl.jobs.memory import LaidOut, NamedGrids
from finstab_xl.jobs.run import run_job
from finstab_xl.measures.systemic.scores import INDICATORS
from finstab_xl.udfs._catalogue import FORMULAS

# Inside a month, a quarter and a year. With the lag, the report of 30 June is not yet known.
DAY, LAG = dt.date(2023, 8, 15), 60

NO_EARLIER_RESULT = {
    "DIF_LDA": "one quantile of the whole sample",
    "MACRO_BREAK": "the break is found among all the scores, sorted",
    "SIGNAL_AUROC": "one score of the whole sample, which judges signals by what followed",
    "DSIB_CLASSIFY": "one class from every month given",
    "PD_LOGIT_FIT": "one fit to the whole sample, which ignores a column of dates",
    "INTERBANK_MATRIX": "its labels are banks",
    "DIF_PAYOUT": "its labels are banks",
}
# Ranges of dates alone, and one whose last row is the date of the result.
NO_FIGURES = {
    ("DSIB_BANKS", "dates"),
    ("DIF_RECOVERY", "closed"),
    ("VASICEK_FIT", "years"),
    ("MERTON_KMV", "equity"),
}


@dataclass(frozen=True)
class Case:
    """`earlier` picks, from the result and the inputs, the cells that belong to `DAY` or before."""

    name: str
    inputs: dict
    earlier: Callable = lambda result, inputs: result
    remark: str = ""

    def result(self, change=lambda name, own: own):
        inputs = {
            name: change(name, own) if isinstance(own, Dated) else own for name, own in self.inputs.items()
        }
        cells = {name: own.cells if isinstance(own, Dated) else own for name, own in inputs.items()}
        if self.name in FORMULAS:
            found, problems = FORMULAS[self.name].evaluate(**cells)
            assert not isinstance(found, CellError), list(map(str, problems))
        else:
            found = JOBS[self.name](cells)
        return self.earlier(found if isinstance(found, list) else [[found]], inputs)

    @property
    def dated(self):
        return [name for name, own in self.inputs.items() if isinstance(own, Dated)]


def known_rows(argument, header=0):
    """For a result that lies beside its input."""
    return lambda result, inputs: result[: header + len(inputs[argument].removed(DAY).rows)]


def oldest_rows(argument, columns=slice(None)):
    """For a result by period, newest first."""
    return lambda result, inputs: [
        row[columns] for row in result[:0:-1][: len(inputs[argument].removed(DAY).rows)]
    ]


def ranks_by_month(result, inputs):
    """The first months' columns of DSIB_RANKS, which has the latest on the left."""
    months = len(inputs["srisk"].removed(DAY).rows)
    return sorted([row[0], *row[-2 * months :]] for row in result[1:])


def history(job):
    """Every figure of every table by date that the job writes, as the date, table, column and figure."""

    def run(inputs):
        grids = {name: ("", own if isinstance(own, list) else [[own]]) for name, own in inputs.items()}
        sheets = run_job(job, NamedGrids("test", grids), live=False).sheets
        book = LaidOut("", sheets)
        tables = {
            name: book.read(area)
            for sheet in sheets
            for name, area in sheet.names.items()
            if "history_" in name
        }
        # A chart's table is repeated in full only if some date has a figure below 0.
        tables = {
            name: own
            for name, own in tables.items()
            if "chart" in name or name.replace("table", "chart") not in tables
        }
        return sorted(
            [row[0], name, heading, cell]
            for name, (header, *rows) in tables.items()
            for row in rows
            for heading, cell in zip(header[1:], row[1:], strict=True)
            if cell is not None
        )

    return run


def up_to_the_day(result, inputs):
    return [row for row in result if row[0] <= DAY]


def fund(inputs):
    report = run_job("fund", LaidOut("a.xlsx", Whole(fund_inputs(**inputs)).waiting()), live=False)
    book, names = (
        LaidOut("", report.sheets),
        {name: area for own in report.sheets for name, area in own.names.items()},
    )
    tables = [
        row for name in ("fund_range_inputs", "fund_range", "fund_risk") for row in book.read(names[name])
    ]
    return [*map(list, report.summary.items()), *tables]


def stability(inputs):
    return list(map(list, BookRun(book_of("stability_index"), **inputs).report.summary.items()))


JOBS = {"stability": stability, "systemic": history("systemic"), "merton": history("merton"), "fund": fund}


def market_cases(first_days):
    random = np.random.default_rng(2)
    returns, market = invented_returns(3, 560)
    market[283] = -0.05  # by months this is August 2023, and MES notices only a fall
    prices, index = (100 * np.cumprod(1 + own, axis=0) for own in (returns, market))

    def daily(names, values):
        return by_period(names, values, "2022-01-03", "B", first_days)

    def monthly(names, values):
        return by_period(names, values[:300], "2000-01", "M", first_days)

    debt = by_period(BANKS, random.uniform(1100, 1300, (10, 3)), "2021Q4", "Q", first_days, lag=LAG)
    long_term = by_period(BANKS, random.uniform(200, 300, (10, 3)), "2021Q4", "Q", first_days, lag=LAG)
    rate = by_period(["rate"], random.uniform(0.02, 0.04, 28), "2021-12", "M", first_days)
    indicators = long_table(debt, INDICATORS, random.uniform(0.2, 1, (3, 6)))
    values = daily(BANKS, prices)
    banks = {"prices": values, "index": daily(["index"], index), "market_values": values, "liabilities": debt}
    lag, to = f"lag_days={LAG}", f"to={DAY}"

    for remark, rows in (("days", daily), ("months", monthly)):
        firms, whole = rows(BANKS, returns), rows(["market"], market)
        yield Case("EQUITY_RETURNS", {"prices": rows(BANKS, prices), "options": to}, remark=remark)
        yield Case(
            "EQUITY_RETURNS", {"prices": rows(BANKS, prices)}, known_rows("prices"), f"{remark}, by row"
        )
        yield Case("CONNECTEDNESS", {"series": firms, "options": to}, remark=remark)
        for name in ("EQUITY_VOL", "EQUITY_CORRELATION"):
            yield Case(name, {"returns": firms, "options": to}, remark=remark)
        for name in ("EQUITY_BETA", "EQUITY_MES", "DELTA_COVAR"):
            given = {"returns": firms, "market": whole, "options": to}
            yield Case(name, given, remark=remark)
        state = rows(["spread"], random.normal(2, 0.3, 560))
        yield Case("DELTA_COVAR", given | {"state": state}, remark=f"{remark}, with a state")
    given = {"returns": daily(BANKS, returns), "market": daily(["market"], market)}
    state = by_period(["spread"], random.normal(2, 0.3, 28), "2021-12", "M", first_days)
    yield Case("DELTA_COVAR", given | {"state": state, "options": to}, remark="a monthly state")
    yield Case("LRMES_DCC", given | {"options": f"{to}; paths=500; horizon=22; fall=0.1"})

    for method in ("mes", "beta", "simulated; paths=500; horizon=22; fall=0.1"):
        given = banks | {"date": DAY, "options": f"{lag}; months=2; method={method}"}
        yield Case("SRISK_BANKS", given, remark=method.partition(";")[0])
    by_month = {"prices": monthly(BANKS, prices), "index": monthly(["index"], index)}
    by_month |= {"market_values": by_month["prices"], "liabilities": debt}
    yield Case("SRISK_BANKS", by_month | {"date": DAY, "options": f"{lag}; method=beta"}, remark="months")
    insurers = long_table(debt, ["liabilities", "separate_accounts"], np.array([[1, 0.2]] * 3))
    given = banks | {"liabilities": insurers, "date": DAY, "options": f"{lag}; net_separate_accounts=1"}
    yield Case("SRISK_BANKS", given, remark="separate accounts")
    given = {"indicators": indicators, "date": DAY, "options": f"{lag}; months=3; top=1"}
    yield Case("DSIB_REPORT", banks | given)
    yield Case("DSIB_REPORT", given, remark="indicators alone")
    yield Case("DSIB_BANKS", {"indicators": indicators, "dates": [[DAY], ["2023-04-15"]], "options": lag})
    # These are results at their dates, and no periods.
    srisk, scores = (by_period(BANKS, random.uniform(1, 1.2, (9, 3)), "2023-03", "M", False) for _ in "ab")
    yield Case("DSIB_RANKS", {"srisk": srisk, "scores": scores, "options": "output=shares"}, ranks_by_month)
    given = {("share_index" if name == "index" else name): own for name, own in banks.items()}
    given |= {"options": lag, "history_from": "2023-05", "history_to": None, "spillover_options": "lags=1"}
    yield Case("systemic", given, up_to_the_day)

    listed = {"firms": [["firm", "sector"], *([name, "Banks"] for name in BANKS)], "market_values": values}
    listed |= {"liabilities": debt, "rate": rate, "long_term": long_term}
    options = f"{lag}; barrier=half_long_term; window=120"
    for name in ("MERTON_FIRMS", "MERTON_SYSTEM", "MERTON_COMPARE"):
        yield Case(name, listed | {"date": DAY, "options": options})
        yield Case(name, listed | {"date": DAY, "options": options, "prices": values}, remark="share prices")
    equity = values.removed(DAY).cells
    yield Case("MERTON_KMV", {"equity": equity, "debt": replace(debt, lag=0), "rate": rate})
    given = {"equity": equity, "debt": 1200, "rate": 0.03, "prices": values}
    yield Case("MERTON_KMV", given, remark="share prices")
    yield Case("merton", listed | {"options": options, "share_prices": values}, up_to_the_day, "share prices")
    yield Case("merton", listed | {"options": options}, up_to_the_day)


def index_cases(first_days):
    random = np.random.default_rng(3)
    listed = [["indicator", "sign", "weight", "kind"], ["capital", 1, 2, "rate"], ["npl", -1, 1, "level"]]
    figures, to = 30 + random.normal(size=(60, 2)).cumsum(axis=0), f"to={DAY}"
    for first, frequency in (("2019-06", "M"), ("2011Q1", "Q"), ("1970", "Y"), ("1970", "Y-JUN")):
        data = by_period(["capital", "npl"], figures, first, frequency, first_days)
        given = {"data": data, "indicators": listed}
        yield Case("STABILITY_INDEX", given | {"options": f"{to}; output=reading"}, remark=frequency)
        yield Case("stability", given | {"data_date": DAY}, remark=frequency)
        yield Case("MACRO_PCA", {"data": data, "options": to}, remark=frequency)
        ratio = by_period(["ratio"], 3 * figures[:, 0], first, frequency, first_days)
        yield Case(
            "CREDIT_GAP", {"ratio": ratio, "options": f"{to}; min_periods=8; output=table"}, remark=frequency
        )

    data = by_period(["capital", "npl"], figures, "2011Q1", "Q", first_days)
    given = {"data": data, "indicators": listed}
    for output in OUTPUTS["STABILITY_INDEX"]:
        yield Case("STABILITY_INDEX", given | {"options": f"{to}; output={output}"}, remark=f"to, {output}")
        for base in ("", "base_periods=20", "base_periods=55"):
            options, remark = f"real_time=TRUE; {base}; output={output}", f"real time, {output} {base}"
            if output in SERIES:
                yield Case("STABILITY_INDEX", given | {"options": options}, oldest_rows("data"), remark)
            else:
                yield Case("STABILITY_INDEX", given | {"options": f"{options}; period={DAY}"}, remark=remark)
    for method in ("zscore", "chained"):
        options = f"method={method}; base_periods=20"
        yield Case("STABILITY_INDEX", given | {"options": options}, oldest_rows("data"), options)
    for name, way in (
        ("BSSI_ZSCORE", "real_time=TRUE"),
        ("BSSI_ZSCORE", "base_periods=20"),
        ("CBM_INDEX", "base_periods=20"),
    ):
        for output in OUTPUTS[name]:
            options = f"{way}; output={output}"
            yield Case(
                name, {"data": data, "options": options}, known_rows("data", output != "index"), options
            )

    def quarterly(name, values):
        return by_period([name], values, "2011Q1", "Q", first_days)

    given = {"ratio": quarterly("ratio", 3 * figures[:, 0]), "options": "min_periods=8"}
    yield Case("CREDIT_GAP", given, known_rows("ratio", 1), "by row")
    given = {
        "growth": quarterly("growth", random.normal(2, 1, 60)),
        "conditions": quarterly("nfci", figures[:, 1]),
    }
    yield Case("GROWTH_AT_RISK", given | {"options": f"{to}; output=table; min_periods=30"})
    options = "real_time=TRUE; min_periods=30"
    yield Case("GROWTH_AT_RISK", given | {"options": options}, known_rows("growth"), "real time")
    starts = dt.date(2016, 3, 31), dt.date(2023, 11, 30)
    crises = Dated(["start", "end"], [(day, day, [day + dt.timedelta(200)]) for day in starts])
    yield Case("SIGNAL_COMPARE", {"scores": data, "crises": crises, "options": f"{to}; output=curve"})


def fund_cases(first_days):
    random, to = np.random.default_rng(4), f"to={DAY}"
    counts = np.column_stack([random.integers(200, 210, 30), random.negative_binomial(1, 0.2, 30)])
    years = by_period(["banks", "failures"], counts, "1997", "Y", first_days, counts=True)
    given = {name: replace(years, column=at) for at, name in enumerate(("years", "banks", "failures"))}
    yield Case("VASICEK_FIT", given | {"options": to})
    given = {
        "banks": fund_table("dif_banks_illustrative.csv")[:7],
        "state_figures": "counted",
        "state": "Current",
    }
    given |= {"draws": 5000, "todays_fund": 100, "future_paths": 1000, "years_ahead": 3}
    given |= {"pd": 0.02, "rho": 0.3, "pd_covers": "all failures"}
    table = replace(years, header=["year", "banks", "failures"])
    yield Case(
        "fund", given | {"failure_counts": table, "fit_to": int(str(DAY)[:4]) - 1, "premium_rate": 0.003}
    )
    # A closure is an event on its day.
    amounts = random.uniform([20, 90], [60, 110], (12, 2))
    closures = by_period(["recovered", "book_value"], amounts, "2023-01", "M", False)
    given = {
        name: replace(closures, column=at) for at, name in enumerate(("closed", "recovered", "book_value"))
    }
    yield Case("DIF_RECOVERY", given | {"options": f"{to}; output=pooled"})


SERIES = "index", "weight_band", "data", "signals"
OUTPUTS = {
    "STABILITY_INDEX": (*SERIES, "reading", "change", "group_change", "scores", "subindices"),
    "BSSI_ZSCORE": ("index", "subindices", "zscores", "contributions", "weight_band"),
    "CBM_INDEX": ("index", "subindices", "contributions", "changes"),
}
CASES = {
    f"{case.name} ({case.remark}) by {'first' if first_days else 'last'} days": case
    for first_days in (False, True)
    for cases in (market_cases, index_cases, fund_cases)
    for case in cases(first_days)
}


def same(one, other):
    """Whether the cells are equal. Sums of another length may be rounded in another order."""
    cells = [[cell for row in grid for cell in row] for grid in (one, other)]
    return len(cells[0]) == len(cells[1]) and all(
        a == b or (isinstance(a, float) and isinstance(b, float) and abs(a - b) <= 1e-12 * max(abs(a), 1))
        for a, b in zip(*cells, strict=True)
    )


@pytest.mark.parametrize("key", sorted(CASES))
def test_only_what_was_known_moves_a_result(key):
    case = CASES[key]
    before = case.result()
    for name in case.dated:
        assert case.inputs[name].removed(DAY) != case.inputs[name], f"{name} has no later rows"
    assert same(case.result(lambda name, own: own.altered(DAY)), before)
    assert same(case.result(lambda name, own: own.removed(DAY)), before)
    for moved in (name for name in case.dated if (case.name, name) not in NO_FIGURES):
        after = case.result(
            lambda name, own, moved=moved: own.altered(DAY, known=True) if name == moved else own
        )
        assert not same(after, before), f"the case does not notice a change in {moved}"


def dated_ranges(formula):
    """The ranges that are of a dated kind, or whose help speaks of a column of dates."""
    return {
        own.name
        for own in formula.arguments
        if own.kind in ("panel", "series", "periods", "labels")
        or (own.kind and re.search(r"\bdates?\b", own.help))
    }


def test_every_dated_formula_and_job_has_a_case_or_a_reason():
    times = {"date", "dates", "to", "period", "real_time", "base_periods", "lag_days", "reporting_lag"}
    dated = {
        name
        for name, formula in FORMULAS.items()
        if dated_ranges(formula) or times & {*formula.options, *(own.name for own in formula.arguments)}
    }
    jobs = {template.job for template in TEMPLATES} - {"comparison", "stress"}  # their data is of one date
    assert {case.name for case in CASES.values()} == (dated | jobs) - set(NO_EARLIER_RESULT)
    assert set(NO_EARLIER_RESULT) <= dated
    assert not [name for name in NO_EARLIER_RESULT if times & set(FORMULAS[name].options)]
    changed = {(case.name, name) for case in CASES.values() for name in case.dated}
    wanted = {(name, own) for name in dated - set(NO_EARLIER_RESULT) for own in dated_ranges(FORMULAS[name])}
    assert wanted - changed - NO_FIGURES == set()
