"""The VBA that mends travelled workbooks, against doubles that follow Microsoft's object-model reference."""

import re

import pytest
from pyopenvba import interpreter as vba
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.interpreter._preprocess import strip_directives
from pyopenvba.interpreter._values import error

from finstab_xl.hosts.excel import addin
from finstab_xl.hosts.excel.interpreter import Interpreter

HERE = r"C:\Users\me\XLSTART\FinStab.xlam"
THERE = r"C:\Users\O'NEIL~1\a (b), c\FinStab.xlam"
PREFIX = "'" + THERE.replace("'", "''") + "'!"
NAME_ERROR = vba.VBAErrorValue(2029)
AUTOMATIC, MANUAL, EXCEPT_TABLES = -4105, -4135, 2
SOURCES = addin.modules(Interpreter.current())


class Double(vba.VBAObject):
    """Has the members that it is given and no others, and records what is assigned to them."""

    def __init__(self, **members):
        self.members, self.written = members, []

    def vba_get(self, name, args=(), named=None):
        if name not in self.members:
            raise error(438)
        found = self.members[name]
        return found(*args) if callable(found) else found

    def vba_set(self, name, value, args=(), named=None, *, by_ref=False):
        if name not in self.members or (name == "FormulaArray" and len(value) > 255):
            raise error(1004)
        self.members[name] = value
        self.written.append((name, value))


class Items(Double):
    def __init__(self, *items):
        super().__init__(Count=vba.VBAInt(len(items), "Long"))
        self.items = items

    def vba_iterate(self):
        return list(self.items)


class Book(Double):
    vba_type_name = "Workbook"

    def __init__(self, *sheets, links=()):
        listed = vba.VBAArray([(1, len(links))], items=list(links)) if links else vba.EMPTY
        super().__init__(Name="a.xlsx", IsAddin=False, Saved=True, Worksheets=Items(*sheets))
        self.members |= {"LinkSources": lambda kind: listed, "ChangeLink": self.change_link}
        self.relinked = []

    def change_link(self, old, new, kind):
        if any(each.members["ProtectContents"] for each in self.members["Worksheets"].items):
            refuse()
        self.relinked.append((old, new))
        self.members["Saved"] = False
        return vba.EMPTY


def refuse(*_):
    raise error(1004)


def cell(formula, shown=1.0, modern=True, **members):
    base = {"Formula": formula, "Value2": shown, "HasArray": False, "NumberFormat": "0.0%", "Address": "A1"}
    return Double(**base | ({"Formula2": formula, "HasSpill": False} if modern else {}) | members)


def array(formula, top=1, left=1, height=3, width=1):
    """The block, and its cells column by column."""
    size = {"Rows": Items(*range(height)), "Columns": Items(*range(width))}
    block = Double(FormulaArray=formula, Cells=lambda *_: cells[0], Row=top, Column=left, **size)
    block.members["Replace"] = lambda old, new, *_: block.written.append((old, new)) or True
    cells = [
        cell(formula, HasArray=True, CurrentArray=block, Row=row, Column=column, Address=f"R{row}C{column}")
        for column in range(left, left + width)
        for row in range(top, top + height)
    ]
    return block, cells


def area(cells, visited, width=1):
    """`cells` lie column by column. `visited` gets each one that is asked for."""
    texts, height = [each.members["Formula"] for each in cells], len(cells) // width
    grid = texts[0] if len(texts) == 1 else vba.VBAArray([(1, height), (1, width)], items=texts)

    def visit(row, column):
        found = cells[(int(column) - 1) * height + int(row) - 1]
        visited.add(found)
        return found

    return Double(Formula=grid, Cells=visit)


def sheet(*cells, protected=False, areas=()):
    """One column of cells, or `areas` of cells and a width."""
    visited = set()
    parts = [area(own, visited, width) for own, width in areas or [(cells, 1)] if own]
    special = (lambda kind: Double(Areas=Items(*parts))) if parts else refuse
    made = Double(ProtectContents=protected, Cells=Double(SpecialCells=special))
    made.visited = visited
    return made


class Chain(Double):
    """An Application with formulas that each depend on the one before. It counts their calculations.

    Excel calculates a formula as it is entered, and its dependents as soon as calculation is automatic.
    """

    def __init__(self, length, mode):
        super().__init__(DisplayAlerts=True, EnableEvents=True, EnableCancelKey=1, Calculation=mode)
        self.cells = [cell(f"=LRMES(A{row})") for row in range(1, length + 1)]
        self.calls, self.dirty = 0, set()
        for place, each in enumerate(self.cells):
            each.vba_set = lambda *_, place=place, **__: self.enter(place)

    def enter(self, place):
        assert self.members["EnableCancelKey"] == 0 or self.members["Calculation"] != MANUAL
        self.calls += 1
        self.dirty = (self.dirty - {place}) | set(range(place + 1, len(self.cells)))
        self.settle()

    def vba_set(self, *arguments, **named):
        super().vba_set(*arguments, **named)
        self.settle()

    def settle(self):
        if self.members["Calculation"] != MANUAL:
            self.calls, self.dirty = self.calls + len(self.dirty), set()


class Host:
    """Has no way to Python. Its own Application refuses to tell the calculation mode, as with no window."""

    def __init__(self, *books, mac=False, application=None):
        self.application = application or Double(
            DisplayAlerts=True,
            EnableEvents=True,
            Workbooks=Items(*books),
            ActiveWorkbook=vba.NOTHING,
            ProtectedViewWindows=Items(),
        )
        self.app = ExcelApplication()
        grid = re.search(r"Public Function FinStabGrid.*?End Function", SOURCES["FinStabCalls"], re.S)[0]
        events = SOURCES["ThisWorkbook"].partition("Option Explicit")[2]
        modules = {
            "Doubles": "Public Application As Object, ThisWorkbook As Object\n"
            f"Sub Use(a, b)\nSet Application = a\nSet ThisWorkbook = b\nEnd Sub\n{grid}",
            # The interpreter raises no Application events, so the tests call the handlers.
            "Events": re.sub(r"WithEvents (\w+) As \w+", r"\1", events).replace("Private Sub", "Sub"),
            **{name: SOURCES[name] for name in ("FinStabLinks", "FinStabNames")},
        }
        for name, source in modules.items():
            self.app.add_module(strip_directives(source, constants={"Mac": mac}), name=name)
        self.run("Use", self.application, Double(FullName=HERE))

    def run(self, name, *arguments):
        self.app.interpreter.run(name, list(arguments))
        assert self.application.members["DisplayAlerts"] and self.application.members["EnableEvents"]


def opened(*sheets, links=(), mac=False):
    book = Book(*sheets, links=links)
    Host(mac=mac).run("excelEvents_WorkbookOpen", book)
    return book


def test_only_other_copies_of_the_add_in_are_relinked():
    copies = [
        THERE,
        r"\\server\share\FINSTAB.XLAM",
        "/Users/a/Library/Excel/finstab.xlam",
        "Macintosh HD:Users:a:FinStab.xlam",
        "https://example.org/FinStab.xlam",
    ]
    others = [HERE.upper(), r"C:\MyFinStab.xlam", r"C:\FinStab.xlam\data.xlsx", r"C:\FinStab.xlsx"]
    bound = cell("=LRMES(A1)")
    book = opened(sheet(bound), links=others + copies)
    assert book.relinked == [(copy, HERE) for copy in copies]
    assert bound.written == []
    assert book.members["Saved"]


def test_unsaved_work_stays_unsaved():
    book = Book(links=[THERE])
    book.members["Saved"] = False
    Host().run("FinStabMend", book)
    assert book.relinked and not book.members["Saved"]


@pytest.mark.parametrize(
    ("found", "entered"),
    [
        ("=LRMES(A1)", "=LRMES(A1)"),
        ("=1+_xludf.lrmes(_XLUDF.LRMES(A1))", "=1+LRMES(LRMES(A1))"),
        (f"=SRISK(1,2,{PREFIX}LRMES('My (sheet)'!A1))", "=SRISK(1,2,LRMES('My (sheet)'!A1))"),
        ("=FinStab.xlam!FINSTAB_VERSION()", "=FINSTAB_VERSION()"),
        ('="a ""_xludf.LRMES("&_xludf.LRMES(1)', '="a ""_xludf.LRMES("&LRMES(1)'),
        ("=T['#]+\n_xludf.LRMES(_xludf.OTHER(1))", "=T['#]+\nLRMES(_xludf.OTHER(1))"),
        ("=@_xludf.LRMES(@mes)", "=@LRMES(@mes)"),
    ],
)
def test_unbound_calls_are_entered_again(found, entered):
    new, old = cell(found), cell(found, modern=False)
    opened(sheet(), sheet(new), sheet(old))
    assert (new.written, old.written) == ([("Formula2", entered)], [("Formula", entered)])


@pytest.mark.parametrize(
    "formula", ['="LRMES(1)"', "=MY_LRMES(1)", "=LRMES+1", "='C:\\x.xlam'!LRMES(1)", "='LRMES(1)'!A1"]
)
def test_what_only_looks_like_ours_is_left(formula):
    other = cell(formula, NAME_ERROR)
    opened(sheet(other))
    assert other.written == []


def test_a_workbook_without_our_formulas_has_no_cell_visited():
    foreign = sheet(cell("=SUM(A1:A9)"), cell("=_xludf.OTHER(1)", NAME_ERROR))
    book = opened(foreign, links=[r"C:\data.xlsx"])
    assert (foreign.visited, book.written, book.relinked) == (set(), [], [])


@pytest.mark.parametrize(("shown", "entries"), [(NAME_ERROR, 1), (vba.VBAErrorValue(2015), 0), ("text", 0)])
def test_one_name_error_exposes_the_calls_that_iferror_hides(shown, entries):
    hidden = cell('=IFERROR(LRMES(1),"")', "")
    opened(sheet(hidden), sheet(cell("=LRMES(1)", shown)), links=[HERE])
    assert len(hidden.written) == entries


def test_an_array_is_entered_once_as_an_array():
    block, cells = array("=_xludf.LRMES(B1:B3)")
    opened(sheet(*cells))
    assert block.written == [("FormulaArray", "=LRMES(B1:B3)")]
    assert not any(each.written for each in cells)


def test_one_cell_of_an_array_is_visited_and_its_neighbours_are_not_lost():
    text = "=LRMES($Z$1)"
    block, cells = array(text, top=12, left=5, height=50, width=2)
    twin, beside = array(text, top=11, left=7, height=52)
    above, below = [cell(text), cell(text)], [cell(text), cell(text)]
    columns = [above[0], *cells[:50], below[0], above[1], *cells[50:], below[1], *beside]
    page = sheet(areas=[(columns, 3)])
    opened(page)
    assert page.visited == {*above, *below, cells[0], beside[0]}
    assert block.written == twin.written == [("FormulaArray", text)]
    assert all(each.written == [("Formula2", text)] for each in above + below)


def test_an_array_that_excel_lists_in_two_areas_is_entered_once():
    block, cells = array("=LRMES(Z1)", height=4, width=2)
    page = sheet(areas=[(cells[2:4] + cells[6:], 2), (cells[:2] + cells[4:6], 2)])
    opened(page)
    assert (len(block.written), len(page.visited)) == (1, 2)


@pytest.mark.parametrize("mode", [AUTOMATIC, EXCEPT_TABLES, MANUAL])
@pytest.mark.parametrize(("order", "calls"), [(1, 10), (-1, 19)])
def test_entering_again_calculates_a_formula_at_most_twice(mode, order, calls):
    excel = Chain(10, mode)
    Host(application=excel).run("FinStabMend", Book(sheet(*excel.cells[::order])))
    assert excel.calls == (10 if mode == MANUAL else calls)
    assert (excel.members["Calculation"], excel.members["EnableCancelKey"]) == (mode, 1)


def test_the_calculation_mode_comes_back_after_a_refusal_and_is_otherwise_untouched():
    excel = Chain(2, AUTOMATIC)
    excel.cells[0].vba_set = lambda *_, **__: refuse()
    host = Host(application=excel)
    host.run("FinStabMend", Book(sheet(*excel.cells)))
    assert (excel.calls, excel.members["Calculation"]) == (1, AUTOMATIC)
    excel.written.clear()
    host.run("FinStabMend", Book(sheet(*excel.cells), links=[HERE]))
    host.run("FinStabMend", Book(sheet(cell("=SUM(A1)"))))
    assert "Calculation" not in dict(excel.written)


def test_an_array_too_long_for_formula_array_goes_through_replace():
    block, cells = array(f"={PREFIX}SRISK(1,2,LRMES(B1:B3)){'+0' * 130}")
    opened(sheet(*cells))
    assert block.written == [(PREFIX.replace("~", "~~") + "SRISK(", "SRISK("), ("LRMES(", "LRMES(")]


def test_a_spilling_formula_is_not_made_a_fixed_array():
    spilling = cell("=LRMES(B1:B3)", HasArray=True, HasSpill=True)
    opened(sheet(spilling))
    assert spilling.written == [("Formula2", "=LRMES(B1:B3)")]


def test_a_cell_formatted_as_text_keeps_formula_and_format():
    text = cell("=LRMES(1)", NumberFormat="@")
    opened(sheet(text))
    assert text.written == [("NumberFormat", "General"), ("Formula2", "=LRMES(1)"), ("NumberFormat", "@")]


def test_a_protected_sheet_is_skipped_and_the_others_are_mended():
    locked, free = cell(f"={PREFIX}LRMES(1)"), cell(f"={PREFIX}LRMES(1)")
    opened(sheet(locked, protected=True), sheet(free), links=[THERE])
    assert (locked.written, free.written) == ([], [("Formula2", "=LRMES(1)")])


def test_on_macos_stored_values_are_left():
    stored = cell("=_xludf.LRMES(1)")
    assert opened(sheet(stored), links=[THERE], mac=True).relinked == stored.written == []


def test_workbooks_open_before_the_add_in_and_new_ones_are_mended():
    earlier, new = Book(links=[THERE]), Book(links=[THERE])
    host = Host(earlier)
    host.run("Workbook_Open")
    host.run("excelEvents_NewWorkbook", new)
    assert earlier.relinked == new.relinked == [(THERE, HERE)]


def test_leaving_protected_view_is_tried_again_once_on_activation():
    ours, host = cell("=LRMES(1)"), Host()
    book = Book(sheet(ours))
    sheets, book.members["Worksheets"] = book.members["Worksheets"], refuse
    host.application.members["ProtectedViewWindows"] = Items(Double())
    host.run("excelEvents_WorkbookOpen", book)
    assert ours.written == []
    book.members["Worksheets"] = sheets
    host.run("excelEvents_WorkbookActivate", book)
    host.run("excelEvents_WorkbookActivate", book)
    assert ours.written == [("Formula2", "=LRMES(1)")]


@pytest.mark.parametrize(("key", "mended"), [("new:target_fund", True), ("upgrade", True), ("help", False)])
def test_a_template_is_mended_after_its_button_even_with_no_event(key, mended):
    ours, host = cell("=LRMES(1)"), Host()
    host.application.members |= {"Hwnd": "1", "EnableCancelKey": 1}
    host.app.add_module(
        "Public ActiveWorkbook As Object\nSub Show(b)\nSet ActiveWorkbook = b\nEnd Sub", name="Active"
    )
    for name in ("FinStabRibbon", "FinStabSettings"):
        host.app.add_module(strip_directives(SOURCES[name], constants={"Mac": False}), name=name)
    host.app.interpreter.host.create = {"WScript.Shell": Double(Run=lambda *_: vba.VBAInt(0, "Long"))}.get
    host.run("Show", Book(sheet(ours)))
    host.run("FinStabPress", key)
    assert (bool(ours.written), host.app.interpreter.dialogs) == (mended, [])
