"""Text that our formulas return, and LibreOffice's fault in comparing it."""

import pytest
from support.office import at, blank  # noqa: F401
from support.workbooks import opened

from finstab_xl import __version__, udfs
from finstab_xl.files.write.xlsx import to_bytes
from finstab_xl.layout.sheet import Expression, Sheet

# ruff: noqa: F811
BAR = "org.finstab.texts"
CALL = "DIF_RECOVERY({10;20},{40;50})"
TABLE = udfs.DIF_RECOVERY([[10], [20]], [[40], [50]])
WORD, FIGURE = TABLE[1]


@pytest.fixture
def book(blank):
    """A table of labels and numbers from A1, and one of its labels typed into D1."""
    blank.model.set(IgnoreCase=True)  # as in every xlsx file
    blank.write_array(at(0, 0, 3, 2), f"={CALL}")
    blank.write(at(0, 3), [[WORD]])
    return blank


def value(book, formula):
    book.write(at(0, 9), [[Expression(formula)]])
    return book.read(at(0, 9))[0][0]


def test_a_check_and_the_version_compare_rightly(office, blank):
    checks = ['=FINSTAB_CHECK("LRMES",0.02)', '=FINSTAB_CHECK("LRMES","x")', "=FINSTAB_VERSION()"]
    blank.write(at(0, 0), [[Expression(check)] for check in checks])
    blank.write_array(at(3, 0), checks[0])
    for formula in ('=A1="OK"', '=A2<>"OK"', "=A1<>A2", f'=A3="{__version__}"', '=COUNTIF(A1:A4,"OK")=2'):
        assert value(blank, formula) == 1, formula
        assert office.link.root.text_warning(blank.model) == ""
    assert value(blank, '=ISERROR(FINSTAB_CHECK("NO_SUCH"))') == 1


@pytest.mark.parametrize(
    ("formula", "right"),
    [
        (f'=IF(A2="{WORD}",1,0)', 1),
        ("=IF(A2<>A3,1,0)", 1),
        ("=VLOOKUP(D1,$A$1:$B$3,2,FALSE)", FIGURE),
        (f'=VLOOKUP("{WORD}",{CALL},2,FALSE)', FIGURE),
        ("=MATCH(D1,Sheet1!A1:A3,0)", 2),
        (f'=COUNTIF(A1:A3,"{WORD}")', 1),
    ],
)
def test_a_formula_that_goes_wrong_is_named(office, book, formula, right):
    assert value(book, formula) != right, "this LibreOffice has mended the fault"
    assert "may be wrong: Sheet1.J1." in office.link.root.text_warning(book.model)


def test_the_documented_cures_work_and_draw_no_warning(office, book):
    book.write_array(at(0, 5), '=VLOOKUP(D1,IF(ISTEXT(A1:B3),A1:B3&"",A1:B3),2,FALSE)')
    assert book.read(at(0, 5)) == [[FIGURE]]
    for formula, right in [
        ('=A2&""=D1', 1),
        ('=D1=A2&""', 1),
        ("=EXACT(A2,D1)", 1),
        ("=SUMPRODUCT(EXACT(A1:A3,D1)*1,B1:B3)", FIGURE),
        ('=IF(B2="",0,B2)', FIGURE),
        ('=COUNTIF(A2:B2,">0")', 1),
        ("=MATCH(B2,A2:B2,0)", 2),
    ]:
        assert value(book, formula) == right, formula
        assert office.link.root.text_warning(book.model) == "", formula


def test_the_bar_shows_on_opening_and_follows_what_is_typed(office, tmp_path):
    sheet = Sheet("Sheet1")
    sheet.put(0, 0, Expression(f'=A3="{WORD}"'))
    sheet.array(at(1, 0, 3, 2), f"={CALL}")
    (tmp_path / "book.xlsx").write_bytes(to_bytes([sheet]))
    with opened(office, tmp_path / "book.xlsx") as book:
        view, menu = book.model.getCurrentController(), office.link.root.service("frame.DispatchHelper")
        assert view.hasInfobar(BAR)
        for typed, warned in ((f'=A3&""="{WORD}"', False), ("=A3=A4", True)):
            view.select(book.span(at(0, 0)))
            words = office.link.properties(StringName=typed)
            menu.executeDispatch(view.getFrame(), ".uno:EnterString", "", 0, words)
            assert view.hasInfobar(BAR) == warned
