"""Causes: which shock does the harm, and what a smaller or larger scenario would do."""

from finstab_xl.books.kit.calls import figure_or_blank
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.listing import SHARE, list_banks
from finstab_xl.books.kit.money import amounts_format
from finstab_xl.books.kit.page import TEXT_COLUMN, Page, table_aside
from finstab_xl.books.stress_test.answer import loss_words
from finstab_xl.books.stress_test.pages.charts import cause_figure, severity_figure
from finstab_xl.books.stress_test.pages.shared import CAUTION, caution_words, scenario_page
from finstab_xl.books.stress_test.study import StressStudy
from finstab_xl.cells.values import Grid
from finstab_xl.layout import look


def _cause_rows(study: StressStudy) -> Grid:
    main, test, direct = study.main, study.main.test, study.main.direct
    of_short, capital, rows = main.loss_by_cause(test.short), test.totals["capital_before"], Grid()
    for cause, loss in main.loss_by_cause(test.counted).items():
        counts = [None, direct.totals["short"]]  # contagion needs another cause
        if cause in direct.causes:
            own = direct.losses[:, direct.causes.index(cause)]
            counts = [study.case.short_under(main, part) for part in (own, direct.loss - own)]
        share = None if capital <= 0 else loss / capital if abs(loss) >= 0.0005 * capital else 0.0
        rows.append([cause, loss, share, of_short[cause], *counts])
    return rows


def causes_page(context: Context, study: StressStudy) -> Page | None:
    main, test = study.main, study.main.test
    if not test.causes:
        return None
    page = scenario_page(context, main, "causes", "Which shock does it", (36, 12, 12, 12, 12, 12))
    page.lead(loss_words(main, page.money))
    page.text(caution_words(main), CAUTION)
    if figures := list(filter(None, (cause_figure(main, page.money), severity_figure(main.direct)))):
        page.charts(*figures, split=2)
    rows = _cause_rows(study)
    amount = amounts_format(page.money, (cell for row in rows for cell in (row[1], row[3])), 3, 11)
    columns = [
        ("Cause", TEXT_COLUMN),
        ("All banks'\nloss", amount),
        ("Share of\ntheir capital", SHARE),
        ("The short\nbanks' loss", amount),
        ("Short with\nthis alone", look.COUNT),
        ("Short\nwithout it", look.COUNT),
    ]
    list_banks(page, columns, rows, "cause_results", "Each cause; a loss below zero is a gain")
    by_bank = [
        [name, *map(figure_or_blank, own)]
        for name, own in zip(study.names, test.losses.tolist(), strict=True)
    ]
    caption = "Each bank's loss by cause, in the unit of Banks"
    formats = ["General", look.amount_format(abs(test.losses[test.counted]).max())]
    table_aside(page, caption, [["Bank", *test.causes], *by_bank], "losses_by_cause", formats)
    return page
