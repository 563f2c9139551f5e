"""A new workbook whose inputs are filled in by name, as `finstab-xl new` does."""

import difflib

from finstab_xl.books.kit.declare import Book, Setting
from finstab_xl.books.kit.input_sheets import part_sheet
from finstab_xl.books.kit.inputs import FROM_EXAMPLE, Inputs
from finstab_xl.books.kit.tables import GrowingTables
from finstab_xl.books.kit.whole import Whole, example_inputs
from finstab_xl.cells.values import is_blank, name_key
from finstab_xl.errors import BadValue
from finstab_xl.files.write.xlsx import to_bytes
from finstab_xl.jobs.importing.dataset import Dataset
from finstab_xl.jobs.importing.feeds import remembered_after
from finstab_xl.jobs.importing.plan import ImportPlan
from finstab_xl.jobs.importing.target import Target
from finstab_xl.jobs.memory import LaidOut
from finstab_xl.jobs.run import Progress, Report


class BookDraft:
    def __init__(self, book: Book, *, example: bool) -> None:
        self._inputs = example_inputs(book) if example else Inputs(book)

    def set(self, name: str, text: str) -> None:
        enter_setting(self._inputs, name, text)

    def target(self, dataset: Dataset) -> Target:
        inputs = self._inputs
        sheets = [part_sheet(part, inputs) for part in inputs.parts]
        if inputs.from_example:
            sheets[0].names[FROM_EXAMPLE] = sheets[0].area(0, 0)
        return GrowingTables(inputs.book, LaidOut(inputs.book.template.file, sheets)).target(dataset.name)

    def take(self, target: Target, plan: ImportPlan) -> None:
        self._inputs.cells[target.dataset.name] = plan.grid
        self._inputs.imports[target.dataset.name] = remembered_after(target, plan, None, append=False)

    def to_bytes(self) -> bytes:
        return to_bytes(Whole(self._inputs).waiting())

    def calculated(self, name: str, progress: Progress) -> tuple[bytes, Report]:
        sheets, report, _ = Whole(self._inputs, name=name).calculated(progress=progress)
        return to_bytes(sheets), report


def enter_setting(inputs: Inputs, name: str, text: str) -> Setting:
    """Enter text in a setting, which brings its part. The setting's own reader judges it."""
    setting = _setting(inputs.book, name)
    inputs.cells[setting.name] = [[None if is_blank(text) else text]]
    if not is_blank(text):
        value = inputs[setting]
        inputs.cells[setting.name] = [[float(value) if type(value) is int else value]]
    return setting


def _setting(book: Book, name: str) -> Setting:
    """By its name or an alias, or else as a formula calls it. Of two with one such key, the first has it."""
    settings = book.settings.values()
    known = {key: own for own in reversed(settings) for key in own.keys}
    known |= {each: own for own in settings for each in (own.name, *own.aliases)}
    for each, setting in known.items():
        if name_key(each) == name_key(name):
            return setting
    near = "".join(f" (the nearest is {word})" for word in difflib.get_close_matches(name, known, 1))
    raise BadValue(
        f"found no input named {name}{near}; the names are {', '.join(own.name for own in settings)}"
    )
