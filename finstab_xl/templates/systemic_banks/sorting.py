"""A formula's table in another order, for results that come in the order of their input."""

from collections.abc import Sequence

from finstab_xl.cells.values import Cell
from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.templates.systemic_banks.results import TOP, WORDS, name_and_rule
from finstab_xl.templates.systemic_banks.workings import BANKS


def in_order(work: Sheet, table: Area, key: str) -> Area:
    """The rows of a result's body by falling `key`, a formula for all of them. Equal ones keep their order.

    A row counts if its second cell is a number. The two columns right of `table` are taken.
    """
    keys, order = (table.body.columns(table.width + at) for at in (0, 1))
    count = f"(ROW({keys.fixed})-ROW({table.cell(0).fixed}))"
    work.array(keys, f'=IFERROR(IF(ISNUMBER({table.body.columns(1).fixed}),{key}-{count}/10^12,""),"")')
    return work.array(order, f'=IFERROR(MATCH(LARGE({keys.fixed},{count}),{keys.fixed},0),"")')


def sorted_listing(
    sheet: Sheet, left: int, source: Area, order: Area, columns: Sequence[tuple[int, Cell, str]], name: str
) -> Area:
    """The rows of `source` that `order` names. A column is its place there, a heading and a format."""
    sheet.header(TOP, left, [heading for _, heading, _ in columns])
    for place, (at, _, form) in enumerate(columns, left):
        cells, join = source.body.columns(at).ref, '&""' if form == WORDS else ""
        places = (order.cell(row).ref for row in range(BANKS))
        rows = [[Expression(f'=IF(ISNUMBER({row}),INDEX({cells},{row}){join},"")')] for row in places]
        sheet.grid(
            TOP + 1, place, rows, look.PLAIN.but(number_format=form, align="left" if join else "right")
        )
    return name_and_rule(sheet, sheet.area(TOP, left, BANKS + 1, len(columns)), name)
