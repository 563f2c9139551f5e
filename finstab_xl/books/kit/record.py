"""Run log and Run record, and the only formulas outside the live sheets: those that say a page is out of date."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from finstab_xl import __version__
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.history import FIRST_COLUMNS, LAST_COLUMNS, LAST_RUN, LOG, LoggedRun, log_rows
from finstab_xl.books.kit.identity import RUN_KIND, UNIT
from finstab_xl.books.kit.input_sheets import NEWEST_PART
from finstab_xl.books.kit.inputs import table_cells, whole_block
from finstab_xl.books.kit.listing import WORDS
from finstab_xl.books.kit.money import Money
from finstab_xl.books.kit.page import NOTICE_ROW, TEXT_COLUMN, Formats, Page
from finstab_xl.books.kit.text import BODY, SMALL, write_text
from finstab_xl.cells.values import Cell, Grid, label
from finstab_xl.files.read.extras import COLUMNS, ROWS
from finstab_xl.jobs.comparison import Comparison
from finstab_xl.jobs.keeping import page_mark
from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.excerpt import Excerpt, excerpt
from finstab_xl.layout.sheet import Expression, Sheet, StyledRange

STATUS = "finstab_run_status"
# Lists the marks of the last run's pages.
PAGES = "finstab_pages"
OLD = "OUT OF DATE: this is an old copy. The workbook has been run again since."
CHANGED = "OUT OF DATE: the inputs have changed since this run. Run it again."
_RUN = "run"


def _log_width(form: str | None, figures: Sequence[Cell]) -> int:
    """An amount in its inputs' unit may have many digits."""
    if form == TEXT_COLUMN:
        return 24
    grouped = [f"{own:,.0f}" for own in figures if isinstance(own, int | float) and form == look.COUNT]
    return max([9, *map(len, grouped)]) + 1


def log_page(context: Context, runs: Sequence[LoggedRun]) -> Page:
    headings = list(dict.fromkeys([*context.formats, *(key for run in runs for key in run.figures)]))
    page = Page(
        context,
        "log",
        "Run log",
        [
            5,
            16,
            11,
            8,
            17,
            *(
                _log_width(context.formats.get(key), [run.figures.get(key) for run in runs])
                for key in headings
            ),
            7,
            8,
        ],
        landscape=True,
        money=Money(word="Amounts as entered" if UNIT.name in context.inputs.book.settings else ""),
    )
    page.sheet.one_page = False
    page.note(
        "Change is measured from official runs. You may change a run's kind and name here. "
        "Restore a run opens any of them as a new workbook."
    )
    typed, centred = look.INPUT.but(wrap=True, align="left"), BODY.but(align="center", wrap=False)
    formats: Formats = [
        centred,
        centred,
        centred,
        typed,
        typed,
        *(
            WORDS if (form := context.formats.get(key, "General")) == TEXT_COLUMN else form
            for key in headings
        ),
        centred,
        centred,
    ]
    table = page.table([*FIRST_COLUMNS, *headings, *LAST_COLUMNS], log_rows(runs, headings), formats, LOG)
    page.sheet.editable = table.body.columns(FIRST_COLUMNS.index("Kind"), 2)
    page.sheet.validations.append((page.sheet.editable.columns(0), RUN_KIND.validation or {}))
    return page


def add_notice(sheet: Sheet, width: int) -> str:
    """Give a finished page its notice, and return the mark by which that knows the page to be the latest."""
    mark = page_mark(sheet)
    notice = Expression(f'=IF(ISNUMBER(FIND("{mark}",{PAGES})),{STATUS}&"","{OLD}")', [[""]])
    style = BODY.but(size=9, bold=True, color=look.RED)
    sheet.blocks.append(StyledRange(sheet.area(NOTICE_ROW, 0, 1, width), [[notice]], style, merged=width > 1))
    sheet.reusable = True
    return mark


def _watched(context: Context) -> Iterator[tuple[str, Area, Excerpt, bool]]:
    """Each sheet's settings as one block, and each table: a name or address, the place, the cells, and if a table."""
    inputs, source = context.inputs, context.run.source
    for part in (own for own in inputs.parts if all(name in inputs.places for name in own.names)):
        places = [inputs.places[own.name] for own in part.entries]
        for sheet in dict.fromkeys(own.sheet for own in places):
            own = [place for place in places if place.sheet == sheet]
            top, left = min(at.row for at in own), min(at.column for at in own)
            area = Area(
                sheet,
                top,
                left,
                max(at.last_row for at in own) - top + 1,
                max(at.last_column for at in own) - left + 1,
            )
            yield area.ref, area, excerpt(whole_block(source, area)), False
        if part.table:
            area = inputs.places[part.table.name]
            yield part.table.name, area, table_cells(source, area), True


def _facts(context: Context, facts: Mapping[str, Cell]) -> Grid:
    run = context.run
    known = {
        "Time": run.time.isoformat(sep=" ", timespec="seconds"),
        "Release": __version__,
        "Source": run.source.name,
    }
    return [[name, label(value)] for name, value in {**known, **facts}.items()]


def live_record(context: Context, facts: Mapping[str, Cell], marks: Sequence[str], last_run: int) -> Sheet:
    """A hidden sheet with a copy of the inputs, and the formulas that compare them with it."""
    sheet = context.run.sheet("record", "Run record")
    sheet.hidden = True
    sheet.put(0, 0, "Run record")
    sheet.put(0, 2, last_run, name=LAST_RUN)
    sheet.put(0, 3, " ".join(marks), name=PAGES)
    sheet.put(0, 4, _RUN, name=NEWEST_PART)
    row = sheet.grid(2, 0, _facts(context, facts), look.PLAIN).last_row + 2
    conditions = [f'{NEWEST_PART}="{_RUN}"']
    for name, area, cells, is_table in _watched(context):
        sheet.put(row, 0, f"Input: {name}")
        compared = Comparison(sheet, row + 1, name, area, cells, live=True)
        conditions += compared.conditions
        if is_table:
            sheet.names[name] = area
            # Rows typed below a table, and columns beside it, belong to it.
            reach = replace(area, height=ROWS - area.row, width=min(area.width + 100, COLUMNS - area.column))
            filled = sum(cell is not None and cell != "" for line in cells for cell in line)
            conditions.append(f"ROWS({reach.ref})*COLUMNS({reach.ref})-COUNTBLANK({reach.ref})={filled}")
        row = compared.next_row + 1
    tests = sheet.grid(
        row, 0, [[Expression(f"=IFERROR(IF({own},0,1),1)", [[0.0]])] for own in conditions], look.PLAIN
    )
    sheet.put(1, 0, Expression(f'=IF(SUM({tests.fixed})=0,"","{CHANGED}")', [[""]]), name=STATUS)
    sheet.blocks = [replace(block, style=look.PLAIN) for block in sheet.blocks]
    sheet.widths.clear()
    return sheet


def written_record(context: Context, facts: Mapping[str, Cell]) -> Sheet:
    """For results that leave their workbook: when and how they were made, and a copy of the inputs."""
    sheet, inputs = context.run.sheet("record", "Run record"), context.inputs
    sheet.title("Run record", (30, 18, 18, 18))
    row = 2
    for name, value in _facts(context, facts):
        sheet.put(row, 0, name, BODY.but(bold=True))
        write_text(sheet, row, 1, 3, value, BODY)
        row += 1
    write_text(sheet, row, 0, 4, "The inputs follow on this sheet. They are not printed.", SMALL)
    sheet.print_area = sheet.area(0, 0, row + 1, 4)
    row += 2
    for name, cells in inputs.cells.items():
        if any(cell is not None for line in cells for cell in line):
            sheet.put(row, 0, f"Input: {name}", look.HEADING)
            row = Comparison(sheet, row + 1, name, sheet.area(0, 0), excerpt(cells), live=False).next_row + 1
    return sheet
