"""The reader, given any text or bytes: a rectangle of cells or a failure in words, and nothing else."""

import io
import zipfile
from contextlib import suppress

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from finstab_xl.cli.inputs import Flags, job_for
from finstab_xl.errors import FinstabError
from finstab_xl.files.read.input_file import read_file
from finstab_xl.files.write.xlsx import to_bytes
from finstab_xl.jobs.run import run_job
from finstab_xl.layout.sheet import Sheet

_BANKS = [["bank", "total_deposits", "insured_deposits", "lgd"], ["A", 100, 40, 0.5], ["B", 300, 80, 0.5]]
_PIECES = st.sampled_from(
    [
        *',;\t|"\r\n\0 .-()%\u00a0\ufeff₦²',
        *(
            "\r\n",
            "sep=",
            "1",
            "007",
            "1,234",
            "1.234,5",
            "1e999",
            "9" * 400,
            "2007Q1",
            "03/04/2013",
            "TOTAL",
        ),
        *("#N/A", "=1+1", "TRUE", "<table>", "<?xml", "bank", "total_deposits"),
    ]
)
_TEXT = st.text() | st.lists(_PIECES, max_size=40).map("".join)
_STARTS = [b"", b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff", b"PK\x03\x04", b"PK\x05\x06", b"\xd0\xcf\x11\xe0"]
_CODES = st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
many = settings(max_examples=200, suppress_health_check=list(HealthCheck))


@pytest.fixture
def read(tmp_path):
    def read(data, **flags):
        (file := tmp_path / "input").write_bytes(data)
        try:
            book = read_file(file, **flags)
            for sheet in book.sheet_names():
                assert len({len(row) for row in book.grid(sheet)}) <= 1
            book.table()
        except FinstabError as failure:
            assert "input" in str(failure)
            return None
        return book

    return read


@many
@given(_TEXT, _CODES, st.sampled_from([None, ".", ","]))
def test_any_text(read, text, code, decimal):
    read(text.encode(code, "replace"), decimal=decimal)


@many
@given(st.sampled_from(_STARTS), st.binary(max_size=200))
def test_any_bytes(read, start, data):
    read(start + data)


@many
@given(
    st.binary(max_size=40),
    _TEXT | st.sampled_from(["hex", "idna", "punycode", "undefined", "utf-7", "rot13"]),
)
def test_any_name_of_an_encoding(read, data, encoding):
    read(data, encoding=encoding)


def _parts():
    sheet = Sheet("Banks")
    sheet.grid(0, 0, _BANKS)
    with zipfile.ZipFile(io.BytesIO(to_bytes([sheet]))) as book:
        return {
            name: book.read(name) for name in book.namelist() if "theme" not in name and "Props" not in name
        }


_PARTS = _parts()


@many
@given(st.sampled_from(sorted(_PARTS)), st.randoms(use_true_random=True), st.integers(0, 30), _TEXT)
def test_a_damaged_workbook(read, part, random, length, text):
    start = random.randrange(len(_PARTS[part]))
    damaged = _PARTS[part][:start] + text.encode() + _PARTS[part][start + length :]
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as book:
        for name, content in (_PARTS | {part: damaged}).items():
            book.writestr(name, content)
    read(stream.getvalue())


@many
@given(st.integers(0, 2), st.integers(0, 3), _TEXT, st.sampled_from(",;\t"))
def test_any_text_in_a_table_that_is_run_and_written(read, row, column, text, delimiter):
    rows = [list(map(str, line)) for line in _BANKS]
    rows[row][column] = text
    if book := read("\n".join(map(delimiter.join, rows)).encode()):
        with suppress(FinstabError):
            report = run_job(*job_for(book, Flags({"pd": "0.1", "rho": "0"}, {"draws": "200"})), live=False)
            assert 0 <= report.summary["target_ratio"] <= 1
            assert zipfile.is_zipfile(io.BytesIO(to_bytes(report.sheets)))
