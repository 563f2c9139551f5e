"""Failures: who fails, in which round, and what each costs the fund."""

import numpy as np

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.listing import SHARE, WORDS, Columns, list_banks
from finstab_xl.books.kit.money import amounts_format
from finstab_xl.books.kit.page import TEXT_COLUMN, Page
from finstab_xl.books.kit.words import capitalised, exact_percent, sentences
from finstab_xl.books.stress_test.answer import banks_that, failure_words, resource_words, size_words
from finstab_xl.books.stress_test.inputs import FAILS_BELOW
from finstab_xl.books.stress_test.pages.charts import fund_figure
from finstab_xl.books.stress_test.pages.shared import (
    CAUTION,
    bank_heading,
    bank_money,
    caution_words,
    scenario_page,
)
from finstab_xl.books.stress_test.study import StressStudy
from finstab_xl.cells.values import transposed

_TERMS = "The payout is the insured deposits that are claimed. The final loss is what recoveries do not bring back."


def _reason(study: StressStudy, bank: int) -> str:
    main = study.main
    if main.rounds[bank]:
        return f"Contagion, round {main.rounds[bank]}"
    if main.for_cash[bank]:
        return "Out of cash"
    return "Before any shock" if main.failed_before[bank] else "The shocks"


def failed_banks_page(context: Context, study: StressStudy) -> Page | None:
    main, insured, size = study.main, study.insured, study.case.start.size
    if not main.failed.any():
        return None
    order = np.lexsort((-np.nan_to_num(insured.payouts if insured else size), main.rounds))
    banks = order[main.failed[order]].tolist()
    costs = {"Fund's payout": insured.payouts, "Final loss": insured.losses} if insured else {}
    amounts = {name: own[banks].tolist() for name, own in costs.items() if own is not None}
    money = bank_money(context, [cell for own in amounts.values() for cell in own])
    widths = (62 - 12 * len(amounts), 20, 12, *[12] * len(amounts))
    page = scenario_page(context, main, "failures", "Failures and the deposit fund", widths, money)
    page.holds_inputs("Fund's payout")  # the bank's insured deposits
    page.lead(sentences(failure_words(main, money), resource_words(main, money)))
    page.text(caution_words(main), CAUTION)
    later, line = int((main.rounds > 0).sum()), exact_percent(context.inputs[FAILS_BELOW])
    for_cash = ", or if it runs out of cash" if main.for_cash.any() else ""
    page.note(
        sentences(
            f"A bank fails if its capital falls under {line} of its {size_words(main)}{for_cash}.",
            f"{capitalised(banks_that(later, 'fails', 'fail'))} through loans to failed banks."
            if study.case.network
            else "",
            (_TERMS if insured else ""),
        )
    )
    if figure := fund_figure(study):
        page.charts(figure)
    amount = amounts_format(money, np.nan_to_num([cell for own in amounts.values() for cell in own]).tolist())
    left = (main.test.after.capital / size)[banks].tolist()
    rows = transposed(
        [[study.names[at] for at in banks], [_reason(study, at) for at in banks], left, *amounts.values()]
    )
    columns: Columns = [
        (bank_heading(money), TEXT_COLUMN),
        ("Fails through", WORDS),
        (f"Capital left, over {size_words(main)}", SHARE),
    ]
    list_banks(
        page, [*columns, *((name, amount) for name in amounts)], rows, "failed_banks", "The banks that fail"
    )
    return page
