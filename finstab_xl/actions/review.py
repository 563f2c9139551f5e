"""The preview of an import, which comes back after each correction until the user accepts it."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from finstab_xl.actions import correcting
from finstab_xl.actions.asking import as_sentence, ask, first_lines
from finstab_xl.cells.number_text import OpenDecimalMark
from finstab_xl.errors import FinstabError, Missing, Stopped
from finstab_xl.jobs.importing.choices import Choices, Download
from finstab_xl.jobs.importing.choose import Undecided
from finstab_xl.jobs.importing.cures import cure_for
from finstab_xl.jobs.importing.merging import joins_on_rows
from finstab_xl.jobs.importing.new_file import NewFile
from finstab_xl.jobs.importing.plan import ImportPlan, plan_import
from finstab_xl.jobs.importing.preview import blanks_in_words, first_rows, roles_in_words
from finstab_xl.jobs.importing.reading import read_download
from finstab_xl.jobs.importing.removal import Removal, left_beside, removal_by
from finstab_xl.jobs.importing.target import Target
from finstab_xl.jobs.workbook import Host
from finstab_xl.notices import how_many

_MARKS = {"A point: 1,234 is over a thousand": ".", "A comma: 1.234 is over a thousand": ","}
_MOST_HEADINGS = 8
_Correction = Callable[[], None]


def chosen_file(host: Host, title: str) -> tuple[NewFile, Download] | None:
    """None if the user cancels."""
    if (path := host.choose_file(title)) is None:
        return None
    file = NewFile(path)
    content = file.opened(Choices())
    if not (sheets := content.sheets_in_use()):
        raise Missing(f"{file.name} is empty")
    sheet = sheets[len(sheets) > 1 and ask(host, "Which sheet holds the data?", sheets)]
    return file, Download(file.name, sheet, content.grid(sheet))


def _correct(correction: _Correction) -> None:
    """Cancel goes back one step, and keeps the corrections made before."""
    with suppress(Stopped):
        correction()


@dataclass
class Review:
    """`downloads` has one for each of the `files`, with the choices made so far.

    Rows that other inputs have `kept`, such as a country's, are offered first. `remarks` are those last shown.
    """

    host: Host
    target: Target
    files: list[NewFile]
    downloads: list[Download]
    kept: Sequence[str] = ()
    remarks: Sequence[str] = ()

    def until_accepted(self) -> tuple[ImportPlan, bool]:
        """The plan, and whether it appends."""
        target = self.target
        while True:
            try:
                self._ask_what_is_open()
                plan = plan_import(target, *self.downloads)
            except Stopped:
                raise
            except FinstabError as failure:
                self._offer_cures(failure)
                continue
            removal = removal_by(target, plan.grid) if target.filled else Removal()
            ways = (
                ["Replace them all", "Append new periods"][: 1 + target.has_periods]
                if target.filled
                else ["Import it"]
            )
            corrections = self._corrections()
            usual = int(len(ways) > 1 and not target.holds_example)
            chosen = ask(self.host, self._preview(plan, removal), [*ways, *corrections], usual)
            if chosen < len(ways):
                return (plan_import(target, *self.downloads, append=True), True) if chosen else (plan, False)
            _correct(list(corrections.values())[chosen - len(ways)])

    def _preview(self, plan: ImportPlan, removal: Removal) -> str:
        target, several = self.target, len(plan.readings) > 1
        lines = [f"{target.dataset.title}: {plan.extent}."]
        for reading in plan.readings:
            lines += [
                "",
                f"In {reading.download.title}" + ":" * several,
                *roles_in_words(reading, _MOST_HEADINGS),
            ]
        lines += ["", "First rows:", *first_rows(plan.arriving, "\t"), ""]
        blanks = [(True, text) for text in blanks_in_words(plan.arriving, target.dataset)]
        said = sorted([*blanks, *plan.said_of_files], key=lambda own: not own[0])
        remarks = [f"{'Warning' if grave else 'Note'}: {text}." for grave, text in said]
        self.remarks = first_lines(remarks, "remarks")
        lines += [*self.remarks, ""] if remarks else []
        if target.filled:
            lines.append(f"{target.dataset.title} has {how_many(target.row_count, 'row')} now.")
        if removal.things:
            lines[-1] += f" Replacing them also removes:\n{removal.listed}"
        if target.filled and target.beside:
            lines.append(f"Replacing does not move {left_beside(target)}")
        return "\n".join([*lines, "What should the file do?" if target.filled else "Is that right?"])

    def _ask_what_is_open(self) -> None:
        """What a file leaves open: its decimal mark, which of its series is meant, and the unit of a rate."""
        for at, file in enumerate(self.files):
            while (settled := self._settled(file, self.downloads[at])) is not None:
                self.downloads[at] = settled

    def _settled(self, file: NewFile, download: Download) -> Download | None:
        """The download with one more answer, or None if nothing is open."""
        try:
            reading = read_download(self.target, download, part=len(self.files) > 1)
        except Undecided as doubt:
            if download.column:
                raise
            chosen = ask(self.host, f"Which column is for {self.target.dataset.title}?", doubt.names)
            return replace(download, column=doubt.names[chosen])
        except OpenDecimalMark as failure:
            if download.choices.decimal:
                raise
            question = f"{failure.finding}.\nWhich is the file's decimal mark?"
            download = download.choosing(
                Choices(decimal=list(_MARKS.values())[ask(self.host, question, list(_MARKS))])
            )
            return replace(download, grid=file.opened(download.choices).grid(download.sheet))
        return correcting.ask_rate_unit(self.host, reading.download) if reading.unit_in_doubt else None

    def _offer_cures(self, failure: FinstabError) -> None:
        """Cancel ends the import with the failure itself."""
        cures: dict[str, _Correction] = {}
        for at, download in enumerate(self.downloads):
            if cure := cure_for(self.target, download, part=len(self.downloads) > 1):
                change = partial(correcting.apply_cure, self.host, cure=cure, usual=self.kept)
                cures[correcting.cure_in_words(cure)] = partial(self._change, change, at)
        corrections = cures | self._corrections()
        chosen = self.host.choose(
            f"{as_sentence(failure)}\nShould the file be read otherwise?", list(corrections), 0
        )
        if chosen is None:
            raise failure
        _correct(list(corrections.values())[chosen])

    def _corrections(self) -> dict[str, _Correction]:
        host, dataset = self.host, self.target.dataset
        changes: dict[str, Callable[[Download], Download] | None] = {
            "Change what a column is taken for": partial(correcting.change_column, host, dataset),
            "Keep only some rows": partial(correcting.keep_rows, host),
            "Take months, quarters or years": partial(correcting.change_periods, host)
            if dataset.takes_any_frequency
            else None,
            "Change the unit of the rates": partial(correcting.ask_rate_unit, host)
            if dataset.is_rate
            else None,
        }
        found: dict[str, _Correction] = {
            words: partial(self._change, own) for words, own in changes.items() if own
        }
        if joins_on_rows(dataset):
            found["Join the columns of a second file"] = self._add_file
        if self.downloads[1:] or self.downloads[0].column or self.downloads[0].choices != Choices():
            found["Start again"] = self._start_again
        return found

    def _change(self, change: Callable[[Download], Download], at: int | None = None) -> None:
        if at is None:
            at = len(self.files) > 1 and ask(
                self.host, "In which file?", [own.title for own in self.downloads]
            )
        self.downloads[at] = change(self.downloads[at])

    def _add_file(self) -> None:
        if second := chosen_file(self.host, "The file to join"):
            self.files.append(second[0])
            self.downloads.append(second[1])

    def _start_again(self) -> None:
        file, sheet = self.files[0], self.downloads[0].sheet
        self.files, self.downloads = [file], [Download(file.name, sheet, file.opened(Choices()).grid(sheet))]
