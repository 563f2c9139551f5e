"""Bank results: each bank in the scenario on Summary, the neediest first."""

import numpy as np

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.listing import SHARE, WORDS, Columns, list_banks
from finstab_xl.books.kit.money import amounts_format
from finstab_xl.books.kit.page import TEXT_COLUMN, Page
from finstab_xl.books.kit.words import capitalised, sentences
from finstab_xl.books.stress_test.answer import short_banks_words
from finstab_xl.books.stress_test.pages.shared import (
    CAUTION,
    MULTIPLE,
    bank_heading,
    bank_money,
    caution_words,
    scenario_page,
)
from finstab_xl.books.stress_test.study import StressStudy
from finstab_xl.cells.values import transposed


def stressed_banks_page(context: Context, study: StressStudy) -> Page:
    main, test, start = study.main, study.main.test, study.case.start
    after, points = test.after, main.direct.after.breaking_point
    money = bank_money(context, [*test.loss, *after.shortfall])
    page = scenario_page(
        context, main, "bank_results", "Each bank under stress", (30, 9, 7, 7, 8.5, 9, 8.5, 18), money
    )
    page.lead(short_banks_words(main, money))
    page.text(caution_words(main), CAUTION)
    page.note(
        sentences(
            "The breaking point is the multiple of the shocks that takes a bank to its minimum. It is 0 for a bank",
            "that is there already, and blank for one that loses nothing.",
            (
                "It leaves out losses on loans to failed banks, which the other columns include."
                if test is not main.direct
                else ""
            ),
            ("A ratio marked leverage is over assets." if main.totals["on_leverage"] else ""),
        )
    )
    loss, shortfall = test.loss.tolist(), after.shortfall.tolist()
    statuses = [
        "Fails" + (" (leverage)" if on_leverage else "") if failed else capitalised(status)
        for status, failed, on_leverage in zip(
            test.statuses(), main.failed.tolist(), start.on_leverage.tolist(), strict=True
        )
    ]
    ratios = (own.tolist() for own in (start.capital / start.base, after.ratio, start.minimum))
    rows = transposed([study.names, loss, *ratios, shortfall, points.tolist(), statuses])
    order = np.lexsort((points, -after.shortfall, ~test.counted)).tolist()
    amount = amounts_format(money, [*np.nan_to_num(loss).tolist(), *np.nan_to_num(shortfall).tolist()])
    columns: Columns = [
        (bank_heading(money), TEXT_COLUMN),
        ("Loss", amount),
        ("Ratio\nbefore", SHARE),
        ("Ratio\nafter", SHARE),
        ("Minimum", SHARE),
        ("Capital needed", amount),
        ("Breaking point", MULTIPLE),
        ("Status", WORDS),
    ]
    if start.banks.table.has("own_minimum"):
        page.holds_inputs("Minimum")
    list_banks(page, columns, [rows[at] for at in order], "bank_results")
    return page
