"""The hidden sheet that holds cleaned inputs, intermediate results and what the charts read."""

from collections.abc import Iterable
from dataclasses import dataclass

from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.templates.guards import blank_as_text, number_or_na

PERIODS, INDICATORS, GROUPS = 200, 40, 8


class NamedRanges:
    """Named ranges side by side, each under its name."""

    def __init__(self) -> None:
        self.sheet = Sheet("Workings", hidden=True)
        self._free = 0

    def __getitem__(self, name: str) -> Area:
        return self.sheet.names[name]

    def array(self, name: str, formula: str, height: int = PERIODS, width: int = 1) -> Area:
        return self.sheet.array(self._place(name, height, width), formula, look.PLAIN, name)

    def rows(self, name: str, rows: Iterable[list[str]]) -> Area:
        """Ordinary cells. Text that starts with `=` is a formula."""
        cells = [[Expression(text) if text.startswith("=") else text for text in row] for row in rows]
        area = self._place(name, len(cells), len(cells[0]))
        return self.sheet.grid(area.row, area.column, cells, look.PLAIN, name)

    def each(self, name: str, formula: str, count: int) -> Area:
        """A column of one formula, in which `{n}` counts from 1."""
        return self.rows(name, ([formula.replace("{n}", str(n))] for n in range(1, count + 1)))

    def cell(self, name: str, formula: str) -> Area:
        return self.rows(name, [[formula]])

    def feed(self, name: str, values: str, width: int = 1) -> Area:
        """A range for a chart, which skips only #N/A."""
        return self.array(f"chart_{name}", f"={number_or_na(values)}", width=width)

    def constant(self, name: str, value: str, time: Area) -> Area:
        return self.array(f"chart_{name}", f"=IF(ISNUMBER({time.ref}),{value},NA())")

    def _place(self, name: str, height: int, width: int) -> Area:
        self.sheet.put(0, self._free, name, look.NOTE)
        self._free += width
        return self.sheet.area(1, self._free - width, height, width)


@dataclass(frozen=True)
class Periods:
    """`clean` is a data table as a formula can take it. `check` is a formula that gives OK or a finding."""

    clean: Area
    labels: Area
    time: Area
    check: str


def read_periods(work: NamedRanges, prefix: str, table: Area) -> Periods:
    """Copy a data table with its errors as text, which LibreOffice would not pass on, and date its rows."""
    # The range reaches past the table, so that deleting a row or a column does not leave the copy short.
    source = Area(table.sheet, table.row, table.column, table.height + 100, table.width + 20)
    data = f"{prefix}_source"
    work.sheet.names[data] = source
    corner = f"ROW({data})+COLUMN({data})=MIN(ROW({data}))+MIN(COLUMN({data}))"
    cells = f'IF(ISNA({data}),"#N/A",IF(ISERROR({data}),"#VALUE!",{blank_as_text(data)}))'
    clean = work.array(f"{prefix}_clean", f'=IF({corner},"period",{cells})', table.height, table.width)

    typed = [clean.cell(row).a1 for row in range(1, PERIODS + 1)]
    labels = work.rows(f"{prefix}_labels", ([_label(cell)] for cell in typed))
    years = work.rows(f"{prefix}_years", ([_year(cell)] for cell in typed))
    used = f'({prefix}_labels<>"")'
    number = f"ROW({prefix}_labels)-1"
    dated = f"COUNT({prefix}_years)=SUM(1*{used})"
    time = work.array(f"chart_{prefix}_time", f"=IF({used},IF({dated},{prefix}_years,{number}),NA())")

    def problem(row: int) -> list[str]:
        label, year, before = labels.cell(row).a1, years.cell(row).a1, years.cell(row - 1).a1
        figures = clean.rows(row + 1).columns(1, table.width - 1).a1
        later = labels.rows(row, PERIODS - row).a1
        empty = f'IF(COUNT({figures})+SUMPRODUCT(LEN({later}))>0,"period {row + 1} has no label.","")'
        backwards = f"IF(COUNT({before},{year})=2,{year}<={before},FALSE)"
        return [
            f'=IF({label}="",{empty},IF({backwards},{label}&" is not later than the period above it.",""))'
        ]

    work.rows(f"{prefix}_problems", map(problem, range(PERIODS)))
    first = first_text(work, f"{prefix}_problem", f"{prefix}_problems")
    inside = f'SUM(1*({prefix}_clean<>""))'
    work.array(f"{prefix}_beyond", f'=SUM(IF(ISERROR({data}),1,1*({data}<>"")))>{inside}', 1)
    room = f"has room for {PERIODS} periods and {table.width - 1} series, and holds values past that."
    check = (
        f'=IF({prefix}_beyond,"Error: {table.sheet} {room}",'
        f'IF({first}="","OK","Error: on {table.sheet}, "&{first}))'
    )
    return Periods(clean, labels, time, check)


def first_text(work: NamedRanges, name: str, texts: str) -> str:
    """Name the first text of a column that is not empty."""
    work.array(name, f'=IF(SUM(LEN({texts}))=0,"",INDEX({texts},MATCH(TRUE,{texts}<>"",0)))', 1)
    return name


def _label(cell: str) -> str:
    """A period as text. A number above 3000 is a date, spelt without format codes, which vary by language."""
    date = f'YEAR({cell})&"-"&RIGHT("0"&MONTH({cell}),2)&"-"&RIGHT("0"&DAY({cell}),2)'
    return f"=IF(N({cell})>3000,{date},TRIM({cell}))"


def _year(cell: str) -> str:
    """A date, a year, 2007Q1, Q1 2007 or 2007-03 as a year with a fraction. Any other label has none."""
    date = f"YEAR({cell})+({cell}-DATE(YEAR({cell}),1,1))/366"
    year = f'VALUE(IF(LEFT({cell})="Q",RIGHT({cell},4),LEFT({cell},4)))'
    quarter = f'(VALUE(MID({cell},SEARCH("Q",{cell})+1,1))-1)/4'
    month = f"IF(LEN({cell})=4,0,IF(LEN({cell})=7,(VALUE(RIGHT({cell},2))-1)/12,NA()))"
    text = f'IFERROR({year}+IF(ISNUMBER(SEARCH("Q",{cell})),{quarter},{month}),"")'
    return f'=IF({cell}="","",IF(ISNUMBER({cell}),IF({cell}>3000,{date},{cell}),{text}))'
