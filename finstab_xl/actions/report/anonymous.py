"""Labels in the place of banks' names. They are numbered by first mention, which gives nothing away."""

import re
from collections.abc import Iterable
from dataclasses import replace

from finstab_xl.actions.report.marks import marked_inputs, marked_results
from finstab_xl.actions.report.names import BankNames
from finstab_xl.books.kit.declare import Book
from finstab_xl.books.kit.history import LoggedRun
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.kit.words import NAME_MARK
from finstab_xl.cells.values import Grid
from finstab_xl.errors import BadValue
from finstab_xl.layout.flow import Passage, reworded

# For what the user has typed freely, since that may name a bank in any way.
WITHHELD = "withheld"
_NOUNS = ("Firm", "Entity", "Institution", "Unnamed")
_STAND_IN = re.compile("\uf8f1(\\d{6})\uf8f1")


class Anonymiser:
    def __init__(self, names: BankNames) -> None:
        self._names = names
        self._stood_in_for: list[str] = []
        self._numbers: dict[str, int] = {}

    def inputs(self, inputs: Inputs) -> Inputs:
        self._names.read(inputs)
        return marked_inputs(inputs, self._names.spellings)

    def logged_run(self, book: Book, run: LoggedRun) -> LoggedRun:
        """Its names are noted only if a page reads its inputs or results."""

        def results() -> dict[str, Grid]:
            self._names.spellings.add(names := list(book.reporting.kept_names(kept := run.results())))
            return marked_results(kept, set(names), self._names.spellings)

        name = run.name and f"name {WITHHELD}"
        return replace(run, name=name, inputs=lambda: self.inputs(run.inputs()), results=results)

    def stand_in(self, text: str) -> str:
        """With a token of a label's length for each name, which no page shortens."""

        def token(_: str, name: str) -> str:
            self._stood_in_for.append(name)
            return f"\uf8f1{len(self._stood_in_for) - 1:06d}\uf8f1"

        return self._names.spellings.rewritten(text, token)

    def require_known(self, names: Iterable[str]) -> None:
        for name in names:
            if any(map(str.isalnum, _STAND_IN.sub("", self.stand_in(name)))):
                raise BadValue(
                    f'the name "{name.replace(NAME_MARK, "")}" cannot be told from the words around it, so it '
                    "cannot be replaced. Give that bank a longer name, and run its workbook again"
                )

    def labelled(self, passages: Iterable[Passage]) -> list[Passage]:
        taken = {name.split()[0].casefold() for name in self._names.spellings}
        noun = next((own for own in _NOUNS if own.casefold() not in taken), "No.")

        def label_of(found: re.Match[str]) -> str:
            identity = self._names.identity(self._stood_in_for[int(found[1])])
            return f"{noun} {self._numbers.setdefault(identity, len(self._numbers) + 1)}"

        def change(text: str) -> str:
            return _STAND_IN.sub(label_of, self.stand_in(text)).replace(NAME_MARK, "")

        return [reworded(passage, change) for passage in passages]
