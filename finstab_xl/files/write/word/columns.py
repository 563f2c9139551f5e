"""Fit a table to the width of a page, so that no word or figure breaks. Sizes are in points."""

from dataclasses import replace
from itertools import accumulate

from finstab_xl.files.write.word.metrics import text_width
from finstab_xl.layout.flow import FlowTable, TableCell, cells_in

_BOLD = 1.06
_LONGEST_WORD, _LONGEST_LINE, _FEW_COLUMNS = 22, 60, 6
INDENT, _SLACK, _MOST_SPARE = 5, 0.7, 55


def _by_column(row: list[TableCell]) -> dict[int, TableCell]:
    return dict(zip(accumulate([0, *(cell.span for cell in row)]), row, strict=False))


def _needs(table: FlowTable, size: float, padding: float) -> tuple[list[float], list[float]]:
    """For each column: the width in which no word breaks, and that in which no line of its body does."""
    count = sum(cell.span for cell in table.rows[0])
    least, most = [padding + size] * count, [padding + size] * count
    for number, row in enumerate(table.rows):
        is_header = number < table.header_rows
        for start, cell in _by_column(row).items():
            scale, text = size * (_BOLD if is_header or cell.style.bold else 1), cell.text
            word = max(text_width(own[:_LONGEST_WORD], scale) for own in text.replace("\n", " ").split(" "))
            line = text_width(text[:_LONGEST_LINE], scale) / (1.5 if is_header else 1)
            word, line = (own + _SLACK + INDENT * cell.style.indented for own in (word, line))
            if start and not is_header:
                word = max(word, line / 1.8)  # a remark takes two lines at most
            for column in range(start, start + cell.span):
                least[column] = max(least[column], word / cell.span + padding)
                most[column] = max(most[column], least[column], line / cell.span + padding)
    return least, most


def _fits_page(table: FlowTable, room: float, size: float, padding: float) -> bool:
    """Whether it leaves its first column fair room, too."""
    least, most = _needs(table, size, padding)
    return sum(least[1:]) + max(least[0], min(most[0], room / 6)) <= room


def wants_small_type(table: FlowTable, room: float, size: float, padding: float) -> bool:
    """A table of many columns takes it sooner than it wraps."""
    most = _needs(table, size, padding)[1]
    return (len(most) > _FEW_COLUMNS and sum(most) > room) or not _fits_page(table, room, size, padding)


def fitted_widths(table: FlowTable, room: float, size: float, padding: float) -> list[float]:
    least, most = _needs(table, size, padding)
    if sum(most) <= room:
        return [own + min((room - sum(most)) / len(most), _MOST_SPARE) for own in most]
    if sum(least) >= room:
        return [own * room / sum(least) for own in least]
    share = (room - sum(least)) / (sum(most) - sum(least))
    return [low + share * (high - low) for low, high in zip(least, most, strict=True)]


def table_parts(table: FlowTable, room: float, size: float, padding: float) -> list[FlowTable]:
    """A table that is too wide in parts of equal width, each with the first column."""
    others = list(range(1, sum(cell.span for cell in table.rows[0])))
    parts = [table]
    for count in range(2, len(others) + 1):
        if all(_fits_page(own, room, size, padding) for own in parts):
            break
        step = -(-len(others) // count)
        parts = [
            replace(
                table, rows=[cells_in(_by_column(row), [0, *others[at : at + step]]) for row in table.rows]
            )
            for at in range(0, len(others), step)
        ]
    return parts
