"""Table 4 as one call of FSI_RANK on Table 3."""

from collections.abc import Mapping, Sequence
from typing import Any

from finstab_xl.books.kit.calls import Given, option_text
from finstab_xl.books.kit.live import LiveSheet
from finstab_xl.books.kit.page import TEXT_COLUMN
from finstab_xl.cells.values import Grid
from finstab_xl.layout.area import Area
from finstab_xl.measures.indices.ranking import RANK_OPTIONS

NO_RANK = "n/a"
# FSI_RANK has countries down, and the paper has them across. Excel's TRANSPOSE would make a blank a zero.
_CALL = 'TRANSPOSE(FSI_RANK(TRANSPOSE(IF({0}="","",{0})),{1}%s))'
# The result's first column has the formula's own names for its rows. The table has better ones beside them.
_UNSEEN = ";;;"


def once_each(categories: Sequence[str]) -> list[str | None]:
    """Each at the first of its rows."""
    return [
        own or None if at == 0 or own != categories[at - 1] else None for at, own in enumerate(categories)
    ]


def write_ranks(
    sheet: LiveSheet, labels: Grid, figures: Area, ranks: Grid, rules: Mapping[str, Any], number_format: str
) -> Area:
    """Two columns of `labels`, then the `ranks` of `figures`, whose signs lie left of them.

    `ranks` has a row for each indicator, then the sums and the overall ranks, with `NO_RANK` for a gap.
    """
    top = sheet.row
    sheet.rows(labels, [TEXT_COLUMN] * 2)
    sheet.rows(
        [["Overall ranking", "Sum of the ranks above"], [None, "Rank of that sum"]],
        [TEXT_COLUMN] * 2,
        bold=True,
    )
    sheet.row = top
    chosen = {
        key: value
        for key, value in rules.items()
        if key in RANK_OPTIONS and value != RANK_OPTIONS[key].default
    }
    options = [option_text(chosen)] if chosen else []
    text = _CALL % (",{2}" if options else "")
    if any(NO_RANK in line for line in ranks):
        text = f'IFERROR({text},"{NO_RANK}")'
    names = [*(f"indicator {at}" for at in range(1, len(labels) + 1)), "rank_sum", "overall_rank"]
    result = [[name, *line] for name, line in zip(names, ranks, strict=True)]
    ranges = (Given([], address=own.fixed) for own in (figures, figures.columns(-1)))
    formula = sheet.formula(text, result, *ranges, *options)
    area = sheet.array(formula, [_UNSEEN, *[number_format] * figures.width], column=2, headed=False)
    return area.columns(1, figures.width)
