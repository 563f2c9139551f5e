"""Table 7: the target in three states of the economy, over three horizons."""

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.figures import Trace, grouped_bars
from finstab_xl.books.kit.page import TEXT_COLUMN, Page
from finstab_xl.books.kit.words import count_of, percent_in_words
from finstab_xl.books.target_fund.inputs import HORIZON_HEADINGS, STUDY
from finstab_xl.books.target_fund.pages.basis import shared_draws
from finstab_xl.books.target_fund.pages.results import NO_FUND
from finstab_xl.books.target_fund.study import FundStudy
from finstab_xl.cells.values import Grid
from finstab_xl.layout import look
from finstab_xl.measures.fund.cases import HORIZONS, PUBLISHED_STATES, STATES
from finstab_xl.models.fund.scenarios import by_state

# With horizons down and states across.
_PUBLISHED = ((0.043, 0.043, 0.060), (0.048, 0.051, 0.068), (0.063, 0.054, 0.071))


def states_page(context: Context, study: FundStudy) -> Page | None:
    if (states := study.assumed.states) is None:
        return None
    page, case = Page(context, "states", "Target fund by state and horizon", (16, *[8] * 8, 10)), study.case
    base, *cells = study.by_state
    count = len(HORIZONS)
    nigerian = states.rho.tolist() == [own[3] for own in PUBLISHED_STATES] and states.pd.tolist() == [
        list(own[:3]) for own in PUBLISHED_STATES
    ]
    whose = (
        "the study's for Nigeria in 2014; the part States takes your own"
        if nigerian
        else f"the {study.assumed.figures} ones"
    )
    page.note(
        "Each case gives every bank its state's PD, correlation and recovery rates, and not those on Inputs. "
        f"The states are {whose}. "
        f"A loss given failure still counts. Targets are over {study.base}. {shared_draws(base, study)}"
    )
    targets = [[study.stated(cell.target_ratio) for cell in cells[row::count]] for row in range(count)]
    if any(map(any, targets)):
        traces = [
            Trace(state, [row[at] for row in targets], color)
            for at, (state, color) in enumerate(zip(STATES, (look.NAVY, look.PALE, look.RED), strict=True))
        ]
        current, _, crisis = map(percent_in_words, targets[0])
        title = (
            f"On the study's figures for Nigeria, a crisis year needs {crisis}, against {current} for 2014"
            if nigerian
            else f"Over one year, a crisis needs {crisis} against {current} in the current state"
        )
        page.charts(
            grouped_bars(
                title,
                f"Target over {study.base}, by horizon",
                HORIZON_HEADINGS,
                traces,
                "0.0%" if targets[0][0] >= 0.01 else "0.00%",
            )
        )
    page.section("These banks")
    page.table(
        ["Horizon", *STATES],
        [[years, *row] for years, row in zip(HORIZON_HEADINGS, targets, strict=True)],
        [TEXT_COLUMN, *[look.PERCENT] * 3],
        "fund_states",
    )
    page.section("Each case")
    rows: Grid = []
    for at, cell in enumerate(cells):
        state, horizon = divmod(at, count)
        chance = NO_FUND if case.fund is None else cell.exceedance(case.fund / case.deposits)
        rows.append(
            [
                STATES[state],
                HORIZONS[horizon],
                states.pd[state, horizon],
                states.rho[state],
                study.stated(cell.target_ratio),
            ]
        )
        rows[-1] += [
            study.stated(cell.interval_low),
            study.stated(cell.interval_high),
            cell.target_amount,
            study.stated(cell.expected_loss_ratio),
            chance,
        ]
    header = [
        "State",
        "Years",
        "PD",
        "Correlation",
        "Target",
        "Precision, from",
        "Precision, to",
        "Target, amount",
        "Expected loss",
        "Chance that today's fund runs out",
    ]
    page.sheet.widths |= {1: 7, 3: 9.5, 9: 11.5}
    formats = [
        TEXT_COLUMN,
        "0",
        look.PERCENT,
        "0.00",
        *[look.PERCENT] * 3,
        page.money.number_format,
        "0.000%",
        look.PERCENT,
    ]
    page.table(header, rows, formats, "fund_state_cases")
    portfolios = by_state(case.portfolio, case.exposures, states.pd, states.rho, states.recovery)
    if whole := sum(
        cell.target_amount >= own.loss.sum() * (1 - 1e-9) > 0
        for cell, own in zip(cells, portfolios, strict=True)
    ):
        page.note(f"In {count_of(whole, 'case')} the target is the most that can be lost: every bank fails.")
    page.end_report()
    page.section("Published Table 7: Nigeria in 2014, at 99.97%, over total deposits")
    rows = [[years, *row] for years, row in zip(HORIZON_HEADINGS, _PUBLISHED, strict=True)]
    page.table(["Horizon", *STATES], rows, [TEXT_COLUMN, *["0.0%"] * 3], "fund_states_published")
    page.note(
        f"From {STUDY}. It rests on bank returns that are not public, "
        "so it is a point of reference and cannot be reproduced."
    )
    return page
