"""CSV and TSV: the encoding, the delimiter and the rows."""

import codecs
import csv
import io
import locale
import re
import sys
from collections.abc import Iterator

from finstab_xl.cells.number_text import looks_numeric
from finstab_xl.cells.periods import is_year
from finstab_xl.cells.values import CellError, error_text, is_blank
from finstab_xl.errors import BadValue, Notice
from finstab_xl.layout.excerpt import Excerpt, excerpt
from finstab_xl.notices import report, warn

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SEP_LINE = re.compile(r'"?sep=([^\r\n])"?[,;\t ]*(?:\r\n|\r|\n)', re.IGNORECASE)
_UNSPLIT = re.compile(r"\d\"?[;\t|]|[;\t|]\"?\d")
# Stooq and MetaStock head their columns <TICKER>,<DATE>, which is no markup.
_OTHER_FORMAT = re.compile(r"\s*(?:<(?!\w+>[,;\t]<)[?!a-zA-Z]|%PDF|MIME-Version|\{\s*[\"\\]|\[\s*[{\[])")
_SAMPLE = 20_000


class GuessedEncoding(Notice):
    """A file that does not state its encoding."""


def read_text(data: bytes, encoding: str | None) -> tuple[Excerpt, str]:
    """The cells, as text, in the rows and columns where Excel would show them, and the delimiter."""
    text = _decode(data, encoding).lstrip("\ufeff").rstrip("\x1a\0")
    if re.search("[\0-\x08]", text):
        raise BadValue(
            "it is neither text nor a spreadsheet; expected CSV, TSV, xlsx, xlsm, xls, xlsb or ods"
        )
    if _OTHER_FORMAT.match(text):
        raise BadValue("it holds a web page, XML, JSON or PDF, not a table; save the table as xlsx or CSV")
    if declared := _SEP_LINE.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max("\t;|,", key=lambda candidate: _fit(text[:_SAMPLE], candidate))
    rows = _split(text, delimiter)
    _refuse_shifted(rows, delimiter)
    cells = excerpt(rows)
    cells[:] = [list(map(_cell, row)) for row in cells]
    return cells, delimiter


def _decode(data: bytes, encoding: str | None) -> str:
    encoding = encoding or next((name for mark, name in _MARKS if data.startswith(mark)), None)
    head = data[:2000]
    if not encoding and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
        if not re.search("[,;\t\r\n]", head.decode(encoding, "replace")):
            encoding = "latin-1"  # not text at all, which the caller sees from its zeros
    try:
        return data.decode(encoding or "utf-8")
    except LookupError:
        raise BadValue(f'"{encoding}" is not a known encoding; try utf-8, utf-16 or cp1252') from None
    except ValueError as error:
        if encoding:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise BadValue(f"line {line} is not {encoding} text; name the encoding with --encoding") from None
    mended = data.decode("utf-8", "replace")
    if len(re.findall("[^\0-\x7f\ufffd]", mended)) > 2 * mended.count("\ufffd"):
        line = mended.count("\n", 0, mended.index("\ufffd")) + 1
        warn(f"line {line} holds a byte that is not UTF-8 like the rest; check the text there")
        return mended
    page = locale.getencoding() if sys.platform == "win32" else "cp1252"
    report(
        GuessedEncoding(f"the file is not UTF-8 and was read as {page}; if names look wrong, give --encoding")
    )
    return data.decode(page, "replace")


def _reader(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)


def _fit(sample: str, delimiter: str) -> tuple[int, int]:
    """How many rows the delimiter splits cleanly around a number, and how many it splits at all."""
    rows = [row for row in _reader(sample, delimiter) if len(row) > 1]
    whole = [row for row in rows if delimiter != "," or not any(map(_UNSPLIT.search, row))]
    return sum(any(map(looks_numeric, row)) for row in whole), len(rows)


def _split(text: str, delimiter: str) -> list[list[str]]:
    rows: list[list[str]] = []
    try:
        # The added line comes back as a row of its own unless an open quote has swallowed it.
        rows.extend(_reader(text + "\n\x01", delimiter))
    except csv.Error:
        raise BadValue(f"row {len(rows) + 1} has a quote that never closes, or an overlong cell") from None
    if rows.pop() != ["\x01"]:
        raise BadValue(f"row {len(rows) + 1} has a quote that never closes")
    for number, row in enumerate(rows, 1):
        for cell in row:
            if "\n" in cell or "\r" in cell:
                lines = [line.split(delimiter) for line in cell.splitlines()]
                if len(lines[0]) >= len(row) > 1 and any(map(looks_numeric, lines[0])):
                    raise BadValue(f"row {number} has a stray quote, which joins it to the rows below")
    while rows and not rows[-1]:
        rows.pop()
    return rows


def _refuse_shifted(rows: list[list[str]], delimiter: str) -> None:
    """An unquoted 1,234.5 becomes two cells, and moves each figure after it under the wrong header."""

    def has_figures(row: list[str]) -> bool:
        return sum(map(looks_numeric, row)) > 1

    def heads_years(row: list[str]) -> bool:
        """The World Bank's header is longer than the titles above it."""
        return not looks_numeric(row[0]) and all(map(is_year, filter(looks_numeric, row)))

    first = next(
        (index for index, row in enumerate(rows) if has_figures(row) and not heads_years(row)), len(rows)
    )
    width = max(map(len, rows[: first or 1]), default=0)
    for number, row in enumerate(rows[first:], first + 1):
        if width > 1 and not all(map(is_blank, row[width:])) and has_figures(row):
            raise BadValue(
                f"row {number} has {len(row)} cells and the header has {width}; "
                f"put quotes around any value that contains {delimiter!r}"
            )


def _cell(text: str | None) -> str | None:
    if text is None or is_blank(text):
        return None
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1]  # how exporters stop Excel from dropping leading zeros
    return CellError(text.strip()) if error_text(text.strip()) else text
