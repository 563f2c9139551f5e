"""What a job needs from a workbook, and a button from the program around it."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, Protocol

from finstab_xl.cells.values import Grid
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import Sheet, StyledRange

SUMMARY = "Summary"


class Change(NamedTuple):
    """An area whose contents go, and the values that are then written, in it or beside it."""

    area: Area
    blocks: Sequence[StyledRange] = ()


class Insertions(NamedTuple):
    """Whole rows and columns to insert, one after another. Each is given as an area that lies in the new ones."""

    rows: Sequence[Area] = ()
    columns: Sequence[Area] = ()


class Source(Protocol):
    """A workbook that can be read."""

    @property
    def name(self) -> str:
        """The file's name, without its folder."""

    def sheet_names(self) -> list[str]: ...

    def locate(self, name: str) -> Area | None:
        """Where a workbook-level name points. None if there is no such name, or its cells were deleted."""

    def read(self, area: Area) -> Grid:
        """The values of an area. Rows below the sheet's last used one may be left off.

        An `Excerpt` may leave out long runs of blanks too.
        A blank is None, an error a `CellError`, and a date a `datetime` or its serial number.
        """

    def used_area(self, sheet: str) -> Area:
        """From A1 to the last cell in use."""


class Workbook(Source, Protocol):
    """A workbook that is open in a spreadsheet."""

    def publish(self, sheets: Sequence[Sheet]) -> None:
        """Draw these sheets, with their names and charts, and show Summary, or else the first.

        A sheet that exists is redrawn in place, so references to it survive, and what is the user's is kept as
        `keeping` describes. Others are added at the end, unless they say where.
        If anything fails, the workbook is left as it was.
        """

    def fill(
        self,
        changes: Sequence[Change],
        insertions: Insertions | None = None,
        uncomment: Sequence[Area] = (),
        names: Mapping[str, Area] | None = None,
    ) -> None:
        """Make the insertions and then replace the contents of input cells, all or nothing. Text stays text.

        The cells that are written take their block's style. The others keep their formats, and all keep their
        validation. Only those of `uncomment` lose their comments. `names` are then given these areas.
        """

    def entries(self, area: Area) -> Grid:
        """What was entered in each cell: an `Expression`, text, a number, or None."""

    def comments(self, sheet: str) -> list[Area]: ...

    def is_array(self, area: Area) -> bool:
        """Whether one array formula fills just this area."""

    def show(self, sheet: str) -> None:
        """Bring a sheet to the front."""

    def recalculate(self) -> None:
        """Calculate every formula afresh, binding any of ours that the program has not yet bound."""

    def save_copy(self, path: Path) -> None:
        """Write the workbook as it is now to an xlsx file, leaving its own name and saved state alone."""

    def discard(self) -> None:
        """Close without saving. Only for a workbook that the job itself opened."""


class Host(Protocol):
    """The spreadsheet program in which a button was pressed."""

    def workbook(self) -> Workbook | None:
        """The active workbook."""

    def progress(self, text: str, share: float) -> None:
        """Show how far a run has come. Raises `Stopped` if the user has asked to stop."""

    def end_progress(self) -> None: ...

    def tell(self, text: str, *, failed: bool = False) -> None:
        """Show a message."""

    def choose_file(self, title: str) -> Path | None:
        """Ask for a file to read. None if the user cancels."""

    def choose_files(self, title: str) -> list[Path]:
        """Ask for one file or more. There are none if the user cancels."""

    def choose_document(self, title: str, new_name: str = "") -> Path | None:
        """Ask for a Word document to read, or with `new_name` for one to write. None if the user cancels.

        The user has agreed to replace one that exists.
        """

    def choose(self, question: str, answers: Sequence[str], usual: int) -> int | None:
        """Ask for one of the answers, offering the `usual` one, and give its place. None if the user cancels.

        The last line is the question itself. Lines before it that have tabs are the rows of a table.
        """

    def describe(self) -> str:
        """The program's name, version and language."""

    def open(self, path: Path) -> Workbook:
        """Open the file itself, as a user would. Only for a file that the job itself saved."""

    def open_as_new(self, path: Path) -> Workbook:
        """Open a copy of this file as a new workbook, so that saving cannot alter the file."""
