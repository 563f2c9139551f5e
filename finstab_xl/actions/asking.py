"""Questions and messages that the buttons for files share."""

from collections.abc import Sequence

from finstab_xl.errors import FinstabError, Stopped
from finstab_xl.jobs.workbook import Host

_MOST_LINES = 8


def ask(host: Host, question: str, answers: Sequence[str], usual: int = 0) -> int:
    chosen = host.choose(question, answers, usual)
    if chosen is None:
        raise Stopped("cancelled")
    return chosen


def first_lines(lines: list[str], what: str) -> list[str]:
    more = len(lines) - _MOST_LINES
    return [*lines[:_MOST_LINES], f"There are {more:,} more {what}."] if more > 1 else lines


def as_sentence(failure: FinstabError) -> str:
    """A file's or a column's name at the start keeps its case."""
    text = str(failure)
    first, space, rest = text.partition(" ")
    start = first.capitalize() if first.isalpha() and first.islower() else first
    return start + space + rest + "." * (not text.endswith((".", "?")))
