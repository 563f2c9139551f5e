"""A long table of banks, and bars for the first few."""

from collections.abc import Sequence
from dataclasses import replace

from finstab_xl.books.kit.calls import figure_or_blank
from finstab_xl.books.kit.figures import Figure, axis_names, labelled_bars
from finstab_xl.books.kit.page import Page
from finstab_xl.books.kit.text import BODY
from finstab_xl.books.kit.words import MINUS, count_of
from finstab_xl.cells.values import Cell, Grid
from finstab_xl.layout import look
from finstab_xl.layout.look import Style

SHARE, FINE_SHARE, RANK = f"0.0%;{MINUS}0.0%", f"0.00%;{MINUS}0.00%", "0"
WORDS = BODY.but(indented=True)
# Each one's heading and format.
Columns = Sequence[tuple[Cell, str | Style]]
MOST_BARS, _LONGEST_NAME = 8, 34


def list_banks(page: Page, columns: Columns, rows: Grid, name: str, heading: str = "") -> None:
    """A page's last table, which prints as far as fits."""
    if heading:
        page.section(heading)
    page.cut_if_long(len(rows), "rows")
    header, formats = zip(*columns, strict=True)
    page.table(header, [list(map(figure_or_blank, row)) for row in rows], formats, name)


def leading_bars(
    title: str, unit: str, names: Sequence[str], values: Sequence[float], number_format: str
) -> Figure:
    """The largest few, with the first in the strong colour."""
    order = sorted(range(len(values)), key=lambda at: -values[at])[:MOST_BARS]
    unit += f"; the {count_of(len(order), 'largest')[:-1]}" if len(values) > len(order) else ""
    colors = [look.NAVY, *[look.PALE] * (len(order) - 1)]
    shown = [float(values[at]) for at in order]
    names = [names[at] for at in order]
    figure = labelled_bars(title, unit, names, shown, number_format, colors, across=True)
    return replace(figure, categories=axis_names(names, _LONGEST_NAME))
