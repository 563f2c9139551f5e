"""A workbook of an earlier format, carried into the newest format."""

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from finstab_xl.actions.carry import Carried
from finstab_xl.books.kit.declare import book_of
from finstab_xl.books.kit.whole import free_sheet_name
from finstab_xl.errors import BadValue
from finstab_xl.files.read.input_file import read_file
from finstab_xl.jobs.opening import open_content
from finstab_xl.jobs.run import FORMAT_NAME, Progress, format_of, template_of
from finstab_xl.jobs.workbook import Host, Workbook
from finstab_xl.layout import look
from finstab_xl.layout.sheet import Sheet
from finstab_xl.notices import gathering

SHEET = "Upgrade notes"
_MOST_TOLD = 10
_REST = (
    "Formats, charts and formulas that you added beside the inputs stay in the old file, which is unchanged. "
    "You may delete this sheet."
)


@dataclass(frozen=True)
class Upgraded:
    """`left` says what was not carried, a line for each thing."""

    content: bytes
    headline: str
    left: list[str]


def upgrade(
    path: Path, name: str | None = None, *, run: bool = False, progress: Progress | None = None
) -> Upgraded:
    """`name` is what a message calls the file. With `run`, the calculation of its pages is logged."""
    name = name or path.name
    with gathering() as problems:
        old = read_file(path)
        old.name = name
        if (template := template_of(old)) is None:
            raise BadValue(
                f"{name} is not a FinStab workbook, or has lost the names finstab_kind and {FORMAT_NAME}"
            )
        if format_of(old) == template.format:
            raise BadValue(f"{name} has format {template.format} already, which is the newest")
        book, changed = book_of(template.key), list[str]()
        carried = Carried(
            book,
            path,
            old,
            lambda inputs: changed.extend(book.older.modernise(inputs)),
            logged=run,
            progress=progress,
        )
    if carried.has_runs:
        changed.append(
            "the carried runs count as official; in Run log, change the kind of any that was a what-if"
        )
    outcome = (
        "Its pages are calculated anew." if carried.report else f"It cannot be run yet: {carried.failure}."
    )
    left = list(dict.fromkeys([*map(str, problems), *carried.left]))
    headline = (
        f"{name} is carried into format {template.format}, with its inputs, its runs and your own sheets. "
        f"{outcome}"
    )
    notes = _notes(headline, left, changed)
    notes.name = free_sheet_name(SHEET, [own.name for own in carried.sheets])
    carried.sheets.insert(1, notes)
    return Upgraded(carried.to_bytes(), headline, left)


def _notes(headline: str, left: list[str], changed: Sequence[str]) -> Sheet:
    sheet = Sheet(SHEET, landscape=False, role="checks")
    sheet.title(SHEET, [100])
    sheet.paragraph(
        1,
        0,
        1,
        f"{headline} {_REST}",
    )
    row = 3
    for heading, lines in (
        ("Not carried", left or ["Nothing else was found."]),
        ("What is different", changed),
    ):
        if lines:
            sheet.header(row, 0, [heading])
            for at, line in enumerate(lines, row + 1):
                sheet.paragraph(at, 0, 1, line[:1].upper() + line[1:], look.TEXT.but(ruled=True))
            row += len(lines) + 2
    return sheet


def offer_upgrade(host: Host, workbook: Workbook, button: str) -> None:
    """For a button that draws only the newest format."""
    why = f"{workbook.name} is of an earlier format."
    if (
        host.choose(f"{why}\nUpgrade a copy of it, and run that?", ["Yes, upgrade and run", "Not now"], 0)
        == 0
    ):
        open_upgraded(host, workbook, run=True)
    else:
        host.tell(
            f"{why} It is unchanged, and finstab-xl run still gives its figures. For {button}, "
            "choose Upgrade workbook first."
        )


def open_upgraded(host: Host, workbook: Workbook, *, run: bool = False) -> None:
    """The button: the active workbook as it is now, opened anew in the newest format."""
    if template_of(workbook) is None:
        raise BadValue("Upgrade workbook works on a FinStab workbook of an earlier format. Open one first.")
    with tempfile.TemporaryDirectory(prefix="FinStab-", ignore_cleanup_errors=True) as folder:
        workbook.save_copy(saved := Path(folder) / "as it was.xlsx")
        result = upgrade(
            saved, workbook.name, run=run, progress=lambda share: host.progress("Upgrade", share)
        )
    open_content(host, result.content, workbook.name, "upgraded")
    lines = [f"{result.headline}\n\nThe new workbook is open: save it under a name of your own."]
    if result.left:
        lines += [f"Not carried (the sheet {SHEET} lists all {len(result.left)}):", *result.left[:_MOST_TOLD]]
    host.tell("\n\n".join(lines))
