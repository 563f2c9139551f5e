"""The record of a run: when, with which release and inputs, and whether those have changed since."""

from collections.abc import Mapping
from itertools import product

from finstab_xl import __version__
from finstab_xl.cells.values import Cell, label
from finstab_xl.jobs.run import Run
from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.excerpt import Excerpt, runs
from finstab_xl.layout.sheet import Expression, Sheet

CHANGED = "OUT OF DATE: the inputs have changed since this run. Run it again."
_MOST_WARNINGS = 8


def record(run: Run, results: Sheet, width: int, facts: Mapping[str, Cell] | None = None) -> Sheet:
    """The Run record sheet. The second row of `results` gets the line that says whether they are current.

    Call it after the last input is read. Plain sheet formulas compare each input with its copy, so the
    line works for readers without the add-in too.
    """
    sheet = run.sheet("record", "Run record")
    widest = max((len(cells[0]) for _, cells in run.inputs.values() if cells), default=1)
    sheet.set_widths(30, *[18] * max(widest - 1, 3))
    sheet.title("Run record")
    when = run.time.isoformat(sep=" ", timespec="seconds")
    row = 2
    for name, value in {
        "Time": when,
        "Release": __version__,
        "Source": run.source.name,
        **(facts or {}),
    }.items():
        sheet.put(row, 0, name, look.KEY_FIGURE)
        sheet.paragraph(row, 1, 3, label(value), look.TEXT.but(ruled=True))
        row += 1

    sheet.paragraph(row, 0, 4, "A copy of every input follows on this sheet. It is not printed.", look.NOTE)
    sheet.print_area = sheet.area(0, 0, row + 1, 4)
    row += 1

    verdicts = []
    for name, (area, cells) in run.inputs.items():
        sheet.put(row + 1, 0, f"Input: {name}", look.HEADING)
        copy = _copy(sheet, row + 2, cells) if cells else None
        pieces = _pieces(cells)
        if len(pieces) > 1:
            sources = ", ".join(area.part(own).a1 for own, _ in pieces)
            sheet.put(row + 1, 3, f"Copied from {sources}. The rest is blank.", look.NOTE.but(wrap=False))
        if run.live:
            verdict = Expression(
                f'=IF(IFERROR({_unchanged(name, copy, pieces)},FALSE),"unchanged","changed")'
            )
            verdicts.append(sheet.put(row + 1, 2, verdict, look.NOTE).ref)
        row += 2 + len(cells)

    if run.live:
        same = ",".join(f'{verdict}="unchanged"' for verdict in verdicts)
        status = results.paragraph(1, 0, width, Expression(f'=IF(AND({same}),"","{CHANGED}")'), look.ALERT)
        results.names["finstab_run_status"] = status
    results.paragraph(
        2, 0, width, f"Run at {when} on {run.source.name}, with FinStab {__version__}.", look.NOTE
    )
    results.freeze = (2, 0)
    return sheet


def list_warnings(run: Run, sheet: Sheet, row: int, width: int) -> int:
    """Write the run's warnings from `row` down, and return the next free row."""
    warnings = run.warnings()
    if len(warnings) > _MOST_WARNINGS:
        warnings[_MOST_WARNINGS - 1 :] = [f"... and {len(warnings) - _MOST_WARNINGS + 1} more."]
    for offset, warning in enumerate(warnings):
        sheet.paragraph(row + offset, 0, width, f"Warning: {warning}", look.TEXT.but(color=look.AMBER))
    return row + len(warnings)


def _copy(sheet: Sheet, row: int, cells: list[list[Cell]]) -> Area:
    for index, column in enumerate(zip(*cells, strict=True)):
        if column.count(None) == len(column):
            continue
        dated = any(hasattr(cell, "year") for cell in column)
        longest = max(len(cell) if isinstance(cell, str) else 0 for cell in column)
        sheet.widths[index] = max(sheet.widths[index], min(longest + 2, 45))
        style = look.CELL.but(number_format=look.DATE) if dated else look.CELL
        sheet.grid(row, index, [[cell] for cell in column], style)
    return sheet.area(row, 0, len(cells), len(cells[0]))


def _pieces(cells: Excerpt) -> list[tuple[Area, Area]]:
    """Each unbroken rectangle of an excerpt: where it lies in the input, and where in the copy."""
    down, across = runs(cells.rows[: len(cells)]), runs(cells.columns[: len(cells[0]) if cells else 0])
    return [
        (
            Area("", cells.rows[row], cells.columns[column], height, width),
            Area("", row, column, height, width),
        )
        for (row, height), (column, width) in product(down, across)
    ]


def _unchanged(name: str, copy: Area | None, pieces: list[tuple[Area, Area]]) -> str:
    if copy is None:
        return f"COUNTBLANK({name})=ROWS({name})*COLUMNS({name})"
    # A blank equals 0 in a comparison, so blanks are counted too: in the copied part and beyond it.
    same = []
    for own, place in pieces:
        used = f"INDEX({name},{own.row + 1},{own.column + 1}):INDEX({name},{own.last_row + 1},{own.last_column + 1})"
        copied = copy.part(place).fixed
        same.append(f'SUMPRODUCT(({used}<>{copied})+(({used}="")<>({copied}="")))=0')
    filled = f"ROWS({name})*COLUMNS({name})-COUNTBLANK({name})"
    return f"AND({','.join(same)},{filled}={copy.height * copy.width}-COUNTBLANK({copy.fixed}))"
