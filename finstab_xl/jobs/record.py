"""The record of a run: when, with which release and inputs, and whether those have changed since."""

from collections.abc import Mapping

from finstab_xl import __version__
from finstab_xl.cells.values import Cell, label
from finstab_xl.jobs.comparison import Comparison, pieces
from finstab_xl.jobs.marks import example_notice
from finstab_xl.jobs.run import Run
from finstab_xl.layout import look
from finstab_xl.layout.sheet import Expression, Sheet

CHANGED = "OUT OF DATE: the inputs have changed since this run. Run it again."
_MOST_WARNINGS = 8


def record(run: Run, results: Sheet, width: int, facts: Mapping[str, Cell] | None = None) -> Sheet:
    """The Run record sheet. The second row of `results` gets the line that says whether they are current.

    Call it after the last input is read. Plain sheet formulas compare each input with its record, so the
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

    sheet.paragraph(row, 0, 4, "The inputs follow on this sheet. They are not printed.", look.NOTE)
    sheet.print_area = sheet.area(0, 0, row + 1, 4)
    row += 1

    verdicts = []
    for name, (area, cells) in run.inputs.items():
        sheet.put(row + 1, 0, f"Input: {name}", look.HEADING)
        compared = Comparison(sheet, row + 2, name, area, cells, live=run.live)
        parts = pieces(cells, range(len(cells)), range(len(cells[0]) if cells else 0))
        note = look.NOTE.but(wrap=False)
        if not compared.whole:
            sheet.put(
                row + 1, 3, f"{len(cells):,} rows. Columns of figures have a fingerprint, not a copy.", note
            )
        elif len(parts) > 1:
            sources = ", ".join(area.part(own).a1 for own, _ in parts)
            sheet.put(row + 1, 3, f"Copied from {sources}. The rest is blank.", note)
        if run.live:
            verdict = f'=IF(IFERROR({compared.unchanged(run.filled[name])},FALSE),"unchanged","changed")'
            verdicts.append(sheet.put(row + 1, 2, Expression(verdict), look.NOTE).ref)
        row = compared.next_row

    if run.live:
        same = ",".join(f'{verdict}="unchanged"' for verdict in verdicts)
        status = results.paragraph(1, 0, width, Expression(f'=IF(AND({same}),"","{CHANGED}")'), look.ALERT)
        results.names["finstab_run_status"] = status
    notice = example_notice(run.example_inputs)
    made = f"{notice} Run at {when} on {run.source.name}, with FinStab {__version__}.".lstrip()
    results.paragraph(2, 0, width, made, look.ALERT if notice else look.NOTE)
    results.freeze = (2, 0)
    return sheet


def list_warnings(run: Run, sheet: Sheet, row: int, width: int) -> int:
    """Write the run's warnings from `row` down, and return the next free row."""
    warnings = run.warnings()
    if len(warnings) > _MOST_WARNINGS:
        warnings[_MOST_WARNINGS - 1 :] = [f"... and {len(warnings) - _MOST_WARNINGS + 1} more."]
    for offset, warning in enumerate(warnings):
        sheet.paragraph(row + offset, 0, width, f"Warning: {warning}", look.TEXT.but(color=look.DARK_AMBER))
    return row + len(warnings)
