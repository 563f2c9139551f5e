"""Formulas that move to another workbook."""

import io
from zipfile import ZipFile

import openpyxl
import pytest
import xlsxwriter
from openpyxl.formula.translate import Translator

from finstab_xl.files.package import Package
from finstab_xl.files.references import NoCounterpart, copied_by, translated
from finstab_xl.files.transplant import Transplant
from finstab_xl.files.write.xlsx import to_bytes
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import Sheet


def move(area):
    moved = Area("It's new", area.row + 2, area.column + 1, area.height, area.width)
    return area if area.sheet == "Mine" else moved if Area("Old one", 0, 0, 9, 9).holds(area) else None


def translate(formula):
    return translated(formula, move, lambda name: None if name == "gone" else name)


@pytest.mark.parametrize(
    "formula",
    ["A1+$B2*C$3-$D$4", "SUM('Old one'!A1:B2,A:B,1:2,$3:$4)", 'LOG10(A1)&"A1"&1E5', "Items[Q1]+tax_A1"],
)
def test_a_copy_moves_as_openpyxl_says(formula):
    assert "=" + copied_by(formula, 2, 1) == Translator(f"={formula}", "E5").translate_formula("F7")


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("'Old one'!$A1:B$2+Mine!A1+A1", "'It''s new'!$B3:C$4+Mine!A1+A1"),
        ("\"gone 'Old one'!A1\"&kept&Items[gone]&#N/A", None),
        ("[1]!DIF_TARGET(kept)", "DIF_TARGET(kept)"),
    ],
)
def test_references_follow_and_text_stays(formula, expected):
    assert translate(formula) == (expected or formula)


@pytest.mark.parametrize(
    "formula",
    [
        "gone*2",
        "'Old one'!A1:A99",
        "Other!A1",
        "'Old one'!A:A",
        "[2]Sheet1!A1",
        "[1]!THEIRS(1)",
        "Mine:Other!A1",
    ],
)
def test_what_has_no_counterpart_is_refused(formula):
    with pytest.raises(NoCounterpart):
        translate(formula)


def test_each_cell_of_a_shared_formula_is_judged_by_itself():
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as old:
        page = old.add_worksheet("Mine")
        page.write_formula(0, 0, "=FIRST", None, 5)
        page.write_formula(1, 0, "=SECOND", None, 6)
    package, part = Package(ZipFile(stream)), "xl/worksheets/sheet1.xml"
    shared = package[part].replace(b"<f>FIRST", b'<f t="shared" ref="A1:A2" si="0">\'Old one\'!A9')
    package[part] = shared.replace(b"<f>SECOND</f>", b'<f t="shared" si="0"/>')
    blank = Sheet("First")
    blank.put(0, 0, 1.0)
    moving = Transplant(to_bytes([blank, Sheet("Mine")]), package.to_bytes(), translate)
    mine = openpyxl.load_workbook(io.BytesIO(moving.with_sheets(["Mine"])))["Mine"]
    assert (mine["A1"].value, mine["A2"].value) == (
        "='It''s new'!B11",
        6,
    ) and "A2 ('Old one'!A10)" in moving.lost[0]
