"""Firms and sectors at two dates, and their findings, from one reading of the data."""

import datetime as dt
from typing import Any

from finstab_xl.cells import options as option
from finstab_xl.cells.dates import read_date
from finstab_xl.cells.numbers import whole
from finstab_xl.cells.results import padded
from finstab_xl.cells.values import Cell, Grid, is_empty
from finstab_xl.errors import FinstabError, OutOfRange
from finstab_xl.limits import PAIRED_SERIES, SECTORS
from finstab_xl.measures.merton.dated import ListedFirms
from finstab_xl.measures.merton.results import FIRM_HEADER, chosen
from finstab_xl.notices import gathering, in_words, report, warn

ROOM_OPTIONS = {
    "firm_rows": option.number(
        None,
        whole(1, PAIRED_SERIES),
        "Room for this many firms in each table, so that the next keeps its place.",
    ),
    "sector_rows": option.number(None, whole(1, SECTORS), "Room for this many sectors, besides All."),
}
FACTS = "date", "earlier", "firms", "sectors", "findings", "earlier_findings"
WIDTH = len(FIRM_HEADER)
# Excel refuses longer text inside an array.
_LONGEST_TEXT = 255


def _date(value: Any, argument: str) -> dt.date | None:
    return None if is_empty(value, argument) else read_date(value, argument)


def quarter_end_before(date: dt.date) -> dt.date:
    return date.replace(month=(date.month - 1) // 3 * 3 + 1, day=1) - dt.timedelta(1)


def _tables(listed: ListedFirms, date: dt.date) -> tuple[Grid, Grid]:
    snapshot = listed.at(date)
    firms = chosen(snapshot.columns(), FIRM_HEADER)
    return chosen(snapshot.sectors()), firms


def _room(listed: ListedFirms, name: str, needed: int) -> int:
    room: int = listed.options[f"{name}_rows"] or needed
    if needed > room:
        raise OutOfRange(f"found {needed} {name}s, expected at most {room}, for which there is room")
    return room


def _pieces(problems: list[FinstabError]) -> list[Cell]:
    text = in_words(problems)
    return [text[start : start + _LONGEST_TEXT] for start in range(0, len(text), _LONGEST_TEXT)][: WIDTH - 1]


def comparison(listed: ListedFirms, date: Any, earlier: Any, found: list[FinstabError]) -> Grid:
    """The result of MERTON_COMPARE. `found` gathers the errors and warnings of the call."""
    from finstab_xl.models.merton.sectors import groups

    firms, sectors = len(listed.sectors), len(groups(listed.sectors)[0])
    heights = _room(listed, "sector", sectors) + 2, _room(listed, "firm", firms) + 1
    last = _date(date, "date") or listed.last_date
    first = _date(earlier, "earlier") or quarter_end_before(last)
    now = _tables(listed, last)
    findings = _pieces(found)
    with gathering() as earlier_found:
        try:
            if first >= last:
                raise OutOfRange(f"found {first}, expected a date before {last}")
            then = _tables(listed, first)
        except FinstabError as failure:
            warn(f"nothing is compared: {failure.cause}", "earlier")
            then = now[0][:1], now[1][:1]
    for problem in earlier_found:
        report(problem)
    values: Grid = [
        [last.isoformat()],
        [first.isoformat()],
        [firms],
        [sectors],
        findings,
        _pieces(earlier_found),
    ]
    facts: Grid = [["name", "value"], *([name, *cells] for name, cells in zip(FACTS, values, strict=True))]
    rows = [line + [""] * (WIDTH - len(line)) for line in facts]
    for table, height in zip((*now, *then), 2 * heights, strict=True):
        rows += padded(table, height, WIDTH)
    return rows
