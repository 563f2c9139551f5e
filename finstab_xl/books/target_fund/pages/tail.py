"""Tail banks: which banks make the worst losses."""

import numpy as np

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.figures import Figure, Trace, grouped_bars, labelled_bars
from finstab_xl.books.kit.page import TEXT_COLUMN, Page
from finstab_xl.books.kit.words import capitalised, count_of, exact_percent, percent_in_words
from finstab_xl.books.target_fund.study import FINE_PERCENT, FundStudy
from finstab_xl.layout import look

_ON_SUMMARY, _CHARTED, _VISIBLE = 6, 8, 0.005


def worst_first(study: FundStudy) -> list[int]:
    return np.argsort(-study.parts.tail_share, kind="stable").tolist()


def tail_words(study: FundStudy) -> str:
    return f"The tail is the worst {exact_percent(round(1 - study.case.confidence, 12))} of outcomes."


def _point(study: FundStudy) -> str:
    shares, order = study.parts.tail_share, worst_first(study)
    if shares[order[0]] > 0.5 or len(order) <= 3:
        return f"{study.case.names[order[0]]} makes {percent_in_words(shares[order[0]])} of the worst losses"
    return f"Three banks make {percent_in_words(shares[order[:3]].sum())} of the worst losses"


def _shown(study: FundStudy, most: int) -> list[int]:
    shares = study.parts.tail_share
    return [
        bank
        for at, bank in enumerate(worst_first(study)[:most])
        if shares[bank] >= _VISIBLE or (at < 3 and shares[bank])
    ]


def tail_figure(study: FundStudy) -> Figure | None:
    if not (banks := _shown(study, _ON_SUMMARY)):
        return None
    shares = study.parts.tail_share[banks].tolist()
    unit = f"Share of losses beyond the target; {count_of(len(banks), 'largest share')}".replace(
        "one largest", "the largest"
    )
    return labelled_bars(
        _point(study),
        unit,
        [study.case.names[bank] for bank in banks],
        shares,
        "0%" if shares[-1] >= _VISIBLE else "0.0%",
        across=True,
    )


def tail_page(context: Context, study: FundStudy) -> Page:
    case, parts = study.case, study.parts
    money = context.money.fitted(float(case.portfolio.loss.max()))
    page = Page(context, "tail", "Which banks drive the tail", (26, *[8] * 8), money=money)
    added = {
        "Share of the tail": (parts.tail_share, "0.0%"),
        "Share of expected loss": (parts.expected_loss_share, "0.0%"),
        "Share of deposits": (case.portfolio.total_deposits / case.deposits, "0.0%"),
        "Part in the mean tail loss": (parts.expected_shortfall_ratio * study.stated(1), FINE_PERCENT),
        "Part in expected loss": (parts.expected_loss_ratio * study.stated(1), "0.0000%"),
        "Loss if it fails": (case.portfolio.loss, money.number_format),
    }
    columns = added | {
        "Chance of failing": (parts.failure_chance, look.PERCENT),
        "Chance of failing in the tail": (parts.tail_failure_chance, "0.0%"),
    }
    page.note(
        f"{tail_words(study)} A bank's part is its loss times "
        f"its chance of failing there, over {study.base}. Chances count failures of every cause."
    )
    if banks := _shown(study, _CHARTED):
        traces = [
            Trace("Share of the tail", parts.tail_share[banks].tolist(), look.NAVY),
            Trace("Share of deposits", added["Share of deposits"][0][banks].tolist(), look.PALE),
        ]
        unit = f"{capitalised(count_of(len(banks), 'bank'))} with the largest shares of the tail"
        page.charts(
            grouped_bars(
                _point(study), unit, [case.names[bank] for bank in banks], traces, "0%", across=True
            ),
            height=60 + 22 * len(banks),
        )
    page.gap()
    page.cut_if_long(len(case.names), "banks")
    formats = [TEXT_COLUMN, *(form for _, form in columns.values())]
    total = ["All banks", *(float(values.sum()) for values, _ in added.values())]
    rows = [
        [case.names[bank], *(values[bank] for values, _ in columns.values())] for bank in worst_first(study)
    ]
    page.table(["Bank", *columns], rows, formats, "fund_contributions")
    page.sheet.names["fund_contributions_total"] = page.rows([total], formats[: len(total)], bold=True)
    return page
