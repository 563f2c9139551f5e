"""The one table of input forms. Each turns a clean range into another that must give the same figures."""

import datetime as dt
from functools import reduce

import numpy as np
import pytest

from finstab_xl.cells.values import CellError

FORMS, KINDS_OF = {}, {}
DATED = ("panel", "series")
BLOCKS = ("block", "periods", *DATED)
GRIDS = (*BLOCKS, "table", "grid")
ALL = (*GRIDS, "vector", "list")


def figures(result):
    found = [cell for row in result for cell in row] if isinstance(result, list) else [result]
    return [cell for cell in found if isinstance(cell, CellError) or not isinstance(cell, str | bool)]


def same(result, clean):
    expected = figures(clean)
    assert expected and not any(isinstance(cell, CellError) for cell in expected)
    assert figures(result) == pytest.approx(expected, rel=1e-9)


def cells(kind, change):
    return lambda grid: [[change(cell) if isinstance(cell, kind) else cell for cell in row] for row in grid]


def line(grid, *given):
    return [*given, *[None] * len(grid[0])][: len(grid[0])]


def summed(grid, name, how):
    columns = list(zip(*grid[1:], strict=True))[1:]
    return [
        *grid,
        [
            name,
            *(
                float(how([x for x in c if x is not None])) if isinstance(c[0], float) else None
                for c in columns
            ),
        ],
    ]


def units(grid, unit="N m"):
    return [grid[0], [unit if isinstance(cell, float) else None for cell in grid[1]], *grid[1:]]


def quarter(form):
    def typed(day):
        ends = day.month % 3 == 0 and (day + dt.timedelta(1)).day == 1
        return form.format(y=day.year, q=day.month // 3) if ends else day

    return cells(dt.date, typed)


def continental(number):
    return f"{number:,.10f}".replace(",", " ").replace(".", ",").replace(" ", ".")


serials = cells(dt.date, lambda day: float((day - dt.date(1899, 12, 30)).days))


def yfinance(grid, by_ticker=False):
    fields = ["Open", "Close", "Volume"]
    pairs = [(field, place) for field in fields for place in range(1, len(grid[0]))]
    pairs.sort(key=lambda pair: pair[1] * by_ticker)
    header = [["Price", *(field for field, _ in pairs)], ["Ticker", *(grid[0][place] for _, place in pairs)]]
    body = [[row[0], *(row[at] if field == "Close" else 7.0 for field, at in pairs)] for row in grid[1:]]
    return [*header[:: -1 if by_ticker else 1], ["Date", *[None] * len(pairs)], *body]


def bloomberg(grid):
    firms = grid[0][1:]
    top = [
        ["Start Date", grid[1][0]],
        ["End Date", grid[-1][0]],
        [],
        [None, *(cell for firm in firms for cell in (firm, None))],
        [None, *["Volume", "Last Price"] * len(firms)],
        ["Dates", *["PX_VOLUME", "PX_LAST"] * len(firms)],
    ]
    body = [[row[0], *(cell for own in row[1:] for cell in (7.0, own))] for row in grid[1:]]
    return [*(line(body, *row) for row in top), *body]


def own_dates(grid, header, spacer=False):
    """A column of dates for each firm. Every second firm's run newest first."""
    parts = []
    for place, firm in enumerate(grid[0][1:], 1):
        rows = [*header(firm), *([row[0], row[place]] for row in grid[1:][:: 1 if place % 2 else -1])]
        parts.append([[*row, None] for row in rows] if spacer else rows)
    return [[cell for part in row for cell in part] for row in zip(*parts, strict=True)]


def long(grid):
    rows = [
        ["NYSE", firm, row[0], 7.0, row[place], 900.0]
        for place, firm in enumerate(grid[0][1:], 1)
        for row in grid[1:]
    ]
    return [["Exchange", "Symbol", "Date", "Open", "Close", "Volume"], *rows]


def across(grid):
    return [list(row) for row in zip(*grid, strict=True)]


def bare(grid):
    return [row[1:] for row in grid]


def chained(*forms):
    """The forms one after another. Text is the name of one."""
    return lambda grid: reduce(lambda own, form: FORMS.get(form, form)(own), forms, grid)


def add(kinds, **forms):
    for name, form in forms.items():
        FORMS[name.replace("_", " ")], KINDS_OF[name.replace("_", " ")] = form, kinds


add(
    (*ALL, "labels"),
    titles=lambda g: [line(g, "Table 3"), line(g, "As of", dt.date(2012, 6, 30)), line(g), *g],
    blank_above=lambda g: [line(g), *g],
    notes=lambda g: [*g, line(g), line(g, "Source: invented"), line(g, "Figures are provisional")],
    note_close=lambda g: [*g, line(g, "Source:", "invented")],
    margin=lambda g: [[None, *row] for row in g],
    whole_columns=lambda g: [[*row, None] for row in [*g, *[line(g)] * 500]],
)
add(
    ALL,
    units_row=lambda g: units(g, "ratio"),
    naira=cells(float, lambda x: f"₦{x:,.10f}" if x >= 0 else f"(₦{-x:,.10f})"),
    percent=cells(float, lambda x: f"{100 * x:.10f}%"),
    continental=cells(float, continental),
    spaces=cells(float | str, lambda x: f"{x}\xa0" if x == str(x) else f"\xa0{x:,.10f}".replace(",", "\xa0")),
)
add(
    (*GRIDS, "list"),
    dated_title=lambda g: [line(g, "June 2012"), *g],
    remarks=lambda g: [[*g[0], "Remarks"], *([*row, "checked"] for row in g[1:])],
    total=lambda g: summed(g, "TOTAL", sum),
    average=lambda g: summed(g, "Average", np.mean),
    column_numbers=lambda g: [g[0], [f"({place + 1})" for place in range(len(g[0]))], *g[1:]],
    header_again=lambda g: [*g, g[0]],
)
add(
    BLOCKS,
    codes=lambda g: [g[0], ["Country Code", *[871.0] * (len(g[0]) - 1)], *g[1:]],
    bare_column_numbers=lambda g: [g[0], [place + 1.0 for place in range(len(g[0]))], *g[1:]],
)
add(
    ("periods", "table", "labels", *DATED),
    serials=serials,
    times=cells(dt.date, lambda day: f"{day}T00:00:00"),
    digits=cells(dt.date, lambda day: f"{day:%Y%m%d}"),
    day_first=cells(dt.date, lambda day: f"{day:%d %b %Y}"),
)
add(
    ("periods", "table"),
    **{"2007:Q1": quarter("{y}:Q{q}"), "Q1 2007": quarter("Q{q} {y}")},
    provisional=quarter("{y} Quarter {q} (p)"),
)
add(("periods", "vector", "list", "labels"), across=across)
add(("vector", "list", "labels"), across_in_a_page=chained(across, "titles", "notes", "margin"))
add(
    ("vector",),
    beside_names=lambda g: [["Bank", *g[0]], *([f"Bank {at}", *row] for at, row in enumerate(g[1:]))],
    below_names=chained("beside names", across),
    beside_names_in_a_page=chained("beside names", "titles", "notes", "remarks"),
)
add(
    ("list",),
    other_order=lambda g: [g[0], *g[:0:-1]],
    other_case=lambda g: [g[0], *([name.upper().replace("_", " "), own] for name, own in g[1:])],
    no_header=chained("other order", lambda g: g[1:]),
    no_header_across=chained("no header", across),
    other_order_in_a_page=chained("other order", "titles", "notes", "margin"),
    no_names=bare,
    no_names_across=chained(bare, across),
    no_names_in_a_page=chained(bare, "titles", "notes", "margin"),
    no_names_across_in_a_page=chained(bare, across, "titles", "notes"),
    values_alone=chained(bare, lambda g: g[1:]),
)
add(
    ("periods", *DATED),
    date_header=lambda g: [["Period end", *g[0][1:]], *serials(g[1:])],
    blank_corner=lambda g: [[None, *g[0][1:]], *FORMS["digits"](g[1:])],
)
add(
    DATED,
    newest_first=lambda g: [g[0], *g[:0:-1]],
    header_on_each_page=lambda g: [*g[:2], g[0], *g[2:]],
    dates_ahead=lambda g: [*g, line(g, g[-1][0] + dt.timedelta(1)), line(g, g[-1][0] + dt.timedelta(2))],
    field_row=lambda g: [[None, *g[0][1:]], ["Dates", *["PX_LAST"] * (len(g[0]) - 1)], *g[1:]],
    yfinance=yfinance,
    yfinance_by_ticker=lambda g: yfinance(g, by_ticker=True),
    bloomberg=bloomberg,
    own_dates=lambda g: serials(own_dates(g, lambda firm: [[None, firm]])),
    own_dates_headed=lambda g: own_dates(g, lambda firm: [["Date", firm]]),
    own_dates_apart=lambda g: serials(own_dates(g, lambda firm: [[firm, None], ["Date", "PX_LAST"]], True)),
    long=long,
)
add(
    ("series",),
    quotes=lambda g: [
        ["Date", "Open", "Close", "Adj Close", "Volume"],
        *([a, 7.0, 8.0, b, 9.0] for a, b in g[1:]),
    ],
)
add(
    ("table",),
    **{
        heading: lambda g, new=heading: [[new if cell in ("bank", "firm") else cell for cell in g[0]], *g[1:]]
        for heading in ("Firm", "Bank", "Company name", "Institution", "Ticker")
    },
    towns=lambda g: [["City", *g[0]], *(["Industry", *row] for row in g[1:])],
)
