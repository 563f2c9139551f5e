"""Names and identifiers that carry a date or a basis, and so hide a bank that is listed twice."""

import re
from dataclasses import replace

from finstab_xl.cells.bank_rows import BASIS, BankRows, repeated_keys
from finstab_xl.cells.side_columns import SideColumn
from finstab_xl.cells.values import show
from finstab_xl.errors import BadValue
from finstab_xl.notices import first_few
from finstab_xl.panel import firm_key

_YEAR = r"(?:19[7-9]\d|20\d\d)"
_DATE = (
    rf"{_YEAR}[-/.]?(?:0[1-9]|1[0-2])(?:[-/.]?[0-3]\d)?|[0-3]?\d[-/.][0-3]?\d[-/.]{_YEAR}|"
    rf"{_YEAR}[-_ ]?[QTHM]\d\d?|(?:[QTH][1-4]|[1-4][QT]|FY|jan|mar|jun|sep|dec)[-_ ]?(?:{_YEAR}|\d\d)|{_YEAR}"
)
# A date or a basis at either end of a name or an identifier: 701_20231231, Reed Bank (solo).
_TAGGED = (
    re.compile(rf"(?P<stem>.+?)[\W_]+(?P<tag>{_DATE}|{BASIS})\W?", re.IGNORECASE),
    re.compile(rf"(?P<tag>{_DATE})[\W_]+(?P<stem>.+)", re.IGNORECASE),
    re.compile(rf"(?P<stem>.+)(?P<tag>{_YEAR}(?:0331|0630|0930|1231|Q[1-4]))"),
)


def _split_tags(side: SideColumn) -> list[tuple[str, str]]:
    """Each cell as its stem and the date or basis that it carries, if most carry one."""
    first = replace(side, lines=side.lines[:20]).cells
    for pattern in _TAGGED:
        if any(map(pattern.fullmatch, first)):
            matches = list(map(pattern.fullmatch, side.cells))
            if 2 * sum(map(bool, matches)) >= len(matches):
                own = zip(matches, side.cells, strict=True)
                return [(firm_key(m["stem"]), m["tag"]) if m else (firm_key(text), "") for m, text in own]
    return []


def refuse_tagged(banks: BankRows) -> None:
    """Names or identifiers that differ only in a date or a basis. B-2001 and B-2002 alone may be two codes."""
    for side in filter(None, (banks.names, *banks.identifiers)):
        parts = _split_tags(side)
        pairs = [(a, b) for a, b in repeated_keys(stem for stem, _ in parts) if parts[a][1] != parts[b][1]]
        if banks.names and side is not banks.names:
            pairs = [(a, b) for a, b in pairs if banks.keys[a] == banks.keys[b]]
        elif all(re.fullmatch(r"\d{0,6}", tag) for _, tag in parts) and len({a for a, _ in pairs}) < 2:
            continue
        for first, again in pairs[:1]:
            tags = first_few(list(filter(None, dict.fromkeys(tag for _, tag in parts))), 4)
            cause = (
                f"found {show(side.cells[first])} and {show(side.cells[again])} in {side.name}, which is one "
                f"{banks.noun} twice; expected each once. Keep the rows of one of these dates or bases: {tags}"
            )
            raise banks.locate(BadValue(cause), again, side.column)
