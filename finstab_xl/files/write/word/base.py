"""The empty document that a report starts from: our own, or an institution's."""

import io
import re
import zipfile
from collections.abc import Callable
from copy import deepcopy
from pathlib import Path
from typing import Any

import docx
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.oxml import serialize_part_xml
from docx.oxml import parse_xml
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from finstab_xl import limits
from finstab_xl.errors import BadValue, FinstabError
from finstab_xl.files.read.input_file import file_content
from finstab_xl.layout import look

_TEMPLATE_TYPE = b"application/vnd.openxmlformats-officedocument.wordprocessingml.template.main+xml"
_KEPT_PARTS = ("styles", "numbering", "settings", "theme", "fontTable", "footnotes", "endnotes")
_KEPT_OF_PACKAGE = ("officeDocument", "custom-properties", "classificationlabels")
_DROPPED_SETTINGS = "w:attachedTemplate|w:mailMerge|w:docVars|w:trackRevisions"


def own_document() -> Any:
    """A4, with no paragraph style but Normal."""
    document = docx.Document()
    for style in document.styles.element.xpath("w:style[not(@w:default)]"):
        style.getparent().remove(style)
    _drop_links(document.part, lambda kind, _: kind != "numbering")
    normal, page = document.styles["Normal"], document.sections[0]
    normal.font.name, normal.font.size = look.FONT, Pt(10)
    normal.font.color.rgb = RGBColor.from_string(look.PLAIN.color[1:])
    normal.paragraph_format.space_after, normal.paragraph_format.line_spacing = Pt(0), 1
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = page.top_margin = Mm(17)
    page.bottom_margin, page.footer_distance = Mm(19), Mm(10)
    for mode in document.settings.element.xpath("//w:compatSetting[@w:name='compatibilityMode']"):
        mode.set(qn("w:val"), "15")  # or Word opens it in Compatibility Mode
    return document


def house_document(path: Path) -> Any:
    """A .docx or .dotx."""
    try:
        content = file_content(path)
    except FinstabError as failure:
        raise type(failure)(f"cannot read {path}: {failure}") from failure
    try:
        document = docx.Document(_as_document(content))
        document.sections[-1]
    except Exception as fault:  # a damaged file can fail anywhere in the library
        raise BadValue(
            f"cannot read {path}: expected a Word document or template with no password or macros. "
            "Save it in Word as .docx"
        ) from fault
    return document


def _as_document(content: bytes) -> io.BytesIO:
    """A .dotx differs from a .docx only in its stated type."""
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(stream, "w") as copy:
        if sum(entry.file_size for entry in source.infolist()) > limits.UNPACKED_BYTES:
            raise ValueError("too large")
        for name in source.namelist():
            data = source.read(name)
            if name == "[Content_Types].xml":
                data = data.replace(_TEMPLATE_TYPE, CONTENT_TYPE.WML_DOCUMENT_MAIN.encode())
            copy.writestr(name, data)
    return stream


def empty_document(document: Any) -> None:
    """Keep the styles and the last section's page, header and footer. The rest may be last quarter's report."""
    body, last = document.element.body, document.sections[-1]._sectPr
    for link in reversed(body.xpath(".//w:sectPr/*[self::w:headerReference or self::w:footerReference]")):
        kind = link.tag, link.get(qn("w:type"))
        if not any((own.tag, own.get(qn("w:type"))) == kind for own in last):
            last.insert(0, deepcopy(link))  # a section inherits those that it lacks
    body[:] = [last]
    for columns in last.xpath("w:cols"):  # tables and charts need the page's whole width
        last.remove(columns)
    for size in last.xpath("w:pgSz|w:pgMar"):  # some programs write fractions, which Word rounds
        size.attrib.update({key: re.sub(r"\.\d*$", "", own) for key, own in size.attrib.items()})
    used = set(document.element.xpath("//@r:id"))
    _drop_links(document.part, lambda kind, key: kind in _KEPT_PARTS or key in used)
    _drop_links(document.part.package, lambda kind, _: kind in _KEPT_OF_PACKAGE)
    for setting in document.settings.element.xpath(_DROPPED_SETTINGS):
        setting.getparent().remove(setting)
    document.part.part_related_by(RELATIONSHIP_TYPE.SETTINGS).rels.clear()
    for link in document.part.rels.values():
        if link.reltype.endswith(("/footnotes", "/endnotes")):
            notes = parse_xml(link.target_part.blob)
            notes[:] = [own for own in notes if own.get(qn("w:type"), "normal") != "normal"]  # separators
            link.target_part._blob = serialize_part_xml(notes)
            link.target_part.rels.clear()


def _drop_links(owner: Any, keeps: Callable[[str, str], bool]) -> None:
    """`keeps` is given each link's kind and key. A part that nothing links to is not saved."""
    for key, link in list(owner.rels.items()):
        if not keeps(link.reltype.rpartition("/")[2], key):
            del owner.rels[key]
