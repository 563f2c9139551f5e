"""The small pieces of WordprocessingML that python-docx has no call for."""

import re
from typing import Any

from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def word_element(xml: str) -> Any:
    """From our own markup, in which the prefix `w` needs no declaration. Users' text never passes through here."""
    return parse_xml(re.sub(r"^<[\w:]+", rf"\g<0> {nsdecls('w')}", xml))


def writable(text: str) -> str:
    return _NOT_IN_XML.sub("\N{REPLACEMENT CHARACTER}", text)


def twips(points: float) -> int:
    return int(20 * points)


def add_field(paragraph: Any, instruction: str, result: str) -> None:
    """A field that Word keeps up to date, with what it shows until then."""
    for part in (
        '<w:fldChar w:fldCharType="begin"/>',
        f'<w:instrText xml:space="preserve"> {instruction} </w:instrText>',
        '<w:fldChar w:fldCharType="separate"/>',
        f"<w:t>{result}</w:t>",
        '<w:fldChar w:fldCharType="end"/>',
    ):
        paragraph._p.append(word_element(f"<w:r>{part}</w:r>"))
