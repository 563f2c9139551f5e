"""Run Monte Carlo: the target fund and its histogram, and for a workbook the rest of the study."""

from finstab_xl.jobs.fund.comparisons import sensitivity_sheet, states_sheet
from finstab_xl.jobs.fund.inputs import read_study
from finstab_xl.jobs.fund.results import headline, results_sheet
from finstab_xl.jobs.fund.tail import tail_sheet
from finstab_xl.jobs.record import record
from finstab_xl.jobs.run import KIND_NAME, Progress, Report, Run
from finstab_xl.layout import look
from finstab_xl.layout.sheet import Expression
from finstab_xl.measures.fund.cases import varied_portfolios
from finstab_xl.measures.fund.results import named_results, warn_if_rough, warn_if_shortfall_rough
from finstab_xl.models.fund import FundResult, Portfolio, compare, contributions, simulate
from finstab_xl.models.fund.scenarios import Sensitivity, by_state


def run(run: Run) -> Report:
    study = read_study(run)
    case = study.case

    def stage(start: float, end: float) -> Progress:
        return lambda share: run.progress(start * (1 - share) + end * share)

    def compared(portfolios: list[Portfolio], progress: Progress) -> list[FundResult]:
        results = compare(case.portfolio, portfolios, case.settings, case.confidence, progress=progress)
        warn_if_rough(result, *results[1:])
        return results

    further = []
    if run.has(KIND_NAME):
        parts = contributions(case.portfolio, case.settings, case.confidence, progress=stage(0, 0.15))
        result = parts.total
        if states := study.states:
            portfolios = by_state(case.portfolio, case.exposures, states.pd, states.rho, states.recovery)
            cells = compared(portfolios, stage(0.15, 0.5))
            further.append(states_sheet(run, study, states, cells, result))
        sensitivity = Sensitivity.of(compared(varied_portfolios(case), stage(0.5, 1)))
        further += [sensitivity_sheet(run, study, sensitivity, result), tail_sheet(run, study, parts)]
    else:
        result = simulate(case.portfolio, case.settings, case.confidence, progress=run.progress)
        warn_if_rough(result)
    warn_if_shortfall_rough(case, result)

    sheet, width = results_sheet(run, study, result)
    facts = {"Seed": result.seed, "Draws": result.draws, "Sampling": case.settings.sampling}
    sheets = [sheet, *further, record(run, sheet, width, facts)]
    if status := sheet.names.get("finstab_run_status"):
        for other in further:
            other.paragraph(1, 0, len(other.widths), Expression(f'={status.ref}&""'), look.ALERT)
    return Report(sheets, named_results(case, result), headline(case, result))
