"""The optional parts of a run. One without data, or with an error, says so on its sheet and spoils no other."""

from collections.abc import Iterator
from contextlib import contextmanager

from finstab_xl.cells.values import trimmed
from finstab_xl.errors import FinstabError, Stopped
from finstab_xl.jobs.examples import COPY_SUFFIX, example_rows
from finstab_xl.jobs.fund.calls import have_rows
from finstab_xl.jobs.run import Run
from finstab_xl.layout import look
from finstab_xl.layout.sheet import Sheet
from finstab_xl.notices import warn, watching

# The first row that a part may fill.
TOP = 4
_MOST_WARNINGS = 4


class Unused(Exception):
    """A part has nothing to work on. The text says what it needs."""


def has_own(run: Run, name: str) -> bool:
    """Whether a table has data that goes with the banks. The example's does not, once the banks are the user's."""
    before = list(run.example_inputs)
    if not have_rows(run, name):
        return False
    cells, copy = run.read_table(name), run.source.locate(name + COPY_SUFFIX)
    if copy and run.example_inputs != before and "banks" not in before:
        # A few rows may agree by chance. Such a table is used, and its sheet says that it may hold the example's.
        example = run.source.read(copy)
        if 2 * example_rows(trimmed(cells), example) > example_rows(example, example):
            run.example_inputs[:] = before
            return False
    return True


def require_own(run: Run, name: str, sheet: str) -> None:
    if not has_own(run, name):
        raise Unused(f"{sheet} has no data of yours")


@contextmanager
def optional(run: Run, sheet: Sheet) -> Iterator[None]:
    """Draw a part inside this block. Its findings go above `TOP`, as does any example data that fed it alone."""
    before, lines, style = list(run.example_inputs), [], look.TEXT.but(color=look.DARK_AMBER)
    drawn = list(sheet.blocks), list(sheet.charts), dict(sheet.names)
    try:
        with watching() as problems:
            yield
    except Stopped:
        raise
    except (Unused, FinstabError) as failure:
        sheet.blocks, sheet.charts, sheet.names = drawn
        if isinstance(failure, FinstabError):
            lines, style = [f"Error: {run.explain(failure)}"], look.ALERT
            warn(f"{failure.cause}. So {sheet.name} is empty", failure.argument, failure.row, failure.column)
        else:
            lines, style = [f"Not used: {failure}."], look.NOTE
    else:
        lines = list(dict.fromkeys(f"Warning: {run.explain(own)}" for own in problems))[:_MOST_WARNINGS]
        if own := run.example_inputs[len(before) :]:
            lines.insert(0, f"EXAMPLE DATA, not yours, also feeds this sheet: {', '.join(own)}.")
    run.example_inputs[:] = before
    sheet.paragraph(TOP - 1, 0, len(sheet.widths), "\n".join(lines), style)
