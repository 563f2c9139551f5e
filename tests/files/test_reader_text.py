"""Text files as people save them. All data are invented."""

import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from finstab_xl import limits
from finstab_xl.cells.tables import read_table
from finstab_xl.cells.values import CellError
from finstab_xl.errors import FinstabError
from finstab_xl.files.read.input_file import read_file
from finstab_xl.notices import gathering

CLEAN = "bank,deposits,lgd\nCrédit A,1234.5,0.5\nB,20,0.125\n"
GRID = [["bank", "deposits", "lgd"], ["Crédit A", 1234.5, 0.5], ["B", 20, 0.125]]


@pytest.fixture
def read(tmp_path):
    def read(content, name="banks.csv", **settings):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_file(tmp_path / name, **settings).table()[1]

    return read


def deposits(grid):
    return read_table(grid, "banks", ["deposits"], key="bank").numbers("deposits").tolist()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_encodings(read, encoding):
    assert read(CLEAN.encode(encoding)) == GRID


def test_a_code_page_is_read_with_a_warning_and_can_be_named(read):
    with gathering() as notices:
        assert read(CLEAN.encode("cp1252")) == GRID
    assert "--encoding" in str(notices[0])
    assert read("bank,x\nČSOB,1".encode("cp1250"), encoding="cp1250")[1][0] == "ČSOB"


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "|"),
        CLEAN.replace(",", ", "),
        CLEAN.replace(",", ";"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", ";").replace(".", ",").replace("1234", "1.234"),
        CLEAN.replace("1234.5", '"1,234.5"'),
        "sep=:\r\n" + CLEAN.replace(",", ":"),
        CLEAN.strip(),
        CLEAN + "\x1a",
    ],
)
def test_dialects(read, text):
    assert read(text) == GRID


def test_content_decides_the_format(read):
    assert read(CLEAN, "export.xls") == GRID


def test_positions_are_those_a_spreadsheet_shows(read):
    grid = read('Banks, at year end\n\n;bank;deposits\n;"A\nB";1,5\n;007;#N/A\n')
    assert grid[3] == [None, "A\nB", 1.5]
    assert grid[4][1] == "007"
    assert isinstance(grid[4][2], CellError)


@pytest.mark.parametrize(
    "text", ["bank;deposits\nA;1.234\n", 'bank,deposits\nA,"1,234"\n', "bank;deposits;month\nA;1.234;12.2020"]
)
def test_an_unsettled_separator_is_refused(read, text):
    with pytest.raises(FinstabError, match=r"row 2, column 2.*1234 or 1\.234.*--decimal"):
        deposits(read(text))


@pytest.mark.parametrize(
    ("text", "decimal", "expected"),
    [
        ("bank;deposits\nA;1.234", ",", 1234),
        ("bank;deposits\nA;1.234", ".", 1.234),
        ("bank;deposits\nA;€1.234", ",", 1234),
        ("bank;deposits\nA;1,234%", ",", 0.01234),
        ("bank;deposits;unused\nA;1.234;0,5", None, 1234),
        ("bank;deposits;unused\nA;1.234;0.5", None, 1.234),
        ("bank;deposits;unused\nA;7;1.234", None, 7),
        ("bank,deposits\nA,1.234", None, 1.234),
    ],
)
def test_what_settles_a_separator(read, text, decimal, expected):
    assert deposits(read(text, decimal=decimal)) == [expected]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n,,\r\n", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "neither text nor a spreadsheet"),
        ("<html><table><tr><td>1", "web page"),
        (CLEAN.replace("1234.5", "1,234.5"), "row 2 has 4 cells and the header has 3"),
        (CLEAN.replace("Crédit", '"Crédit'), "row 2 has a quote that never closes"),
        (CLEAN.replace("Crédit", '"Crédit').replace("B,", '"B,'), "row 2 has a stray quote"),
    ],
)
def test_refusals(read, content, message):
    with pytest.raises(FinstabError, match=rf"banks\.csv.*{message}"):
        read(content)


@pytest.mark.parametrize(
    ("encoding", "message"), [("utf-8", "line 2 is not utf-8"), ("ansi-7", "not a known")]
)
def test_a_wrong_encoding(read, encoding, message):
    with pytest.raises(FinstabError, match=message):
        read(CLEAN.encode("cp1252"), encoding=encoding)


def test_missing_file_folder_and_size(tmp_path, read, monkeypatch):
    with pytest.raises(FinstabError, match="no such file"):
        read_file(tmp_path / "absent.csv")
    with pytest.raises(FinstabError, match="folder"):
        read_file(tmp_path)
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 10)
    with pytest.raises(FinstabError, match="limit"):
        read(CLEAN)


@given(st.binary(max_size=60) | st.text('ab01,.;\t"\r\n %-=€()e').map(str.encode) | st.text().map(str.encode))
def test_any_content_gives_a_rectangle_or_a_proper_error(tmp_path_factory, content):
    file = tmp_path_factory.getbasetemp() / "arbitrary.csv"
    file.write_bytes(content)
    with contextlib.suppress(FinstabError):
        assert len(set(map(len, read_file(file).table()[1]))) == 1


def test_one_bad_byte_spoils_only_its_own_cell(read):
    with gathering() as notices:
        assert read("bank,x\nSociété Générale,1\n".encode() + b"B\xff,2")[1][0] == "Société Générale"
    assert "line 3" in str(notices[0])
