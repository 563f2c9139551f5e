"""The Refresh button: the new files, what they change, and then the run."""

import datetime as dt
from collections.abc import Iterator, Sequence

from finstab_xl.actions.asking import ask, first_lines
from finstab_xl.actions.next_date import date_in_files, month_end_after, needs_date
from finstab_xl.actions.refresh import Refresh, Refreshed
from finstab_xl.books.kit.declare import Setting
from finstab_xl.books.kit.identity import DATA_DATE, RUN_NAME
from finstab_xl.books.kit.words import date_in_words, in_a_list
from finstab_xl.cells.values import Cell
from finstab_xl.errors import BadValue, FinstabError, Stopped
from finstab_xl.jobs.importing.new_file import NewFile
from finstab_xl.jobs.importing.removal import Removal, removal_in
from finstab_xl.jobs.importing.trial import ChangedShape
from finstab_xl.jobs.workbook import Host, Workbook
from finstab_xl.notices import gathering

_MONTHS_ON = 3, 1, 6, 12


def refresh_inputs(host: Host, workbook: Workbook) -> bool:
    """Whether the workbook now has new data."""
    refresh = Refresh(workbook, workbook)
    refresh.require_memory()
    paths = host.choose_files("Refresh: select all the new files")
    if not paths:
        return False
    with gathering() as doubts:
        try:
            done = refresh.planned([NewFile(path) for path in paths], {}, {})
        except ChangedShape as failure:
            raise BadValue(
                f"{failure}.\n\nIf the file is right, take it with Import data. Refresh then follows that."
            ) from None
    removals = [removal_in(own.target, own.plan) for own in done]
    typed = refresh.data_date
    date = date_in_files(typed, done)
    if date is None and needs_date(typed, done):
        date = _asked_date(host, typed)
    settings: dict[Setting, Cell] = {DATA_DATE: date} if date and date != typed else {}
    lines = [
        *_changes(refresh, done, removals),
        *(f"The data date becomes {date_in_words(own)}." for own in settings.values()),
        *_warnings(done, doubts),
        "Take these figures?",
    ]
    if ask(host, "\n".join(lines), ["Yes, refresh and run", "No, leave the workbook as it is"]):
        raise Stopped("declined")
    refresh.tables.write_all(
        workbook,
        [(own.target, own.plan) for own in done],
        [cell for own in removals for cell in own.comments],
        refresh.memory_after(done),
        settings | ({RUN_NAME: None} if refresh.has_last_runs_name else {}),
    )
    return True


def _changes(refresh: Refresh, done: Sequence[Refreshed], removals: Sequence[Removal]) -> Iterator[str]:
    for own, removal in zip(done, removals, strict=True):
        yield f"{own.headline}: {' '.join(own.changes)}"
        if removal.things:
            yield f"In {own.target.dataset.title}, this removes {in_a_list(list(removal.things))}."
    if left := [own.dataset.title for own in refresh.passed_over(done)]:
        yield f"No new file for {in_a_list(left)}."


def _warnings(done: Sequence[Refreshed], doubts: Sequence[FinstabError]) -> list[str]:
    texts = [
        *map(str, doubts),
        *(f"{own.target.dataset.title}: {text}" for own in done for text in own.warnings),
    ]
    return first_lines([f"Warning: {text}." for text in dict.fromkeys(texts)], "warnings")


def _asked_date(host: Host, typed: dt.date | None) -> dt.date | None:
    """With no date so far, the ends of the last quarters are offered."""
    today = dt.date.today()
    if typed:
        dates = [month_end_after(typed, months) for months in _MONTHS_ON]
    else:
        dates = [month_end_after(today, -((today.month - 1) % 3 + 1) - 3 * back) for back in range(4)]
    same = f"Still {date_in_words(typed)}" if typed else "Leave it blank"
    chosen = ask(host, "What is the date of the new figures?", [*map(date_in_words, dates), same])
    return [*dates, typed][chosen]
