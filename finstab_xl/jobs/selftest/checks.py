"""The checks. Each works in a workbook of its own, and closes it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import product
from pathlib import Path

from finstab_xl.cells.results import to_cell
from finstab_xl.cells.values import CellError
from finstab_xl.commands import Template
from finstab_xl.files.freeze.workbook import freeze
from finstab_xl.files.read.input_file import read_file
from finstab_xl.files.write.xlsx import to_bytes
from finstab_xl.jobs.run import Progress, run_job
from finstab_xl.jobs.selftest.calls import LONE_BLANK, TRICKY_TEXT, CheckedCall, Scratch
from finstab_xl.jobs.selftest.lines import Line, Pair, judged, pairs
from finstab_xl.jobs.workbook import Host, Source, Workbook
from finstab_xl.layout.area import Area
from finstab_xl.layout.excerpt import runs
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.limits import RESULT_ROWS

_SRISK_OF_NO_DEBT = f"{-0.92 * 55:g}"


@contextmanager
def _opened(host: Host, path: Path) -> Iterator[Workbook]:
    workbook = host.open_as_new(path)
    try:
        workbook.recalculate()
        yield workbook
    finally:
        workbook.discard()


def check_formulas(host: Host, folder: Path) -> Iterator[Line]:
    """Each call in a new workbook; then all of them again, once it has been saved, closed and reopened."""
    scratch, possible = Scratch(), []
    path, saved = folder / "FinStab scratch.xlsx", folder / "FinStab reopened.xlsx"
    path.write_bytes(to_bytes(scratch.sheets))
    with _opened(host, path) as workbook:
        for call in scratch.calls:
            line = judged(call.subject, call.check, pairs(call.area, call.expected, workbook.read(call.area)))
            if (
                call.check == LONE_BLANK
                and line.found == _SRISK_OF_NO_DEBT
                and "LibreOffice" in host.describe()
            ):
                found = f"{line.found}: LibreOffice passes a single blank cell to an add-in as 0"
                line = replace(line, found=found, known_limit=True)
            else:
                possible.append(call)
            yield line
        if is_excel_for_mac(host.describe()):
            return  # it copies only what the user has saved
        workbook.save_copy(saved)

    workbook = host.open(saved)
    try:
        yield _again("The formulas show their results", possible, workbook)
        # Stored values pass the first check. Only a live formula follows its input with no help from us.
        workbook.fill([scratch.edit])
        yield _again("A formula follows a changed input", [scratch.after_edit], workbook)
        workbook.recalculate()
        calls = [scratch.after_edit if call.area == scratch.after_edit.area else call for call in possible]
        yield _again("Recalculated, they give the same results", calls, workbook)
    finally:
        workbook.discard()


def _again(check: str, calls: Sequence[CheckedCall], source: Source) -> Line:
    cells = [
        replace(pair, place=", ".join(filter(None, [f"{call.subject}: {call.check}", pair.place])))
        for call in calls
        for pair in pairs(call.area, call.expected, source.read(call.area))
    ]
    return judged("Saved and reopened", check, cells)


def check_longest_result(host: Host, folder: Path) -> Iterator[Line]:
    """Longer results have failed on their way through xlwings."""
    sheet = Sheet("Longest")
    area = sheet.put(0, 0, Expression(f"=SUMPRODUCT(SRISK(ROW(B1:B{RESULT_ROWS}),0,0.45))"))
    path = folder / "FinStab longest.xlsx"
    path.write_bytes(to_bytes([sheet]))
    with _opened(host, path) as workbook:
        cells = pairs(area, [[0.08 * RESULT_ROWS * (RESULT_ROWS + 1) / 2]], workbook.read(area))
    yield judged("Passing values", f"A result of {RESULT_ROWS:,} rows", cells)


def check_writing(host: Host, folder: Path) -> Iterator[Line]:
    """What the buttons rely on: cells that arrive as they were sent, and a copy that can be read."""
    first, sheet = Sheet("First"), Sheet("Written")
    first.put(0, 0, 1.5)
    first.put(1, 0, Expression("=A1*2"))
    sheet.grid(0, 0, [TRICKY_TEXT, [0.1 + 0.2, -1234567.891, 1e-9, 1e15, CellError("#N/A")]])
    path, copy = folder / "FinStab writing.xlsx", folder / "FinStab copy.xlsx"
    path.write_bytes(to_bytes([first]))
    with _opened(host, path) as workbook:
        workbook.publish([sheet])
        yield judged("Writing", "Text, numbers and errors arrive unchanged", _written([sheet], workbook))
        if is_excel_for_mac(host.describe()):
            return  # it copies only what the user has saved
        workbook.save_copy(copy)
    copy.write_bytes(freeze(copy).content)
    frozen = read_file(copy)
    cells = pairs(first.area(1, 0), [[3.0]], frozen.read(first.area(1, 0)), on_sheet=True)
    yield judged("Writing", "A values-only copy keeps the values", cells + _written([sheet], frozen))


def check_template(host: Host, folder: Path, template: Template, progress: Progress) -> Iterator[Line]:
    # The reader trusts no stored 0 or "" in a file that a library wrote. As plain values it does.
    (folder / template.file).write_bytes(freeze(template.path, template.file).content)
    stored, shipped = read_file(folder / template.file), read_file(template.path)
    with _opened(host, template.path) as workbook:
        cells = []
        for name in stored.sheet_names():
            grid = stored.grid(name)  # without its long runs of blank rows and columns
            for (row, height), (column, width) in product(runs(grid.rows), runs(grid.columns)):
                area = Area(name, grid.rows[row], grid.columns[column], height, width)
                part = [line[column : column + width] for line in grid[row : row + height]]
                cells += _filled(pairs(area, part, workbook.read(area), on_sheet=True))
        yield judged(template.title, "Recalculated, it shows its stored values", cells)
        live = run_job(template.job, workbook, live=True, progress=lambda share: progress(share / 2))
        apart = run_job(template.job, shipped, live=False, progress=lambda share: progress((1 + share) / 2))
        figures = [
            Pair(key, to_cell(value), to_cell(live.summary.get(key))) for key, value in apart.summary.items()
        ]
        yield judged(template.title, "Its job gives the command line's figures", figures)
        workbook.publish(live.sheets)
        workbook.recalculate()
        yield judged(template.title, "The results read back as written", _written(live.sheets, workbook))
        names = {name: area for sheet in live.sheets for name, area in sheet.names.items()}
        places = [
            Pair(name, area.ref, (at := workbook.locate(name)) and at.ref) for name, area in names.items()
        ]
        if status := names.get("finstab_run_status"):
            places += pairs(status, [[None]], workbook.read(status), on_sheet=True)
        yield judged(template.title, "The results are named, and marked as current", places)


def is_excel_for_mac(program: str) -> bool:
    return program.startswith("Excel") and "for Mac" in program


def _written(sheets: Sequence[Sheet], source: Source) -> list[Pair]:
    cells = []
    for sheet in sheets:
        areas = [block.area for block in sheet.blocks]
        height, width = max(area.last_row for area in areas) + 1, max(area.last_column for area in areas) + 1
        grid = source.read(sheet.area(0, 0, height, width))
        for block in sheet.blocks:
            area = block.area.cell(0) if block.merged or block.array else block.area
            found = [row[area.column : area.last_column + 1] for row in grid[area.row : area.last_row + 1]]
            cells += pairs(area, block.values, found, on_sheet=True)
    return _filled([pair for pair in cells if not isinstance(pair.expected, Expression)])


def _filled(cells: list[Pair]) -> list[Pair]:
    return [pair for pair in cells if pair.expected not in (None, "") or pair.found not in (None, "")]
