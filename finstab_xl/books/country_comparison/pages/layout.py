"""What the comparison's pages share: number formats, bars by indicator, and tables that outgrow a page."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from finstab_xl.books.country_comparison.standing import Standing
from finstab_xl.books.kit.figures import Figure, labelled_bars
from finstab_xl.books.kit.page import Formats, Page
from finstab_xl.books.kit.words import MINUS, decimals_for
from finstab_xl.cells.values import Cell, Grid
from finstab_xl.layout.area import Area

PRINTED_COUNTRIES = 7
_LONGEST_LABEL = 44
_BAR_HEIGHT, _AROUND_BARS = 14, 20
_FEWEST_ROWS, _FILLED = 5, 0.6


def _signed_format(decimals: int, plus: str = "") -> str:
    digits = "#,##0" + ("." + "0" * decimals if decimals else "")
    return f"{plus}{digits};{MINUS}{digits};{'0' if plus else digits}"


def indicator_format(figures: Iterable[Cell]) -> str:
    """For one indicator: a decimal if a usual figure is from 1 to 1,000, and three digits if it is smaller."""
    sizes = [abs(own) for own in figures if isinstance(own, float) and own and np.isfinite(own)]
    usual = float(np.median(sizes)) if sizes else 1.0
    return _signed_format(decimals_for(usual, 3) if usual < 1 else int(usual < 1000))


def rank_format(ranks: Iterable[Cell], *, signed: bool = False) -> str:
    """A decimal only where ties or rescaling need it."""
    whole = all(round(own, 6) % 1 == 0 for own in ranks if isinstance(own, float) and np.isfinite(own))
    return _signed_format(int(not whole), "+" if signed else "")


def rank_text(rank: float) -> str:
    return f"{abs(rank):,.1f}".removesuffix(".0")


def sum_name(standing: Standing) -> str:
    return "sum of quantile groups" if standing.by_quantile else "sum of ranks"


def _shortened(name: str, longest: int) -> str:
    """Names often differ only in their last words, so a long one loses whole words from its middle."""
    if len(name) <= longest:
        return name
    tail = name[-(longest // 3) - 1 :]
    tail = tail.partition(" ")[2] or tail[1:]
    head = name[: longest - len(tail) - 2]
    return f"{head.rpartition(' ')[0] or head} … {tail}"


def bars_by_name(
    title: str,
    unit: str,
    names: Sequence[str],
    values: Sequence[float],
    number_format: str,
    colors: Sequence[str],
    longest: int = _LONGEST_LABEL,
) -> Figure:
    """With room for longer names than the kit gives a firm."""
    figure = labelled_bars(title, unit, names, values, number_format, colors, across=True)
    return replace(figure, categories=[_shortened(own, longest) for own in names])


def bars_alike(figures: Sequence[Figure]) -> list[Figure]:
    """Empty rows below a chart of few bars, which would otherwise swell to fill its height."""
    rows = max(_FEWEST_ROWS, *(len(own.categories) for own in figures))

    def padded(figure: Figure) -> Figure:
        more = max(math.ceil(_FILLED * rows) - len(figure.categories), 0)
        (trace,) = figure.traces
        trace = replace(trace, values=[*trace.values, *[None] * more])
        return replace(figure, categories=[*figure.categories, *[" "] * more], traces=[trace])

    return list(map(padded, figures))


def bars_height(*figures: Figure) -> float:
    """In a lower chart than one for five bars, LibreOffice breaks a label such as 100%."""
    return _AROUND_BARS + _BAR_HEIGHT * max(_FEWEST_ROWS, *(len(own.categories) for own in figures))


def rows_in_own_formats(page: Page, rows: Grid, formats: Sequence[Formats]) -> Area:
    """Each row has its own list of formats. NaN is left blank."""
    top = page.row
    for own, lines in groupby(zip(formats, rows, strict=True), key=lambda pair: pair[0]):
        page.rows([[None if cell != cell else cell for cell in line] for _, line in lines], own)
    return page.sheet.area(top, 0, len(rows), len(rows[0]))


def let_run_on(page: Page, header: Area) -> None:
    """A long table prints on further pages, under its header."""
    page.sheet.one_page, page.sheet.print_titles = False, header.cell(0)


def make_room_for_countries(page: Page, first: int, count: int) -> None:
    """Columns from `first` for countries across. Those beyond the page are on the sheet, but not on paper."""
    page.sheet.widths |= dict.fromkeys(range(first, first + count), page.sheet.widths[first])
    if first + count > page.width:
        page.sheet.freeze = (page.sheet.freeze[0], first)
        page.note(f"The page prints {page.width - first} countries. The sheet has all {count:,}.")
