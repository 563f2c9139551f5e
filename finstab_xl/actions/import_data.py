"""The Import data button: it shows how it reads a file, takes the user's corrections, and then writes."""

from collections.abc import Collection, Sequence
from contextlib import suppress

from finstab_xl.actions.asking import ask, first_lines
from finstab_xl.actions.review import Review, chosen_file
from finstab_xl.books.kit.declare import book_of
from finstab_xl.books.kit.tables import GrowingTables
from finstab_xl.commands import Template
from finstab_xl.errors import BadValue, FinstabError, Stopped
from finstab_xl.files.read.text import GuessedEncoding
from finstab_xl.jobs.importing.choices import Choices
from finstab_xl.jobs.importing.feeds import Remembered, remembered_after
from finstab_xl.jobs.importing.guess import likeliest
from finstab_xl.jobs.importing.matching import as_last_time, slots_of
from finstab_xl.jobs.importing.plan import ImportPlan, plan_import
from finstab_xl.jobs.importing.removal import Removal, left_beside, removal_in
from finstab_xl.jobs.importing.target import Target
from finstab_xl.jobs.run import format_of, template_of
from finstab_xl.jobs.workbook import Host, Workbook
from finstab_xl.notices import gathering


def import_data(host: Host, workbook: Workbook) -> None:
    book = book_of(_template(workbook).key)
    tables = GrowingTables(book, workbook) if format_of(workbook) >= 3 else None
    # An earlier format has no place for an input that came later.
    datasets = [own for own in book.tables if tables or workbook.locate(own.name)]
    memory: dict[str, Remembered] = {}
    with suppress(BadValue):  # a record that was altered is begun anew
        memory = tables.remembered() if tables else {}
    with gathering() as doubts:
        first = chosen_file(host, "Import data")
    if first is None:
        return
    file, download = first
    slots = [
        slot for name in memory if tables for slot in slots_of(tables.target(name), memory[name], Choices())
    ]
    known = as_last_time(file, download.sheet, slots)
    guess = likeliest(download, datasets, known, memory)
    titles = [own.title for own in datasets]
    dataset = datasets[ask(host, "Which input is this file for?", titles, datasets.index(guess))]
    target = tables.target(dataset.name) if tables else Target(workbook, dataset, datasets)
    if target.area.sheet in workbook.sheet_names():
        target.inspect(workbook)
    kept = [value for own in memory.values() for feed in own.feeds for _, value in feed.choices.where]
    review = Review(host, target, [file], [known.get(dataset.name, download)], kept)
    plan, append = review.until_accepted()
    overwrite = True
    if plan.overlap:
        answers = ["Keep the workbook's figures", "Take the file's figures"]
        if overwrite := bool(ask(host, f"{plan.overlap}\nWhich should stand?", answers)):
            plan = plan_import(target, *review.downloads, append=True, overwrite=True)
    removal = removal_in(target, plan)
    if plan.insertions is None and (append or not target.filled):
        _confirm(host, target, removal, append=append)
    if tables:
        after = remembered_after(target, plan, memory.get(dataset.name), append=append, overwrite=overwrite)
        tables.write(workbook, target, plan, removal.comments, memory | {dataset.name: after})
    else:
        workbook.fill(plan.changes, plan.insertions, removal.comments)
    host.tell(_report(plan, doubts, review.remarks))


def _report(plan: ImportPlan, doubts: Sequence[FinstabError], shown: Collection[str]) -> str:
    """The notes that the preview has `shown` are not repeated."""
    warnings = [f"Warning: {text}." for text in (*map(_in_words, doubts), *plan.warnings)]
    notes = [line for text in plan.notes if (line := f"Note: {text}.") not in shown]
    return "\n\n".join([plan.headline, *first_lines(warnings, "warnings"), *first_lines(notes, "notes")])


def _template(workbook: Workbook) -> Template:
    if (template := template_of(workbook)) is None:
        raise BadValue("Import data fills a FinStab workbook. Choose New from template first.")
    if format_of(workbook) == 1:
        raise BadValue("Import data needs a workbook of format 2 or later. Choose Upgrade workbook first.")
    return template


def _in_words(doubt: FinstabError) -> str:
    if isinstance(doubt, GuessedEncoding):
        return f"{doubt.finding}; if names look wrong, save the file as UTF-8 or xlsx"
    return str(doubt)


def _confirm(host: Host, target: Target, removal: Removal, *, append: bool) -> None:
    why = "can take the new periods only if it is laid out anew" if append else "is emptied first"
    effects = [f"That removes:\n{removal.listed}"] if removal.things else []
    effects += [f"That does not move {left_beside(target)}"] if append and target.beside else []
    question = "\n".join([f"{target.dataset.title} {why}.", *effects, "Go on?"])
    if effects and not ask(host, question, ["No, leave the workbook as it is", "Yes, import"]):
        raise Stopped("declined")
