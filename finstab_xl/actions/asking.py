"""Questions and messages that the buttons for files share."""

from collections.abc import Sequence

from finstab_xl.errors import Stopped
from finstab_xl.jobs.workbook import Host

_MOST_LINES = 8


def ask(host: Host, question: str, answers: Sequence[str], usual: int = 0) -> int:
    chosen = host.choose(question, answers, usual)
    if chosen is None:
        raise Stopped("cancelled")
    return chosen


def first_lines(lines: list[str], what: str, most: int = _MOST_LINES) -> list[str]:
    more = len(lines) - most
    return [*lines[:most], f"There are {more:,} more {what}."] if more > 1 else lines
