"""What the readings found, for Checks: the data date in full, earlier dates in brief, and like things together."""

from collections.abc import Sequence

from finstab_xl.books.distance_to_default.inputs import RATE
from finstab_xl.books.distance_to_default.market import MOST_NAMED
from finstab_xl.books.distance_to_default.readings import MertonReading
from finstab_xl.books.kit.words import count_of, in_a_list
from finstab_xl.errors import FinstabError, Note, Notice
from finstab_xl.measures.market.repeats import report_once
from finstab_xl.measures.market.status import BAD_DATA
from finstab_xl.measures.merton.flags import COLLAPSED, FLAG_WORDS, NO_PRICES, OF_THE_FIT, WITHOUT_RESULT
from finstab_xl.measures.merton.results import warn_of_units
from finstab_xl.measures.merton.share_prices import PRICES
from finstab_xl.models.equity.status import NOT_LISTED
from finstab_xl.notices import gathering, note, report, warn

# These flags have one finding for all their firms. A screen's message says more than its flag, so each is given.
_GROUPED = [flag for flag in (*WITHOUT_RESULT, COLLAPSED, *OF_THE_FIT, NO_PRICES) if flag != BAD_DATA]
_MOST_ALIKE = 4


def report_readings(names: Sequence[str], readings: Sequence[MertonReading]) -> None:
    now = readings[-1]
    _report_flags(names, now)
    _report_screens(names, readings)
    warn_of_units(now.fit)
    for own in now.screened:
        if own.flag is None and own.notice.argument == RATE.name:
            report(own.notice)
    _note_earlier_flags(names, readings)
    if plain := [own.date for own in readings[:-1] if now.priced and not own.priced]:
        when = f"{count_of(len(plain), 'date')} up to {plain[-1]}"
        note(
            f"the share prices do not cover the window at {when}, where market values give the volatility",
            PRICES,
        )


def _report_flags(names: Sequence[str], now: MertonReading) -> None:
    for flag in _GROUPED:
        if firms := [name for at, name in enumerate(names) if flag in now.flags_of(at)]:
            words, listed = FLAG_WORDS[flag], in_a_list(firms, MOST_NAMED)
            subject = f"no result for {listed}" if flag in WITHOUT_RESULT else f"for {listed}"
            kind = Note if flag == NOT_LISTED else Notice
            report(kind(f"{subject}{':' if flag in WITHOUT_RESULT else ','} {words.text}", words.source))


def _screened(reading: MertonReading, is_now: bool) -> list[tuple[str | None, int | None, FinstabError]]:
    """Each with its flag and firm. A bad cell that spoils only an earlier date is no error of this run."""
    statuses = reading.statuses
    found: list[tuple[str | None, int | None, FinstabError]] = [
        (
            BAD_DATA,
            firm,
            cause
            if is_now
            else Notice(cause.cause, cause.argument, cause.row, cause.column).about(cause.subject),
        )
        for firm, cause in enumerate(statuses.causes)
        if cause and statuses.flags[firm] == BAD_DATA
    ]
    return found + [
        (own.flag, own.firm, own.with_subject(statuses.names))
        for own in reading.screened
        if own.flag not in (NO_PRICES, None) and (own.firm is None or statuses.usable[own.firm])
    ]


def _report_screens(names: Sequence[str], readings: Sequence[MertonReading]) -> None:
    now = readings[-1]
    by_flag: dict[str | None, dict[int | None, list[tuple[MertonReading, FinstabError]]]] = {}
    for reading in reversed(readings):
        for flag, firm, problem in _screened(reading, reading is now):
            by_flag.setdefault(flag, {}).setdefault(firm, []).append((reading, problem))
    for flag, by_firm in by_flag.items():
        rest = list(by_firm)[_MOST_ALIKE:] if flag and len(by_firm) > _MOST_ALIKE + 1 else []
        for found in (own for firm, own in by_firm.items() if firm not in rest):
            with gathering() as once:
                report_once(((own.date, problem) for own, problem in found), undated=now.date)
            for problem in once[:_MOST_ALIKE]:
                report(problem)
        if flag and rest:
            firms = in_a_list([names[firm] for firm in rest if firm is not None], MOST_NAMED)
            warn(f"for {firms} too, {FLAG_WORDS[flag].text}", by_firm[rest[0]][0][1].argument)


def _note_earlier_flags(names: Sequence[str], readings: Sequence[MertonReading]) -> None:
    """One note for all that is over by the data date."""
    now = readings[-1]
    flagged: dict[tuple[str, str], None] = {}
    for reading in readings[:-1]:
        for firm, name in enumerate(names):
            for flag in reading.flags_of(firm):
                if flag in _GROUPED and flag != NOT_LISTED and flag not in now.flags_of(firm):
                    flagged[flag, name] = None
    parts = [
        f"{flag} ({in_a_list(firms, _MOST_ALIKE)})"
        for flag in _GROUPED
        if (firms := [name for own, name in flagged if own == flag])
    ]
    if parts:
        note(f"the history has flags that no longer hold at the data date: {'; '.join(parts)}")
