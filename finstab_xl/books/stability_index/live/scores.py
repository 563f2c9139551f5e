"""Appendices 2 and 3: each indicator's z-scores and adjusted changes, with periods across."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from finstab_xl.books.kit.calls import Given
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.live import LiveSheet
from finstab_xl.books.kit.page import COLUMN_HEADING
from finstab_xl.books.kit.text import BODY, text_height, write_text
from finstab_xl.books.stability_index.index import ShownIndex
from finstab_xl.books.stability_index.inputs import APPENDIX_PERIODS
from finstab_xl.books.stability_index.live.calls import IndexCalls
from finstab_xl.books.stability_index.study import StabilityStudy
from finstab_xl.cells.values import Cell
from finstab_xl.layout.area import Area
from finstab_xl.layout.look import Style

_WORDS, _FIGURE = BODY.but(size=9), Style("0.00", size=9, align="right")
_LEFT, _PERIOD_WIDTH, _ROOM, _MOST_ON_A_PAGE = 3, 4.55, 116, 24
# The width for indicators' names, if they are codes and if they are not.
_CODE_WIDTH, _NAME_WIDTH = 9, 24


def _name_width(study: StabilityStudy) -> int:
    return _CODE_WIDTH if max(map(len, study.index.named.block.names)) <= _CODE_WIDTH else _NAME_WIDTH


def _room(study: StabilityStudy) -> float:
    """For the periods, in characters. A column takes 0.7 more than its width."""
    return _ROOM + _CODE_WIDTH - _name_width(study)


def _shown(context: Context, study: StabilityStudy) -> range:
    count = min(context.inputs[APPENDIX_PERIODS], int(_room(study) / (_PERIOD_WIDTH + 0.7)))
    end = len(study.index.values) if study.chosen is None else study.chosen + 1
    return range(max(end - count, 0), end)


def _heading(name: str) -> str:
    """A narrow column has a year above its quarter or month."""
    return f"{name[:4]}\n{name[4:].lstrip('- ')}" if name[:4].isdigit() and name[4:] else name


def _scores_sheet(
    context: Context,
    study: StabilityStudy,
    index: ShownIndex,
    key: str,
    title: str,
    words: str,
    more: Sequence[str],
) -> tuple[LiveSheet, Area]:
    """The sheet, and the cells of its figures. `more` heads further columns."""
    shown, names, weighting = _shown(context, study), index.periods.names, index.named.weighting
    width = round(min(_room(study) / len(shown) - 0.7, 10), 1)
    widths = [
        8,
        7,
        _name_width(study),
        *(width * (at in shown) for at in range(len(names))),
        *[_PERIOD_WIDTH] * len(more),
    ]
    sheet = LiveSheet(context, key, title, widths)
    sheet.sheet.landscape, sheet.sheet.freeze = True, (0, 0)
    calls = IndexCalls(sheet, index)
    sheet.explain(words + (" The other periods are in hidden columns." if len(shown) < len(names) else ""))
    sheet.sheet.heights[sheet.row - 1] = 40
    top = sheet.row
    for at, heading in enumerate(("Sub-index", "Country", "Variable", *map(_heading, names), *more)):
        if widths[at]:
            write_text(
                sheet.sheet,
                top,
                at,
                1,
                heading,
                COLUMN_HEADING.but(align="left") if at < _LEFT else COLUMN_HEADING,
            )
    sheet.row += 1
    order, home = index.by_group, "Nigeria" if context.inputs.is_example else None
    groups = [weighting.group_names[index.group_of[at]] for at in order]
    countries = [weighting.listed.text(weighting.columns[at], "country") or home for at in order]
    sheet.rows(
        [[own if own not in groups[:at] else None, countries[at]] for at, own in enumerate(groups)],
        [_WORDS] * 2,
    )
    sheet.row = top + 1
    output = "changes" if index is study.chained else "zscores"
    call = calls.call(index, output, calls.names, index.named.result.scores[:, order], across=True)
    table = sheet.array(call, [_WORDS, *[_FIGURE] * len(names)], column=_LEFT - 1, headed=False, name=key)
    if _name_width(study) > _CODE_WIDTH:
        _wrap_names(sheet, table, calls.names)
    if len(order) > _MOST_ON_A_PAGE:
        sheet.sheet.one_page, sheet.sheet.print_titles = False, sheet.sheet.area(top, 0)
    return sheet, table.columns(1, len(names))


def _wrap_names(sheet: LiveSheet, table: Area, names: Sequence[str]) -> None:
    column = table.columns(0)
    sheet.sheet.looks = [(area, _WORDS if area == column else style) for area, style in sheet.sheet.looks]
    sheet.sheet.blocks = [
        replace(own, style=_WORDS) if own.area == column else own for own in sheet.sheet.blocks
    ]
    for row, name in enumerate(names, table.row):
        height = text_height(sheet.sheet, column, name, _WORDS)
        sheet.sheet.heights[row] = max(sheet.sheet.heights[row], height)


def _over(sheet: LiveSheet, text: str, result: float, area: Area) -> Cell:
    return sheet.formula(text, float(result), Given([], address=area.a1))


def zscores_appendix(context: Context, study: StabilityStudy) -> LiveSheet:
    index = study.index
    words = (
        "Each indicator's distance from its mean in the base periods, in standard deviations, after its sign. "
        "The mean and the standard deviation on the right are over all periods."
    )
    title = "Appendix 2: the indicators as z-scores"
    sheet, figures = _scores_sheet(context, study, index, "appendix_2", title, words, ("Mean", "Std\ndev"))
    for row, scores in enumerate(index.named.result.scores.T[index.by_group]):
        if len(present := scores[~np.isnan(scores)]) > 1:
            moments = [
                _over(sheet, "ROUND(AVERAGE({}),9)", round(present.mean(), 9) + 0, figures.rows(row)),
                _over(sheet, "STDEV({})", present.std(ddof=1), figures.rows(row)),
            ]
            sheet.sheet.grid(figures.row + row, figures.last_column + 1, [moments], _FIGURE)
    return sheet


def changes_appendix(context: Context, study: StabilityStudy) -> LiveSheet | None:
    if (chained := study.chained) is None:
        return None
    words = (
        "Each change since the period before, times the indicator's share of 1 / standard deviation in its group. "
        "A group's changes add up to its step, St."
    )
    title = "Appendix 3: adjusted changes of the chained index"
    sheet, figures = _scores_sheet(context, study, chained, "appendix_3", title, words, ())
    shown, top, start = _shown(context, study), sheet.row, 0
    for group, run in groupby(chained.by_group, key=chained.group_of.__getitem__):
        members = list(run)
        changes, cells = chained.named.result.scores[:, members], figures.rows(start, len(members))
        steps = [
            _over(sheet, "SUM({})", np.nansum(own), cells.columns(at))
            if at in shown and not np.isnan(own).all()
            else None
            for at, own in enumerate(changes)
        ]
        name = chained.named.weighting.group_names[group]
        write_text(sheet.sheet, sheet.row, 0, _LEFT, f"St of {name}", _WORDS.but(bold=True))
        sheet.sheet.grid(sheet.row, _LEFT, [steps], _FIGURE.but(bold=True))
        sheet.row, start = sheet.row + 1, start + len(members)
    sheet.sheet.names["appendix_3_steps"] = sheet.sheet.area(top, _LEFT, sheet.row - top, figures.width)
    return sheet
