"""A cell far from the table costs no memory, is still read, and keeps its address."""

import json
import tracemalloc

import pytest
import xlsxwriter
from support.fund_book import SIMPLE, fund_inputs
from support.workbooks import named, opened, value

from finstab_xl.books.kit.record import CHANGED
from finstab_xl.books.kit.whole import Whole
from finstab_xl.cli.inputs import Flags
from finstab_xl.cli.run import run_file
from finstab_xl.errors import FinstabError
from finstab_xl.files.freeze.workbook import freeze
from finstab_xl.files.read.input_file import read_file
from finstab_xl.files.write.xlsx import to_bytes
from finstab_xl.layout.area import Area

# Invented banks.
TABLE = [
    ["bank", "total_deposits", "insured_deposits", "lgd"],
    *([f"B{n}", 100 * n, 50 * n, 0.4] for n in range(1, 9)),
]
FLAGS = Flags({"pd": "0.02", "rho": "0.2"}, {"draws": "2000"})
LAST = 1_048_575


def workbook(path, extra):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("Banks")
        for row, line in enumerate(TABLE):
            sheet.write_row(row, 0, line)
        for place, cells in extra.items():
            sheet.write_row(*place, cells)
    return path


def summary(path, capsys):
    run_file(path, path.with_name("out.xlsx"), FLAGS, as_json=True)
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize("place", [(LAST, 18), (LAST, 16_383), (3, 16_383)])
def test_a_stray_cell_changes_nothing_and_takes_no_memory(tmp_path, capsys, place):
    expected = summary(workbook(tmp_path / "banks.xlsx", {}), capsys)
    path = workbook(tmp_path / "banks.xlsx", {place: ["x"]})
    tracemalloc.start()
    try:
        assert summary(path, capsys) == expected
        freeze(path)
        assert tracemalloc.get_traced_memory()[1] < 20 * 2**20
    finally:
        tracemalloc.stop()
    assert ["x"] in [row[-1:] for row in read_file(tmp_path / "out.xlsx").grid("Run record")]


def test_a_bank_far_below_counts(tmp_path, capsys):
    near = summary(workbook(tmp_path / "banks.xlsx", {(11, 0): ["Far", 9000, 4000, 0.4]}), capsys)
    assert summary(workbook(tmp_path / "banks.xlsx", {(LAST, 0): ["Far", 9000, 4000, 0.4]}), capsys) == near
    assert summary(workbook(tmp_path / "banks.xlsx", {}), capsys) != near


def test_a_message_names_the_true_row(tmp_path, capsys):
    path = workbook(tmp_path / "banks.xlsx", {(LAST, 0): ["Far", 9000, "lots", 0.4]})
    with pytest.raises(FinstabError, match=r"Banks!C1048576 \(banks, row 1048576\)"):
        summary(path, capsys)


def test_a_text_file_keeps_its_places(tmp_path):
    (tmp_path / "far.csv").write_text("a,b\n1,2\n" + "\n" * 50_000 + "," * 5_000 + "x\n")
    cells = read_file(tmp_path / "far.csv").grid("far.csv")
    assert (len(cells), cells[-1][-1], cells.rows[-1], cells.columns[-1]) == (5, "x", 50_002, 5_000)


@pytest.mark.libreoffice
@pytest.mark.parametrize(
    ("suffix", "kind", "row", "column"),
    [("ods", "calc8", LAST, 16_383), ("xls", "MS Excel 97", 65_535, 255)],
)
def test_other_formats_keep_their_places(tmp_path, office, suffix, kind, row, column):
    extra = {(row, column - 2): [1, 2, "x"], (5000, 0): ["=1/0", True]}
    document = office.open(workbook(tmp_path / "far.xlsx", extra))
    document.recalculate()
    document._store(tmp_path / f"far.{suffix}", kind)
    document.discard()
    book = read_file(tmp_path / f"far.{suffix}")
    assert len(book.grid("Banks")) * len(book.grid("Banks")[0]) < 200
    assert book.read(Area("Banks", 0, 0, 9, 4)) == TABLE
    assert book.read(Area("Banks", 5000, 0, 1, 2)) == [["#DIV/0!", True]]
    assert book.read(Area("Banks", row, column - 3, 1, 4)) == [[None, 1, 2, "x"]]


@pytest.mark.libreoffice
def test_a_button_reads_and_watches_whole_columns(tmp_path, office):
    (tmp_path / "far.xlsx").write_bytes(to_bytes(Whole(fund_inputs(**SIMPLE)).waiting()))
    with opened(office, tmp_path / "far.xlsx") as document:
        far = Area("Banks", LAST, 0, 1, 4)
        document.write(far, [["Far", 600.0, 100.0, 0.5]])
        assert document.press("history") == []
        header, run = named(document, "finstab_run_log")
        assert run[header.index("Banks")] == 3 and value(document, "finstab_run_status") == ""
        document.write(far.cell(0, 1), [[700.0]])
        assert value(document, "finstab_run_status") == CHANGED
