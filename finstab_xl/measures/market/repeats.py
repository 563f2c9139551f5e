"""Errors and warnings that recur from date to date, reported once."""

import datetime as dt
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from finstab_xl.errors import FinstabError
from finstab_xl.notices import gathering, report


def report_once(
    problems: Iterable[tuple[dt.date | None, FinstabError]], undated: dt.date | None = None
) -> None:
    """Each problem once, in the words of its latest date. Its dates are added, unless it holds at `undated`.

    Figures change from date to date, so they tell no two dated problems apart: one about a firm needs its `subject`.
    """
    found: dict[object, tuple[FinstabError, set[dt.date]]] = {}
    for date, problem in sorted(problems, key=lambda pair: pair[0] or dt.date.min, reverse=True):
        words = "".join(filter(str.isalpha, problem.cause)) if date else problem.cause
        key = problem.subject, problem.argument, words
        found.setdefault(key, (problem, set()))[1].update([date] if date else [])
    for problem, dates in found.values():
        if dates and undated not in dates:
            when = f"{len(dates)} dates, {min(dates)} to" if len(dates) > 1 else "at"
            cause = f"{problem.cause} ({when} {max(dates)})"
            problem = type(problem)(cause, problem.argument, problem.row, problem.column).about(
                problem.subject
            )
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
