"""Workbooks written by openpyxl, XlsxWriter and LibreOffice. All data are invented."""

import datetime as dt
import shutil
import struct
import subprocess
import zipfile

import openpyxl
import pytest
import xlsxwriter
from msoffcrypto.format.ooxml import OOXMLFile
from openpyxl.workbook.defined_name import DefinedName

from finstab_xl import limits
from finstab_xl.cells.values import CellError
from finstab_xl.errors import FinstabError
from finstab_xl.files.read.input_file import read_file
from finstab_xl.layout.area import Area

SHEET = "Bob's data. 1"


def save(path, names=None, hidden=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for row in rows:
            sheet.append(row)
    for name, reference in (names or {}).items():
        book.defined_names[name] = DefinedName(name, attr_text=reference)
    book.save(path)
    return path


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    rows = [[], [None, "=1+1", "#N/A", dt.datetime(2020, 3, 4)], [None, "=1/0", '=""', "007"], [None, "=1-1"]]
    quoted = "'Bob''s data. 1'"
    names = {"Banks": f"{quoted}!$B$2:$E$900", "whole": f"{quoted}!$B:$C", "gone": f"{quoted}!#REF!"}
    return save(tmp_path_factory.mktemp("books") / "book.xlsx", names, **{SHEET: rows})


@pytest.mark.libreoffice
@pytest.mark.parametrize("kind", ["xlsx", "xlsm", "ods", "xls"])
def test_each_format_keeps_values_errors_and_positions(original, tmp_path, kind):
    if not (soffice := shutil.which("soffice")):
        pytest.skip("LibreOffice is not installed")
    profile = f"-env:UserInstallation={(original.parent / 'profile').as_uri()}"
    command = [soffice, profile, "--headless", "--convert-to", kind, "--outdir", tmp_path, original]
    subprocess.run(command, check=True, capture_output=True, timeout=180)
    book = read_file((tmp_path / f"book.{kind}").rename(tmp_path / "misnamed.csv"))
    cells = book.read(Area(SHEET, 1, 1, 3, 4))
    assert cells == [
        [2, "#N/A", dt.datetime(2020, 3, 4), None],
        ["#DIV/0!", None, "007", None],
        [0, None, None, None],
    ]
    assert isinstance(cells[0][1], CellError) and isinstance(cells[1][0], CellError)
    assert book.locate("banks") == Area(SHEET, 1, 1, 899, 4)
    assert book.locate("gone") is None


def test_xlsb(tmp_path):
    """LibreOffice cannot write xlsb, so this file is put together from the records of [MS-XLSB]."""

    def record(kind, body=b""):
        return bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7]) + bytes([len(body)]) + body

    def text(words):
        return struct.pack("<I", len(words)) + words.encode("utf-16-le")

    def cell(kind, column, body):
        return record(kind, struct.pack("<II", column, 0) + body)

    book = [record(131), record(143), record(156, bytes(8) + text("rId1") + text("Data")), record(144)]
    book += [record(353), record(357), record(362, struct.pack("<IIii", 1, 0, 0, 0)), record(354)]
    area = struct.pack("<IBHIIHHI", 15, 0x3B, 0, 2, 9, 1, 4, 0)
    defined = bytes(5) + b"\xff" * 4 + text("Banks") + area + b"\xff" * 4
    sheet = [
        *(record(129), record(148, struct.pack("<4I", 2, 2, 1, 4)), record(145)),
        record(0, struct.pack("<I", 2) + bytes(13)),
        *(cell(6, 1, text("A")), cell(5, 2, struct.pack("<d", 1.5))),
        *(cell(3, 3, b"\x2a"), cell(11, 4, b"\x07" + bytes(10))),
        *(record(0, struct.pack("<I", 1_048_575) + bytes(13)), cell(6, 16_383, text("x"))),
        *(record(146), record(130)),
    ]
    with zipfile.ZipFile(tmp_path / "book.xlsb", "w") as archive:
        archive.writestr(
            "xl/workbook.bin", b"".join([*book, record(39, defined), record(157, bytes(26)), record(132)])
        )
        archive.writestr("xl/worksheets/sheet1.bin", b"".join(sheet))
        link = '<Relationship Id="rId1" Target="worksheets/sheet1.bin"/>'
        archive.writestr("xl/_rels/workbook.bin.rels", f"<Relationships>{link}</Relationships>")
    name, grid = read_file(tmp_path / "book.xlsb").table()
    assert (name, grid[2][:5]) == ("Data", [None, "A", 1.5, "#N/A", "#DIV/0!"])
    assert (len(grid), grid[-1][-1], grid.rows[-1], grid.columns[-1]) == (6, "x", 1_048_575, 16_383)
    assert read_file(tmp_path / "book.xlsb").locate("banks") == Area("Data", 2, 1, 8, 4)


def test_names(original):
    book = read_file(original)
    assert book.locate("whole") == Area(SHEET, 0, 1, 1_048_576, 2)
    assert len(book.read(book.locate("whole"))) == 4
    assert book.locate("gone") is None


def test_a_formula_with_no_stored_value_is_neither_blank_nor_zero(original, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "zeros.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_formula("A1", "=1+1")
        sheet.write_array_formula("B1:C1", "{=D1:E1+1}")
        sheet.write_formula("D1", "=2+1", None, 3)
        sheet.write_number("E1", 0)
    row = read_file(tmp_path / "zeros.xlsx").table()[1][0]
    assert row[3:] == [3, 0]
    for cell in (*row[:3], read_file(original).grid(SHEET)[1][1]):
        assert isinstance(cell, CellError) and "no stored value" in cell


def test_choosing_the_sheet(tmp_path):
    table = [["Total Deposits (bn)"], [1]]
    one = read_file(save(tmp_path / "a.xlsx", hidden=["Old"], Notes=[["x"]], Empty=[], Q1=table, Old=table))
    assert one.table(headers=["total_deposits"])[0] == "Q1"
    assert one.table("old")[0] == "Old"
    with pytest.raises(FinstabError, match='no sheet "Q3"; it has "Notes"'):
        one.table("Q3")
    with pytest.raises(FinstabError, match='"Q1", "Q2"; choose one with --sheet'):
        read_file(save(tmp_path / "b.xlsx", Q1=table, Q2=table)).table(headers=["total_deposits"])


def test_decimal_settles_text_cells_only(tmp_path):
    file = save(tmp_path / "a.xlsx", Data=[["1.234", 1.234]])
    assert read_file(file, decimal=",").table()[1] == [[1234, 1.234]]


def test_encrypted(original, tmp_path):
    with original.open("rb") as plain, (tmp_path / "locked.xlsx").open("wb") as locked:
        OOXMLFile(plain).encrypt("example", locked)
    with pytest.raises(FinstabError, match="password"):
        read_file(tmp_path / "locked.xlsx")


def test_damaged_and_foreign_files(original, tmp_path):
    file = tmp_path / "a.xlsx"
    for content in (original.read_bytes()[:2000], b"\xd0\xcf\x11\xe0" + bytes(600)):
        file.write_bytes(content)
        with pytest.raises(FinstabError, match=r"a\.xlsx: it is damaged"):
            read_file(file)
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("word/document.xml", "<a/>")
    with pytest.raises(FinstabError, match="not a workbook"):
        read_file(file)


def test_size_limits(tmp_path, monkeypatch):
    with xlsxwriter.Workbook(tmp_path / "far.xlsx") as book:
        book.add_worksheet().write_column("XFD1048575", ["stray" * 6000, 1])
    with xlsxwriter.Workbook(tmp_path / "diagonal.xlsx") as book:
        sheet = book.add_worksheet()
        for step in range(100):
            sheet.write(900 * step, 90 * step, 1)
    with pytest.raises(FinstabError, match="cells in the rows and columns in use; the limit is 20,000,000"):
        read_file(tmp_path / "diagonal.xlsx").table()
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 2 * (tmp_path / "far.xlsx").stat().st_size)
    with pytest.raises(FinstabError, match="unpacks to"):
        read_file(tmp_path / "far.xlsx")
