"""A vendor's header, which may give each ticker several fields and a column of dates of its own."""

from collections.abc import Sequence

from finstab_xl.cells.dates import is_date
from finstab_xl.cells.downloads import choose_field
from finstab_xl.cells.names import may_mean_date, means_date, means_firm
from finstab_xl.cells.periods import holds_periods, is_period
from finstab_xl.cells.region import Region
from finstab_xl.cells.region.header import SEARCH_ROWS, is_field_row
from finstab_xl.cells.values import Cell, Grid, is_blank, label, name_key
from finstab_xl.panel import firm_key


def date_columns(region: Region, columns: Grid, places: list[int]) -> list[int]:
    """The later columns that hold dates for the figures on their right."""
    first = {cell for cell in columns[region.left][:SEARCH_ROWS] if not is_blank(cell)}

    def dated(place: int) -> bool:
        cells = [cell for cell in columns[place][:SEARCH_ROWS] if not is_blank(cell)]
        if not cells or not is_date(cells[0]) or not all(map(is_date, cells[:3])):
            return False
        headings = [line[place] for line in (region.header, *region.fields)]
        if any(map(means_date, headings)) or is_period(cells[0]) or 2 * len(first & set(cells)) > len(cells):
            return True
        unnamed = is_blank(region.header[place]) != is_blank(region.header[place + 1])
        return (unnamed or "date" in name_key(headings[0])) and holds_periods(None, cells, firms=True)

    return [place for place in places[1:-1] if dated(place)]


def quoted_columns(
    region: Region, places: list[int], dated: list[int], fields: Sequence[str], *, single: bool
) -> dict[int, str]:
    """The columns to read, each with its heading. Of several fields for a ticker, one is read."""
    header, rows = region.header, region.fields
    figures = [place for place in places if place not in dated]
    bare = not rows and is_field_row([None, *map(header.__getitem__, figures)], list(map(name_key, fields)))
    if bare and (single or dated):
        rows = [header]
    if not (rows or dated):
        return {place: label(header[place]) for place in places}
    names = _tickers(region, places, figures, bare=bare, grouped=bool(rows))
    quoted = _fields_by_column(rows, figures)
    firms = len(dated) + 1 if bare else len(set(map(firm_key, map(names.__getitem__, quoted))))
    return {place: names[place] for place in _taken(region, figures, quoted, firms, fields, bare=bare)}


def _tickers(
    region: Region, places: list[int], figures: list[int], *, bare: bool, grouped: bool
) -> dict[int, str]:
    """A ticker stands above its own column, its dates, or the first of its fields. A `bare` header has only fields."""
    names, owner = {}, ""
    for place in sorted({region.left, *places}):
        own = label(region.header[place])
        if place not in figures:
            owner = "" if may_mean_date(own) or means_firm(own) else own
        else:
            names[place] = owner or own if bare else own or owner
            owner = (owner if bare else names[place]) if grouped else ""
    return names


def _fields_by_column(rows: Grid, figures: list[int]) -> dict[int, list[Cell]]:
    """The fields of each column that has any, from the top."""
    quoted = {place: [line[place] for line in rows if not is_blank(line[place])] for place in figures}
    return {place: own for place, own in quoted.items() if own}


def _taken(
    region: Region,
    figures: list[int],
    quoted: dict[int, list[Cell]],
    firms: int,
    fields: Sequence[str],
    *,
    bare: bool,
) -> list[int]:
    """The columns of the wanted field. Firms that have one field each are all taken."""
    found, several = [cell for own in quoted.values() for cell in reversed(own)], len(quoted) > firms
    if not several and len({name_key(own[-1]) for own in quoted.values()}) != 1:
        return figures
    key = choose_field(found if several else found[:1], fields, region.argument)
    if len(quoted) == 1 and not bare:
        return _under_a_title(region, figures, min(quoted))
    return [place for place, own in quoted.items() if key in map(name_key, own)]


def _under_a_title(region: Region, figures: list[int], title: int) -> list[int]:
    """A lone field above several names is their title."""
    return [place for place in figures if place == title or label(region.header[place])]
