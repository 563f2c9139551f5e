"""Drop the links to the add-in, and those to other workbooks that only cell formulas used.

A formula names a link by its place in the workbook's list, as in `[2]Data!A1`, so the rest are renumbered.
"""

import re
from collections.abc import Callable, Iterator

from finstab_xl.files.package import Node, Package, Part

FORMULA_ELEMENTS = ("definedName", "formula", "formula1", "formula2", "f")
_FORMULA_ATTRIBUTES = ("link", "macro", "textlink", "fmlaLink", "fmlaRange", "fmlaTxbx", "val")
_ADD_IN = re.compile(r"(?:^|[\\/:])finstab\.xlam$", re.IGNORECASE)
# Text in quotes comes first, so that it is passed over. A table's column, as in Loans[2020], is no link.
_LINK = re.compile(r""""[^"]*"|(?<=')\[(\d+)\]|(?<![\w\[\]])\[(\d+)\](?=[\w.:]*!)(!?)""")


def drop_links(package: Package, workbook: str) -> int:
    """Returns how many links stay, because a name, a chart or a rule needs them."""
    relations = {relation.id: relation for relation in package.relations(workbook)}
    links = [relations[node.link] for node in Part(package[workbook]).root.find("externalReference")]
    if not links:
        return 0
    parts = {
        name: Part(package[name], lambda part, row: None)
        for name in package.names()
        if name.endswith(".xml") and "externallink" not in name and re.search(rb"\[\d+\]", package[name])
    }
    used = {
        int(match[1] or match[2] or 0)
        for part in parts.values()
        for _, _, text in _formulas(part)
        for match in _LINK.finditer(text)
    }
    places: dict[int, int] = {0: 0}  # 0 is the workbook itself
    for place, link in enumerate(links, 1):
        if place in used and not any(_ADD_IN.search(own.target) for own in package.relations(link.target)):
            places[place] = len(places)

    def renumber(match: re.Match[str]) -> str:
        if not (match[1] or match[2]):
            return match[0]
        place = places.get(int(match[1] or match[2]))
        return "" if place is None else f"[{place}]{match[3] or ''}"

    for name, part in parts.items():
        package[name] = _rewritten(part, lambda text: _LINK.sub(renumber, text))

    book = Part(package[workbook])
    for group in book.root.find("externalReferences"):
        if len(places) == 1:
            book.remove(group)
        for place, (node, link) in enumerate(zip(group.children, links, strict=True), 1):
            if place not in places:
                package.drop(workbook, link)
                if len(places) > 1:
                    book.remove(node)
    package[workbook] = book.edited()
    return len(places) - 1


def _formulas(part: Part) -> Iterator[tuple[Node, str | None, str]]:
    """Each formula, with its element and the attribute that holds it, if one does."""
    for node in part.root.find():
        if node.name in FORMULA_ELEMENTS:
            yield node, None, node.text
        yield from ((node, key, node.get(key)) for key in _FORMULA_ATTRIBUTES if node.get(key))


def _rewritten(part: Part, change: Callable[[str], str]) -> bytes:
    attributes: dict[int, tuple[Node, dict[str, str | None]]] = {}
    for node, key, text in _formulas(part):
        if (new := change(text)) == text:
            continue
        if key:
            attributes.setdefault(node.start, (node, {}))[1][key] = new
        else:
            part.set_text(node, new)
    for node, changes in attributes.values():
        part.set_attributes(node, changes)
    return part.edited()
