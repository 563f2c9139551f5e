"""Errors and warnings that accompany a result, gathered by whoever asked for it."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

from finstab_xl.errors import FinstabError, Note, Notice

_MOST_FINDINGS = 5
_gathered: ContextVar[list[FinstabError] | None] = ContextVar("gathered", default=None)


def report(problem: FinstabError) -> None:
    if (gathered := _gathered.get()) is not None:
        gathered.append(problem)


def warn(cause: str, argument: str | None = None, row: int | None = None, column: int | None = None) -> None:
    report(Notice(cause, argument, row, column))


def note(cause: str, argument: str | None = None, row: int | None = None, column: int | None = None) -> None:
    report(Note(cause, argument, row, column))


def first_few(names: Sequence[object], most: int = 6, between: str = ", ") -> str:
    """The first names, and how many more there are."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return between.join(map(str, names[:most])) + more


def how_many(count: int, noun: str) -> str:
    """ "1 row", "1,200 rows"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def by_importance(problems: Iterable[FinstabError]) -> list[FinstabError]:
    """Errors, warnings, then notes. Among warnings each column's first comes before any column's second."""
    seen: Counter[tuple[str | None, int | None, bool]] = Counter()

    def rank(problem: FinstabError) -> tuple[bool, bool, int]:
        if not isinstance(problem, Notice):
            return False, False, 0
        seen[place := (problem.argument, problem.column, isinstance(problem, Note))] += 1
        return True, isinstance(problem, Note), seen[place] if problem.row else 1

    return sorted(problems, key=rank)


def in_words(problems: Iterable[FinstabError]) -> str:
    """The most important findings, one to a line, or OK."""
    lines = list(
        dict.fromkeys(
            f"{'Warning' if isinstance(problem, Notice) else 'Error'}: {problem}"
            for problem in by_importance(problems)
        )
    )
    if len(lines) > _MOST_FINDINGS:
        lines[_MOST_FINDINGS - 1 :] = [f"... and {len(lines) - _MOST_FINDINGS + 1} more."]
    return "\n".join(lines) or "OK"


@contextmanager
def gathering() -> Iterator[list[FinstabError]]:
    """Collect what is reported inside the block."""
    gathered: list[FinstabError] = []
    token = _gathered.set(gathered)
    try:
        yield gathered
    finally:
        _gathered.reset(token)


@contextmanager
def watching() -> Iterator[list[FinstabError]]:
    """Like `gathering`, but all is reported onward too."""
    try:
        with gathering() as gathered:
            yield gathered
    finally:
        for problem in gathered:
            report(problem)
