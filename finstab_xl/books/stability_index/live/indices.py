"""Appendix 4: the index and its sub-indices by both methods."""

import numpy as np

from finstab_xl.books.kit.calls import Given
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.live import LiveSheet
from finstab_xl.books.kit.page import COLUMN_HEADING, TEXT_COLUMN, column_style
from finstab_xl.books.kit.text import BODY, SECTION, write_text
from finstab_xl.books.stability_index.index import ShownIndex
from finstab_xl.books.stability_index.live.calls import IndexCalls
from finstab_xl.books.stability_index.study import StabilityStudy

_FORMAT, _MOST_UPRIGHT, _MOST_ON_A_PAGE = "0.0000", 8, 40


def _half(
    sheet: LiveSheet, calls: IndexCalls, index: ShownIndex, method: str, column: int, *, periods: bool
) -> None:
    """One method's figures from the sheet's row down, with their lowest and highest."""
    groups, result, top = index.named.weighting.group_names, index.named.result, sheet.row + 1
    bold = column_style(_FORMAT).but(bold=True)
    write_text(sheet.sheet, top - 1, column, len(groups) + 1, method, SECTION.but(align="center"))
    if periods:
        sheet.row = top
        sheet.table(["Period"], [[name] for name in index.periods.names], [TEXT_COLUMN])
        sheet.rows([["MIN"], ["MAX"]], [BODY], bold=True)
    sheet.row = top
    table = sheet.array(
        calls.call(index, "subindices", groups, result.subindices), [_FORMAT] * len(groups), column=column
    )
    sheet.sheet.heights[top] = max(sheet.sheet.heights[top], 12 * (1 + max(map(len, groups)) // 9) + 3)
    write_text(sheet.sheet, top, table.last_column + 1, 1, "Index", COLUMN_HEADING)
    sheet.row = top + 1
    sheet.array(
        calls.call(index, None, [], result.index[:, None]), [bold], column=table.last_column + 1, headed=False
    )
    whole, figures = table.columns(0, len(groups) + 1), np.column_stack([result.subindices, result.index])
    for name, pick in (("MIN", np.fmin), ("MAX", np.fmax)):
        ends = [
            None
            if own != own
            else sheet.formula(name + "({})", own, Given([], address=whole.body.columns(at).a1))
            for at, own in enumerate(pick.reduce(figures).tolist())
        ]
        sheet.sheet.grid(sheet.row, column, [ends], bold)
        sheet.row += 1
    sheet.sheet.names[f"appendix_4_{index.options['method']}"] = whole.rows(0, whole.height + 2)


def indices_appendix(context: Context, study: StabilityStudy) -> LiveSheet:
    index, chained = study.index, study.chained
    half = len(index.groups) + 1
    beside = bool(chained) and 2 * half <= _MOST_UPRIGHT
    count = half * (1 + beside)
    title = "Appendix 4: the index and its sub-indices" + (" by both methods" if chained else "")
    sheet = LiveSheet(context, "appendix_4", title, [11, *[round(max(84 / count, 9.5), 1)] * count])
    sheet.sheet.landscape = count > _MOST_UPRIGHT + 1
    sheet.sheet.one_page = (
        len(index.values) * (1 + (bool(chained) and not beside)) <= _MOST_ON_A_PAGE and count <= _MOST_UPRIGHT
    )
    calls = IndexCalls(sheet, index)
    sheet.explain("The z-score index's threshold is 0." + (" The chained index's is 1." if chained else ""))
    sheet.gap()
    top = sheet.row
    if beside or not chained:
        sheet.sheet.print_titles = sheet.sheet.area(top + 1, 0)
    _half(sheet, calls, index, "Z-score method", 1, periods=True)
    if chained:
        sheet.row = top if beside else sheet.row + 1
        _half(sheet, calls, chained, "Conference Board method", 1 + half * beside, periods=not beside)
    return sheet
