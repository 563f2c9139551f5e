"""The buttons Add a part, and Restore a run."""

from finstab_xl.books.kit.declare import Book, book_of
from finstab_xl.books.kit.history import History
from finstab_xl.books.kit.run import history_of
from finstab_xl.books.kit.snapshot import InputSnapshot
from finstab_xl.books.kit.tables import GrowingTables
from finstab_xl.books.kit.whole import restored_sheets
from finstab_xl.books.kit.words import capitalised
from finstab_xl.errors import BadValue, Missing, Stopped
from finstab_xl.files.write.xlsx import to_bytes
from finstab_xl.jobs.opening import open_content
from finstab_xl.jobs.run import format_of, template_of
from finstab_xl.jobs.workbook import Host, Source, Workbook


def _book(source: Source, what: str) -> Book:
    template = template_of(source)
    if template is None:
        raise BadValue(f"{what} works on a FinStab workbook. Choose New from template.")
    return book_of(template.key)


def add_part(host: Host, workbook: Workbook) -> None:
    book = _book(workbook, "Add a part")
    if format_of(workbook) < book.template.format:
        raise BadValue(
            "This workbook is of an earlier format, which has all its parts. Upgrade workbook gives the newest."
        )
    tables = GrowingTables(book, workbook)
    absent = [part for part in book.parts if not tables.has(part)]
    if not absent:
        raise BadValue("This workbook has every part already.")
    chosen = host.choose("Which part?", [f"{part.sheet}: {part.purpose}" for part in absent], 0)
    if chosen is None:
        raise Stopped("cancelled")
    tables.add(workbook, absent[chosen])


def kept_runs(source: Source) -> History:
    history = history_of(_book(source, "Restore a run"), InputSnapshot(source))
    if not history.runs:
        raise Missing(f"{source.name} has kept no run yet.")
    return history


def restore_run(host: Host, workbook: Workbook) -> None:
    history = kept_runs(workbook)
    runs = history.runs[::-1]
    chosen = host.choose("Which run?", [capitalised(run.dated_title) for run in runs], 0)
    if chosen is None:
        raise Stopped("cancelled")
    run = runs[chosen]
    sheets, _ = restored_sheets(history, run.number, lambda share: host.progress("Restore a run", share))
    open_content(host, to_bytes(sheets), workbook.name, f"run {run.number}")
    host.tell(f"{capitalised(run.title)} is open as a new workbook. Save it under a name of your own.")
