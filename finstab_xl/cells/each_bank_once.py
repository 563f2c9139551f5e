"""A table with one row for each bank must not hold a bank twice: at two dates, or consolidated and solo."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence

from finstab_xl.cells.bank_rows import BankRows, crosses_names, repeated_keys, states_basis
from finstab_xl.cells.number_text import is_words
from finstab_xl.cells.report_dates import ReportDates, heads_dates, heads_events
from finstab_xl.cells.side_columns import SideColumn
from finstab_xl.cells.tagged_names import refuse_tagged
from finstab_xl.cells.unit_columns import CURRENCY_WORDS
from finstab_xl.cells.values import name_key, show
from finstab_xl.errors import BadValue, FinstabError, Notice
from finstab_xl.notices import first_few, report

_MOST_ROUNDS = 12


def _codes(identifier: SideColumn) -> list[str]:
    """Its cells, without the 0 or "none" that stands where a bank has no number."""
    return [text if re.search("[1-9]", text) else "" for text in identifier.cells]


def _of_dates(banks: BankRows, dates: ReportDates, row: int) -> FinstabError:
    cause = (
        f"{dates.found}, and {banks.called(row)} at more than one; expected each {banks.noun} once. "
        "Keep the rows of one date"
    )
    return banks.locate(BadValue(cause), row, dates.side.column)


def _of_views(banks: BankRows, side: SideColumn, row: int) -> FinstabError:
    cause = (
        f"found {banks.called(row)} more than once, under different values of {side.name} ({side.listed}); "
        f"expected each {banks.noun} once. Keep the rows of one value"
    )
    return banks.locate(BadValue(cause), row, side.column)


def _is_of_few_dates(side: SideColumn) -> bool:
    """Days that are nearly all different date events, such as failures."""
    return heads_dates(side) and len(side.values) <= min(_MOST_ROUNDS, max(2, len(side.cells) // 2))


def explain_repeat(banks: BankRows, keys: Sequence[str], first: int, again: int) -> FinstabError | None:
    """The error for two rows with one of these names or codes, if a column shows why the bank is there twice."""
    for dates in banks.varying_dates:
        if dates.dates[first] != dates.dates[again]:
            return _of_dates(banks, dates, again)
    for side in banks.sides:
        differs = side.cells[first] != side.cells[again] and side not in banks.identifiers
        if differs and (states_basis(side) or _is_of_few_dates(side) or crosses_names(side, keys)):
            return _of_views(banks, side, again)
    return None


def differing_words(banks: BankRows, first: int, again: int) -> str:
    """A clause that names a column of text in which two rows differ, if there is one."""
    for side in banks.sides:
        one, other = side.cells[first], side.cells[again]
        if one != other and is_words(one) and is_words(other) and side not in banks.identifiers:
            return f"{side.name} has {show(one)} for one and {show(other)} for the other"
    return ""


def _refuse_repeated_identifier(banks: BankRows) -> None:
    """A lasting identifier twice is one bank twice. Under two names and for no known reason, it may be a slip."""
    for identifier in banks.identifiers:
        pairs = [pair for pair in repeated_keys(_codes(identifier)) if not banks.are_two(*pair)]
        lasting = identifier in banks.lasting
        if not lasting and (banks.names or name_key(identifier.heading) not in ("id", "identifier")):
            continue
        for first, again in pairs[:20]:
            if failure := explain_repeat(banks, identifier.cells, first, again):
                raise failure
        if len(pairs) > 1 and 3 * len(pairs) >= len(identifier.cells):
            found = f"found {len(pairs):,} rows that repeat the {identifier.heading} of another"
            failure = BadValue(f"{found}, expected each {banks.noun} once")
            raise banks.locate(failure, pairs[0][1], identifier.column)
        for first, again in pairs[:1]:
            _report_shared_code(banks, identifier, first, again)


def _report_shared_code(banks: BankRows, identifier: SideColumn, first: int, again: int) -> None:
    found = f"found {identifier.heading} {identifier.cells[again]} again"
    if banks.names and banks.keys[first] == banks.keys[again]:
        differ = differing_words(banks, first, again)
        cause = f"{found} for {banks.called(again)}{differ and f', and {differ}'}"
        raise banks.locate(BadValue(f"{cause}; expected each {banks.noun} once"), again, identifier.column)
    events = (own for own in banks.sides if heads_events(own) or heads_dates(own))
    if all(own.cells[first] == own.cells[again] for own in events):  # a bank may be rescued, and later fail
        cause = f"{found}, and both rows are counted; if they are one {banks.noun}, remove one"
        report(banks.locate(Notice(cause), again, identifier.column))


def _stand_in_names(banks: BankRows, dates: ReportDates) -> list[str]:
    """In a table with no column of names that is known, the text that is different in each row of a date."""
    for side in banks.sides:
        if side.sample and is_words(side.sample[0]) and side not in (dates.side, *banks.identifiers):
            pairs = set(zip(side.cells, dates.dates, strict=True))
            if len(pairs) == len(side.cells):
                return side.cells
    return []


def _refuse_namesakes_by_date(banks: BankRows, dates: ReportDates) -> None:
    """Where most rows of the other dates have a namesake, the identifier that differs only numbers the rows."""
    keys, (_, most), *others = banks.keys or _stand_in_names(banks, dates), *dates.counts
    elsewhere = sum(count for _, count in others)
    if not keys:
        if not banks.lasting and dates.are_certain and 2 * others[0][1] > most > 1:
            cause = f"{dates.found}, and no names to show that the rows are different {banks.noun}s"
            failure = BadValue(f"{cause}; expected each {banks.noun} once. Keep the rows of one date")
            raise banks.locate(failure, dates.dates.index(others[0][0]), dates.side.column)
        return
    pairs = [
        (a, b) for a, b in repeated_keys(keys) if dates.dates[a] != dates.dates[b] and not banks.are_two(a, b)
    ]
    if 2 * len(pairs) > min(elsewhere, len(keys) - elsewhere) and (len(pairs) > 1 or len(set(keys)) == 1):
        raise _of_dates(banks, dates, pairs[0][1])


def _refuse_namesakes_by_view(banks: BankRows) -> None:
    pairs = [pair for pair in repeated_keys(banks.keys) if not banks.are_two(*pair)]
    for side in banks.sides if pairs else ():
        if side in banks.identifiers or not (states_basis(side) or crosses_names(side, banks.keys)):
            continue
        apart = [again for first, again in pairs if side.cells[first] != side.cells[again]]
        if len(apart) > 1 and 2 * len(apart) > len(pairs):
            raise _of_views(banks, side, apart[0])
        for again in apart[:1]:
            cause = f"found {banks.called(again)} twice, under two values of {side.name} ({side.listed})"
            cure = f"both are counted, so remove one if they are one {banks.noun}"
            report(banks.locate(Notice(f"{cause}; {cure}"), again, side.column))


def _warn_of_nameless_views(banks: BankRows) -> None:
    for side in filter(states_basis, () if banks.names or banks.lasting else banks.sides):
        if len(side.values) > 1 and len(set(Counter(side.cells).values())) == 1:
            cause = f"found as many rows for each value of {side.name} ({side.listed}), and all are counted"
            cure = f"if they are the same {banks.noun}s more than once, keep the rows of one value"
            report(banks.locate(Notice(f"{cause}; {cure}"), side.cells.index(side.values[1]), side.column))


def _warn_if_all_are_namesakes(banks: BankRows) -> None:
    """A table that was pasted twice, and whose rows were then numbered."""
    counts = Counter(filter(None, banks.keys))
    if banks.names and len(counts) > 2 and min(counts.values()) > 1 and not banks.lasting:
        first, again = repeated_keys(banks.keys)[0]
        if not differing_words(banks, first, again):
            cause = f"found every name more than once, and each row counts as a {banks.noun} of its own"
            report(banks.locate(Notice(f"{cause}; keep one row for each"), again, banks.names.column))


def warn_of_other_dates(banks: BankRows) -> None:
    """Name the banks that are not at the usual date."""
    for dates in [own for own in banks.varying_dates if own.are_one_round][:1]:
        usual = dates.counts[0][0]
        odd = [row for row, date in enumerate(dates.dates) if date and date != usual]
        late = list(dict.fromkeys(f"{banks.called(row)} is at {dates.dates[row]}" for row in odd))
        cause = f"{dates.found}: {first_few(late, 3)}, and the others at {usual}. All count as of one date"
        cure = f"see that no {banks.noun} is there twice, and bring the older reports up to date"
        report(banks.locate(Notice(f"{cause}; {cure}"), odd[0], dates.side.column))


def screen_bank_rows(banks: BankRows) -> None:
    """Refuse a bank that is in two rows under different names or identifiers, and warn of reports of other dates."""
    _refuse_repeated_identifier(banks)
    for dates in banks.varying_dates:
        _refuse_namesakes_by_date(banks, dates)
    refuse_tagged(banks)
    _refuse_namesakes_by_view(banks)
    _warn_of_nameless_views(banks)
    _warn_if_all_are_namesakes(banks)
    warn_of_other_dates(banks)


def refuse_entries_again(banks: BankRows, entries: Sequence[Hashable], noun: str) -> None:
    """Refuse a table that lists its entries again at another date, or on another basis. A bank may have several.

    `entries` say what each row is about, such as a pair of banks. Two loans may join one pair, so most must recur.
    """
    if not (pairs := repeated_keys(entries)):
        return
    views = [
        (own, own.cells) for own in banks.sides if states_basis(own) and CURRENCY_WORDS.isdisjoint(own.words)
    ]
    for side, cells in (*((own.side, own.dates) for own in banks.varying_dates), *views):
        again = [row for first, row in pairs if cells[first] != cells[row]]
        elsewhere = len(cells) - Counter(cells).most_common(1)[0][1]
        if len(again) > 1 and 2 * len(again) > elsewhere:
            found = f"found the same {noun}s under several values of {side.name}"
            values = first_few(list(filter(None, dict.fromkeys(cells))), 4)
            cause = f"{found} ({values}), expected each once. Keep the rows of one value"
            raise banks.locate(BadValue(cause), again[0], side.column)
