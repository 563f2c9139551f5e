"""The edits to the add-in's VBA project that pyopenvba has no method for. Sections are those of MS-OVBA."""

import re
import struct

from pyopenvba.cfb import CFB
from pyopenvba.vba import compress, decompress

_RECORD = struct.Struct("<HI")  # a record's kind and the size of its content
_PROJECT_NAME = 4


def finished(project: bytes, name: str) -> bytes:
    """vbaProject.bin under this name, with a PROJECT stream that follows the grammar."""
    storage, encoded = CFB.from_bytes(project), name.encode("ascii")
    head, section, windows = storage.get_stream("PROJECT").partition(b"[Workspace]\r\n")
    head = re.sub(rb'(?m)^Name="\w+"', b'Name="%s"' % encoded, head)
    # 2.3.1.19 allows no blank line here. The template ends in one, and pyopenvba adds modules after it.
    windows = b"".join(line + b"\r\n" for line in windows.splitlines() if line)
    storage.write_stream("PROJECT", head + section + windows)
    records = decompress(storage.get_stream_in_storage("VBA", "dir"))
    storage.write_stream_in_storage("VBA", "dir", compress(_renamed(records, encoded)))
    return storage.to_bytes()


def _renamed(records: bytes, name: bytes) -> bytes:
    """The dir stream holds the name too (2.3.4.2.1), and the two must agree."""
    start = 0
    while True:
        kind, size = _RECORD.unpack_from(records, start)
        end = start + _RECORD.size + size
        if kind == _PROJECT_NAME:
            return records[:start] + _RECORD.pack(kind, len(name)) + name + records[end:]
        start = end
