"""What the comparison's pages share: number formats, bars by indicator, and tables that outgrow a page."""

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

PRINTED_COUNTRIES = 8
_LONGEST_LABEL, _LABEL_TAIL = 44, 14
_BAR_HEIGHT, _AROUND_BARS = 14, 20


def _signed_format(decimals: int, plus: str = "") -> str:
    digits = "#,##0" + ("." + "0" * decimals if decimals else "")
    return f"{plus}{digits};{MINUS}{digits};{'0' if plus else digits}"


def indicator_format(figures: Iterable[Cell]) -> str:
    """For one indicator, whatever its unit: two digits of a usual figure, and a decimal below 1,000."""
    sizes = [abs(own) for own in figures if isinstance(own, float) and own and np.isfinite(own)]
    usual = float(np.median(sizes)) if sizes else 1.0
    return _signed_format(max(decimals_for(usual, 2), usual < 1000))


def rank_format(ranks: Iterable[Cell], *, signed: bool = False) -> str:
    """A decimal only where ties or rescaling need it."""
    whole = all(round(own, 6) % 1 == 0 for own in ranks if isinstance(own, float) and np.isfinite(own))
    return _signed_format(int(not whole), "+" if signed else "")


def rank_text(rank: float) -> str:
    return f"{abs(rank):,.1f}".removesuffix(".0")


def sum_name(standing: Standing) -> str:
    return "sum of quantile groups" if standing.by_quantile else "sum of ranks"


def bars_by_name(
    title: str,
    unit: str,
    names: Sequence[str],
    values: Sequence[float],
    number_format: str,
    colors: Sequence[str],
) -> Figure:
    """Indicators often differ only in their last words, so a long name loses its middle."""
    head = _LONGEST_LABEL - _LABEL_TAIL - 1
    labels = [
        own if len(own) <= _LONGEST_LABEL else f"{own[:head].rstrip()}…{own[-_LABEL_TAIL:].lstrip()}"
        for own in names
    ]
    return replace(
        labelled_bars(title, unit, names, values, number_format, colors, across=True), categories=labels
    )


def bars_height(*figures: Figure) -> float:
    return _AROUND_BARS + _BAR_HEIGHT * max(3, *(len(own.categories) for own in figures))


def rows_in_own_formats(page: Page, rows: Grid, formats: Sequence[Formats]) -> Area:
    """Each row has its own list of formats. NaN is left blank."""
    top = page.row
    for own, lines in groupby(zip(formats, rows, strict=True), key=lambda pair: pair[0]):
        page.rows([[None if cell != cell else cell for cell in line] for _, line in lines], own)
    return page.sheet.area(top, 0, len(rows), len(rows[0]))


def let_run_on(page: Page, header: Area | None = None) -> None:
    """A long table prints on further pages, under its header."""
    page.sheet.one_page, page.sheet.print_titles = False, header and header.cell(0)


def make_room_for_countries(page: Page, first: int, count: int) -> None:
    """Columns from `first` for countries across. Those beyond the page are on the sheet, but not on paper."""
    page.sheet.widths |= dict.fromkeys(range(first, first + count), page.sheet.widths[first])
    if first + count > page.width:
        page.note(f"The page prints {page.width - first} countries. The sheet has all {count:,}.")
