"""Warnings of labels that were not understood as periods."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import TypeAlias

from finstab_xl.cells.dates import is_date
from finstab_xl.cells.period_columns import spelled_out
from finstab_xl.cells.period_words import part_of_year, plain_label
from finstab_xl.cells.periods import is_period, period_keys
from finstab_xl.cells.values import Cell, is_blank, label, show
from finstab_xl.errors import FinstabError, Notice
from finstab_xl.notices import report

Locate: TypeAlias = Callable[[FinstabError, int], FinstabError]

AS_THEY_LIE = "the rows are taken to run oldest first, with none missing"
KNOWN_LABELS = "labels such as 2021, 2020/21, 2021Q4, 2021-12 or 2021-12-31"
_COUNTER = re.compile(r"(\D*?)(-?\d{1,3})")


def _filled(labels: Sequence[Cell]) -> dict[int, Cell]:
    return {row: cell for row, cell in enumerate(labels) if not is_blank(cell)}


def _mistyped_rows(labels: Sequence[Cell]) -> list[int]:
    """The rows whose labels are no periods, where most are."""
    spelled = _filled(spelled_out(labels))
    odd = [row for row, cell in spelled.items() if not is_date(cell)]
    if 2 * len(odd) >= len(spelled):
        odd = [row for row in odd if not is_period(spelled[row])]
    return odd if 2 * len(odd) < len(spelled) else []


def warn_of_mistyped(labels: Sequence[Cell], locate: Locate) -> None:
    """Name the first label that is no period, such as 2023Q5, among labels that are."""
    if odd := _mistyped_rows(labels):
        good = min(_filled(labels).keys() - odd, key=lambda row: (abs(row - odd[0]), label(labels[row])))
        like = f"one like {show(labels[good])}" if isinstance(labels[good], str) else "a date or a year"
        others = f" (and {len(odd) - 1:,} more)" if len(odd) > 1 else ""
        cause = f"found {show(labels[odd[0]])}{others} among the periods, expected {like}"
        effect = "until it is retyped the rows have no dates, and its own counts where it lies"
        report(locate(Notice(f"{cause}; {effect}"), odd[0]))


def are_no_periods(labels: Sequence[Cell]) -> bool:
    """Whether the labels are names, or only count the rows upwards, as 1, 2, 3 or t1, t2, t3 do."""
    texts = [plain_label(label(cell)) for cell in _filled(labels).values()]
    if not any(sign.isdigit() for text in texts for sign in text):
        return 2 * sum(part_of_year(text) is not None for text in texts) <= len(texts)
    found = [match for text in texts if (match := _COUNTER.fullmatch(text))]
    if len(found) < len(texts) or len({match[1].rstrip("+-") for match in found}) > 1:
        return texts == [str(row) for row in range(1, len(texts) + 1)]
    return all(b == a + 1 or (a, b) == (4, 1) for a, b in pairwise(int(match[2]) for match in found))


def _are_months_in_turn(labels: Sequence[Cell]) -> bool:
    """Jan, Feb, Mar have no year, and yet show their order."""
    months = [part.number for part in map(part_of_year, labels) if part and part.months == 1]
    return len(months) == len(labels) and all(b == a % 12 + 1 for a, b in pairwise(months))


def _warn_of_disorder(
    labels: Sequence[Cell], keys: dict[int, tuple[float, ...]], locate: Locate, assumed: str
) -> None:
    """Fiscal periods have an order, but no dates to be sorted by."""
    for above, row in pairwise(keys):
        if keys[row] < keys[above] and is_period(labels[row]):
            found = f"found {show(labels[row])} after {show(labels[above])}"
            report(locate(Notice(f"{found}, but {assumed}; sort them"), row))
            return


def warn_of_unread(labels: Sequence[Cell], locate: Locate, assumed: str = AS_THEY_LIE) -> None:
    """For what depends on the periods' order: name the first label that gives none, and say what is `assumed`."""
    filled, keys = _filled(labels), period_keys(labels)
    if _mistyped_rows(labels):
        warn_of_mistyped(labels, locate)
        return
    if are_no_periods(labels) or _are_months_in_turn(list(filled.values())):
        return
    if len(keys) == len(filled):
        _warn_of_disorder(labels, keys, locate, assumed)
        return
    if unread := [
        row for row, cell in filled.items() if not (row in keys or is_period(cell) or is_date(cell))
    ]:
        row = unread[0]
        found = f"found {show(labels[row])}, which is not read as a period"
    else:
        first, *rest = filled
        row = next((row for row in rest if not period_keys([labels[first], labels[row]])), first)
        found = f"found {show(labels[row])}, which cannot be put in order with the other periods"
    report(locate(Notice(f"{found}, so {assumed}; use {KNOWN_LABELS}, all of one kind"), row))
