"""Error cells of xls and xlsb files, and the ranges that their names stand for.

Records are numbered as in Microsoft's [MS-XLS] and [MS-XLSB].
"""

import struct
from collections.abc import Iterator
from zipfile import ZipFile

from finstab_xl.cells.values import CellError
from finstab_xl.errors import BadValue
from finstab_xl.files.read.extras import SheetExtras
from finstab_xl.files.read.xlsx import part, relations, with_part
from finstab_xl.layout.area import Area

ENCRYPTED = "it is protected by a password; save a copy without one"
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}

_FORMULA, _EOF, _LABEL, _FILE_PASS, _BOUND_SHEET, _BOOL_ERR, _BOF = 6, 10, 24, 47, 133, 517, 2057
_ROW_HEADER, _CELL_ERROR, _FORMULA_ERROR, _NAME, _BUNDLE_SHEET = 0, 3, 11, 39, 156
_EXTERN_SHEET, _SUP_BOOK, _BRT_EXTERN_SHEET, _SUP_SELF = 23, 430, 362, 357
_SUP_LINKS = (355, _SUP_SELF, 358, 667)
_DIMENSIONS, _MUL_RK = 512, 189
_XLS_VALUES = {_FORMULA, _BOOL_ERR, _MUL_RK, 214, 253, 515, 516, 638}
_REF_3D, _AREA_3D = 0x1A, 0x1B


def _error(code: int) -> CellError:
    return CellError(_ERRORS.get(code, "#VALUE!"))


def _areas(
    formulas: dict[str, bytes], links: list[tuple[int, ...]], own: list[bool], sheets: list[str], row: str
) -> dict[str, Area | None]:
    """The names that stand for one fixed range in this workbook, and None for the rest.

    A link is a workbook (`own` says which are this one), a first and a last sheet. `row` is a row's format.
    """
    areas: dict[str, Area | None] = dict.fromkeys(formulas)
    layouts = {_REF_3D: f"<xH{row}H", _AREA_3D: f"<xH2{row}2H"}
    for name, formula in formulas.items():
        layout = layouts.get(formula[0] & 0x1F) if formula and formula[0] > 0x20 else None
        if not layout or len(formula) != struct.calcsize(layout):
            continue
        link, *box = struct.unpack(layout, formula)
        top, bottom, left, right = box if len(box) == 4 else (box[0], box[0], box[1], box[1])
        book, first, last = links[link] if link < len(links) else (len(own), -1, -1)
        # A column's two highest bits mark a relative reference.
        fixed = top <= bottom and left <= right < 0x4000
        if fixed and any(own[book : book + 1]) and 0 <= first == last < len(sheets):
            areas[name] = Area(sheets[first], top, left, bottom - top + 1, right - left + 1)
    return areas


class Xls:
    def __init__(self, data: bytes) -> None:
        from pyopenvba.cfb import CFB

        container = CFB.from_bytes(data)
        streams = {name.casefold(): name for name in container.list_streams_at()}
        if "encryptedpackage" in streams:
            raise BadValue(ENCRYPTED)
        if "workbook" not in streams:
            raise BadValue("it is not a workbook of Excel 97 or later; save the table as xlsx")
        self._container, self._stream_name = container, streams["workbook"]
        self._stream = container.get_stream_at((), self._stream_name)
        self._starts = {}
        formulas: dict[str, bytes] = {}
        links: list[tuple[int, ...]] = []
        own = []
        for kind, body, _ in self._records(0):
            if kind == _FILE_PASS:
                raise BadValue(ENCRYPTED)
            if kind == _BOUND_SHEET:
                self._starts[_short_text(body, 7, body[6])] = int.from_bytes(body[:4], "little")
            elif kind == _LABEL and body[8:10] == bytes(2):  # not a sheet's own name
                start = 15 + (body[3] << (body[14] & 1))
                end = start + int.from_bytes(body[4:6], "little")
                formulas[_short_text(body, 14, body[3]).casefold()] = body[start:end]
            elif kind == _SUP_BOOK:
                own.append(body[2:4] == b"\x01\x04")
            elif kind == _EXTERN_SHEET:
                links += [struct.unpack_from("<Hhh", body, at) for at in range(2, len(body) - 5, 6)]
        self.names = _areas(formulas, links, own, list(self._starts), "H")
        self.scanned = {sheet: self._scan(start) for sheet, start in self._starts.items()}

    def scan(self, sheet: str) -> SheetExtras:
        return self.scanned[sheet]

    def _scan(self, start: int) -> SheetExtras:
        extras = SheetExtras()
        for kind, body, _ in self._records(start):
            if kind not in _XLS_VALUES:
                continue
            row, column = struct.unpack_from("<HH", body)
            extras.reach(row, column, 1, len(body) // 6 - 1 if kind == _MUL_RK else 1)
            if kind == _BOOL_ERR and body[7]:
                extras.errors[row, column] = _error(body[6])
            elif kind == _FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff":
                extras.errors[row, column] = _error(body[8])
        return extras

    def closed_up(self) -> bytes:
        """The file, with each sheet's cells moved to their places in its excerpt."""
        stream = bytearray(self._stream)
        for sheet, extras in self.scanned.items():
            for kind, body, at in self._records(self._starts[sheet]):
                if kind == _DIMENSIONS:
                    stream[at : at + len(body)] = bytes(len(body))
                elif kind in _XLS_VALUES:
                    row, column = extras.moved(*struct.unpack_from("<HH", body))
                    struct.pack_into("<HH", stream, at, row, column)
                    if kind == _MUL_RK:  # ends with its last column
                        struct.pack_into("<H", stream, at + len(body) - 2, column + len(body) // 6 - 2)
        self._container.write_stream_at((), self._stream_name, bytes(stream))
        return bytes(self._container.to_bytes())

    def _records(self, at: int) -> Iterator[tuple[int, bytes, int]]:
        """Each record's kind, body and offset in one substream, without those of the charts inside it."""
        depth = 0
        while True:
            kind, size = struct.unpack_from("<HH", self._stream, at)
            depth += (kind == _BOF) - (kind == _EOF)
            if depth <= 0:
                return
            if depth == 1:
                yield kind, self._stream[at + 4 : at + 4 + size], at + 4
            at += 4 + size


class Xlsb:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        targets = relations(archive, "workbook.bin")
        self._parts = {}
        formulas: dict[str, bytes] = {}
        links: list[tuple[int, ...]] = []
        own = []
        for kind, body, _ in self._records("xl/workbook.bin"):
            if kind == _BUNDLE_SHEET:
                link, after = _wide_text(body, 8)
                self._parts[_wide_text(body, after)[0]] = targets.get(link, "")
            elif kind == _NAME and body[5:9] == b"\xff" * 4:  # not a sheet's own name
                name, after = _wide_text(body, 9)
                size = int.from_bytes(body[after : after + 4], "little")
                formulas[name.casefold()] = body[after + 4 : after + 4 + size]
            elif kind in _SUP_LINKS:
                own.append(kind == _SUP_SELF)
            elif kind == _BRT_EXTERN_SHEET:
                links += [struct.unpack_from("<Iii", body, at) for at in range(4, len(body) - 11, 12)]
        self.names = _areas(formulas, links, own, list(self._parts), "I")

    def scan(self, sheet: str) -> SheetExtras:
        extras, row = SheetExtras(), 0
        for kind, body, _ in self._records(self._parts[sheet]):
            if kind == _ROW_HEADER:
                row = int.from_bytes(body[:4], "little")
            elif 2 <= kind <= _FORMULA_ERROR:
                column = int.from_bytes(body[:4], "little")
                extras.reach(row, column)
                if kind in (_CELL_ERROR, _FORMULA_ERROR):
                    extras.errors[row, column] = _error(body[8])
        return extras

    def closed_up(self, sheet: str, extras: SheetExtras) -> bytes:
        """The file, with this sheet's cells moved to their places in its excerpt."""
        data = bytearray(self._archive.read(part(self._archive, self._parts[sheet])))
        for kind, body, at in self._records(self._parts[sheet]):
            if kind <= _FORMULA_ERROR:
                place = int.from_bytes(body[:4], "little")
                struct.pack_into("<I", data, at, extras.moved(place, place)[kind != _ROW_HEADER])
        return with_part(self._archive, self._parts[sheet], bytes(data))

    def _records(self, name: str) -> Iterator[tuple[int, bytes, int]]:
        data, at = self._archive.read(part(self._archive, name)), 0
        while at < len(data):
            kind, at = _seven_bit_number(data, at)
            size, at = _seven_bit_number(data, at)
            yield kind, data[at : at + size], at
            at += size


def _seven_bit_number(data: bytes, at: int) -> tuple[int, int]:
    number = 0
    for place in range(4):
        number |= (data[at + place] & 127) << 7 * place
        if data[at + place] < 128:
            break
    return number, at + place + 1


def _short_text(body: bytes, at: int, letters: int) -> str:
    wide = body[at] & 1
    return body[at + 1 : at + 1 + (letters << wide)].decode("utf-16-le" if wide else "latin-1", "replace")


def _wide_text(body: bytes, at: int) -> tuple[str, int]:
    end = at + 4 + 2 * max(struct.unpack_from("<i", body, at)[0], 0)
    return body[at + 4 : end].decode("utf-16-le"), end
