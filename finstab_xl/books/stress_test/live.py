"""The scenario on Summary as STRESS_CAPITAL calculates it, over a copy of the banks and the shocks."""

from collections.abc import Iterable

import numpy as np

from finstab_xl.books.kit.calls import Given, option_text
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.listing import SHARE, WORDS
from finstab_xl.books.kit.live import CHANGEABLE, LiveSheet
from finstab_xl.books.kit.money import amounts_format
from finstab_xl.books.kit.page import TEXT_COLUMN, Formats
from finstab_xl.books.stress_test import inputs as declared
from finstab_xl.books.stress_test.pages.shared import MULTIPLE
from finstab_xl.books.stress_test.study import StressStudy
from finstab_xl.cells.values import Grid, transposed
from finstab_xl.layout import look
from finstab_xl.measures.stress.start import START_COLUMNS
from finstab_xl.notices import gathering

# With more, each edit of the sheet would keep the reader waiting.
_MOST_BANKS = 500


def _copied_banks(study: StressStudy, columns: Iterable[str]) -> Grid:
    """The banks that count."""
    banks, counted = study.case.start.banks, study.main.direct.counted
    figures = (
        [
            name,
            *(None if np.isnan(own) else own for own in banks.amounts(name, gaps=True)[0][counted].tolist()),
        ]
        for name in columns
    )
    return transposed([["bank", *np.array(study.names, dtype=object)[counted]], *figures])


def stress_by_formula_sheet(context: Context, study: StressStudy) -> LiveSheet | None:
    main, inputs, start = study.main, context.inputs, study.case.start
    if (shocks := main.scenario.shocks) is None or len(study.names) > _MOST_BANKS:
        return None
    sheet = LiveSheet(context, "by_formula", "The shocks, by formula", (42, 12, 13, 13, 12, 12, 15, 22))
    sheet.sheet.landscape = True
    sheet.facts = [study.case.money.unit, main.name]
    sheet.explain(
        "STRESS_CAPITAL gives the shocks alone, before any contagion. Its copy of the banks is right of the page."
    )
    with gathering():  # the run has screened these figures
        minimum = sheet.figure("Minimum ratio", inputs[declared.MINIMUM], look.TYPED_PERCENT)
        rows = transposed([shocks.columns, shocks.rates().tolist()])
        rates = CHANGEABLE.but(number_format=look.TYPED_PERCENT)
        area = sheet.table(["column", "loss_rate"], rows, [TEXT_COLUMN, rates])
        options = option_text(inputs.options((declared.LEVERAGE_MINIMUM, declared.RELIEF)))
        given = sheet.given(area, [["column", "loss_rate"], *rows])
        sheet.gap()
        sheet.cut_if_long(main.direct.totals["banks"], "banks")
        columns = dict.fromkeys([*filter(start.banks.table.has, START_COLUMNS), *shocks.columns])
        (banks,) = sheet.copy("The banks", Given(_copied_banks(study, columns)), row=sheet.row)
        content, result = sheet.call("STRESS_CAPITAL", banks, given, minimum, options)
    amount = amounts_format(sheet.money, (cell for line in result for cell in line[1:3]))
    formats: Formats = [TEXT_COLUMN, amount, amount, SHARE, SHARE, amount, MULTIPLE, WORDS]
    sheet.array(content, formats, name="results_by_formula")
    return sheet
