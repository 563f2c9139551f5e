"""Errors and warnings that recur from date to date, reported once."""

import datetime as dt
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from finstab_xl.errors import FinstabError
from finstab_xl.notices import gathering, report


def report_once(problems: Iterable[tuple[dt.date | None, FinstabError]]) -> None:
    """Each problem once, with the dates (if any) at which it holds, in the words of the latest of them."""
    found: dict[object, tuple[FinstabError, set[dt.date]]] = {}
    for date, problem in sorted(problems, key=lambda pair: pair[0] or dt.date.min, reverse=True):
        # Counts in the words change from date to date; a firm's name may hold digits that matter.
        firm, _, words = problem.cause.rpartition(": ")
        key = firm, problem.argument, "".join(filter(str.isalpha, words)) if date else words
        found.setdefault(key, (problem, set()))[1].update([date] if date else [])
    for problem, dates in found.values():
        if dates:
            when = f"{len(dates)} dates, {min(dates)} to" if len(dates) > 1 else "at"
            cause = f"{problem.cause} ({when} {max(dates)})"
            problem = type(problem)(cause, problem.argument, problem.row, problem.column)
        report(problem)


@contextmanager
def each_once() -> Iterator[None]:
    """A context that reports each error and warning once.

    `report_once` for what is reported inside. A table by month repeats a name, and any warning about it.
    """
    try:
        with gathering() as problems:
            yield
    finally:
        report_once((None, problem) for problem in problems)
