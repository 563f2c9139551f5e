"""Fit a table to the width of a page, so that no word or figure breaks. Sizes are in points."""

from dataclasses import replace
from itertools import accumulate

from finstab_xl.layout.flow import FlowTable, TableCell, cells_in

# A letter's width for each point of its size, in Calibri.
_NARROW, _USUAL, _CAPITAL, _WIDE = 0.29, 0.52, 0.62, 0.86
_BOLD, _LONGEST_WORD, _LONGEST_LINE = 1.05, 22, 60


def text_width(text: str, size: float) -> float:
    def letter(own: str) -> float:
        if own in "mwMW%" or ord(own) > 0x2E80:
            return _WIDE
        return (
            _NARROW if own in " \N{NO-BREAK SPACE}.,:;'-()fijlIt" else _CAPITAL if own.isupper() else _USUAL
        )

    return size * sum(map(letter, text))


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
            line = text_width(text[:_LONGEST_LINE], scale) / (2 if is_header else 1)
            for column in range(start, start + cell.span):
                least[column] = max(least[column], word / cell.span + padding)
                most[column] = max(most[column], least[column], line / cell.span + padding)
    return least, most


def fits_page(table: FlowTable, room: float, size: float, padding: float) -> bool:
    """Whether it leaves its first column fair room, too."""
    least, most = _needs(table, size, padding)
    return sum(least[1:]) + max(least[0], min(most[0], room / 6)) <= room


def fitted_widths(table: FlowTable, room: float, size: float, padding: float) -> list[float]:
    least, most = _needs(table, size, padding)
    if sum(most) <= room:
        return [own + (room - sum(most)) / len(most) for own in most]
    if sum(least) >= room:
        return [own * room / sum(least) for own in least]
    share = (room - sum(least)) / (sum(most) - sum(least))
    return [low + share * (high - low) for low, high in zip(least, most, strict=True)]


def table_parts(table: FlowTable, room: float, size: float, padding: float) -> list[FlowTable]:
    """A table that is too wide in parts of equal width, each with the first column."""
    others = list(range(1, sum(cell.span for cell in table.rows[0])))
    parts = [table]
    for count in range(2, len(others) + 1):
        if all(fits_page(own, room, size, padding) for own in parts):
            break
        step = -(-len(others) // count)
        parts = [
            replace(
                table, rows=[cells_in(_by_column(row), [0, *others[at : at + step]]) for row in table.rows]
            )
            for at in range(0, len(others), step)
        ]
    return parts
