"""The Import data button: its questions, and what it then says."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from finstab_xl.books.kit.declare import book_of
from finstab_xl.books.kit.tables import GrowingTables
from finstab_xl.cells.number_text import OpenDecimalMark
from finstab_xl.commands import Template
from finstab_xl.errors import BadValue, FinstabError, Missing, Stopped
from finstab_xl.files.read.input_file import InputFile, read_file
from finstab_xl.files.read.text import GuessedEncoding
from finstab_xl.jobs.importing.choose import Undecided
from finstab_xl.jobs.importing.guess import likeliest
from finstab_xl.jobs.importing.plan import Download, ImportPlan, plan_import, rows_in_words
from finstab_xl.jobs.importing.removal import Removal, left_beside, removal_by
from finstab_xl.jobs.importing.target import Target
from finstab_xl.jobs.run import format_of, template_of
from finstab_xl.jobs.workbook import Host, Workbook
from finstab_xl.notices import gathering

_MOST_LINES = 8
_MARKS = {"A point: 1,234 is over a thousand": ".", "A comma: 1.234 is over a thousand": ","}


def import_data(host: Host, workbook: Workbook) -> None:
    template = _template(workbook)
    book = book_of(template.key)
    tables = GrowingTables(book, workbook) if format_of(workbook) >= 3 else None
    # An earlier format has no place for an input that came later.
    datasets = [own for own in book.tables if tables or workbook.locate(own.name)]
    path = host.choose_file("Import data")
    if path is None:
        return
    with gathering() as doubts:
        file = read_file(path)
        download = _download(host, file)
    titles = [own.title for own in datasets]
    guess = datasets.index(likeliest(download, datasets))
    dataset = datasets[_ask(host, "Which input is this file for?", titles, guess)]
    target = tables.target(dataset.name) if tables else Target(workbook, dataset, datasets)
    if target.area.sheet in workbook.sheet_names():
        target.inspect(workbook)
    replacing = _plan_if_plain(target, download)
    named = removal_by(target, replacing.grid if replacing else None) if target.filled else Removal()
    append = _appends(host, target, named)
    if replacing and not append:
        plan = replacing
    else:
        plan, download = _settled(host, target, path, download, append=append)
    if plan.overlap:
        answers = ["Keep the workbook's figures", "Take the file's figures"]
        if _ask(host, f"{plan.overlap}\nWhich should stand?", answers):
            plan = plan_import(target, download, append=True, overwrite=True)
    removal = Removal() if plan.insertions is not None else removal_by(target, plan.grid)
    if plan.insertions is None and (append or not target.filled or set(removal.things) - set(named.things)):
        _confirm(host, target, removal, append=append)
    if tables:
        tables.write(workbook, target, plan, removal.comments)
    else:
        workbook.fill(plan.changes, plan.insertions, removal.comments)
    said = [
        f"{doubt.finding}; if names look wrong, save the file as UTF-8 or xlsx"
        if isinstance(doubt, GuessedEncoding)
        else str(doubt)
        for doubt in doubts
    ]
    warnings = [f"Warning: {text}." for text in (*said, *plan.warnings)]
    notes = [f"Note: {text}." for text in plan.notes]
    host.tell("\n\n".join([plan.headline, *_first(warnings, "warnings"), *_first(notes, "notes")]))


def _template(workbook: Workbook) -> Template:
    if (template := template_of(workbook)) is None:
        raise BadValue("Import data fills a FinStab workbook. Choose New from template first.")
    if format_of(workbook) == 1:
        raise BadValue("Import data needs a workbook of format 2 or later. Choose Upgrade workbook first.")
    return template


def _ask(host: Host, question: str, answers: Sequence[str], usual: int = 0) -> int:
    chosen = host.choose(question, answers, usual)
    if chosen is None:
        raise Stopped("cancelled")
    return chosen


def _download(host: Host, file: InputFile) -> Download:
    sheets = file.sheets_in_use()
    if not sheets:
        raise Missing(f"{file.name} is empty")
    sheet = sheets[len(sheets) > 1 and _ask(host, "Which sheet holds the data?", sheets)]
    return Download(file.name, sheet, file.grid(sheet))


def _plan_if_plain(target: Target, download: Download) -> ImportPlan | None:
    """The plan to replace the input, unless the file raises a question or a fault. Those come later."""
    try:
        return plan_import(target, download)
    except FinstabError:
        return None


def _appends(host: Host, target: Target, removal: Removal) -> bool:
    if not target.filled:
        return False
    question = f"{target.dataset.title} has {rows_in_words(target.row_count)} now."
    if removal.things:
        question += f" Replacing them also removes:\n{removal.listed}"
    if target.beside:
        question += f"\nReplacing does not move {left_beside(target)}"
    if removal.things or target.beside:
        question += "\nWhat should the file do?"
    answers = ["Replace them all", "Append new periods"][: 1 + target.has_periods]
    return bool(_ask(host, question, answers, int(target.has_periods and not target.holds_example)))


def _confirm(host: Host, target: Target, removal: Removal, *, append: bool) -> None:
    why = "can take the new periods only if it is laid out anew" if append else "is emptied first"
    effects = [f"That removes:\n{removal.listed}"] if removal.things else []
    effects += [f"That does not move {left_beside(target)}"] if append and target.beside else []
    question = "\n".join([f"{target.dataset.title} {why}.", *effects, "Go on?"])
    if effects and not _ask(host, question, ["No, leave the workbook as it is", "Yes, import"]):
        raise Stopped("declined")


def _settled(
    host: Host, target: Target, path: Path, download: Download, *, append: bool
) -> tuple[ImportPlan, Download]:
    """The plan, after asking what the command line takes as a flag."""
    marked = False
    while True:
        try:
            return plan_import(target, download, append=append), download
        except Undecided as doubt:
            if download.column:
                raise
            chosen = _ask(host, f"Which column is for {target.dataset.title}?", doubt.names)
            download = replace(download, column=doubt.names[chosen])
        except OpenDecimalMark as failure:
            if marked:
                raise
            question = f"{failure.finding}.\nWhich is the file's decimal mark?"
            mark, marked = list(_MARKS.values())[_ask(host, question, list(_MARKS))], True
            with gathering():
                download = replace(download, grid=read_file(path, decimal=mark).grid(download.sheet))


def _first(lines: list[str], what: str) -> list[str]:
    more = len(lines) - _MOST_LINES
    return [*lines[:_MOST_LINES], f"There are {more:,} more {what}."] if more > 1 else lines
