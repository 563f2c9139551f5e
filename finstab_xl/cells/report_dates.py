"""The column of a table that says when each row was reported, whatever its heading."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from finstab_xl.cells.dates import is_date, months_in, to_dates
from finstab_xl.cells.names import means_date
from finstab_xl.cells.number_text import looks_numeric
from finstab_xl.cells.side_columns import SideColumn, word_set
from finstab_xl.errors import FinstabError
from finstab_xl.notices import first_few

_PERIOD = word_set(
    "date period quarter qtr year month fy fyear asof repdte repyear callym yyyymm vintage datum stichtag jahr "
    "quartal monat periode berichtsdatum meldestichtag bilanzstichtag trimestre année exercice mois arrêté fecha "
    "periodo año ejercicio mes data anno kwartaal jaar okres rok kwartał období дата период год квартал tarih dönem "
    "yıl tanggal tahun 日期 报告期 年份 年度 季度 基準日"
)
# The day on which something happened to a bank or to its record, by how a word of the heading starts.
_EVENT = re.compile(
    "fail|clos(?:ed|ure)|default|resol|liquidat|merg|acqui|found|establ|est(?:d|ymd)?$|incorp|open|charter|licen|"
    "regist|join|since|insur|insdate|list|ipo|updat|dateupdt|modif|chang|creat|load|download|extract|rundate|procdate|"
    "publi|filed|filing|submi|receiv|exam|inspect|audit|rating|rated|review|matur|due$|expir|issue|origin|start|"
    "settle|effdate|next|grund|gruend|aktual|ausfall|fond|fundac|fundad|constitu|faillite|quiebra|actualiz|atualiz|"
    "jour$|aggiorn|oprich"
)
# What the reader of dates does not know can still be a period: Q4, T4 2023, FY23.
_PART_OF_YEAR = re.compile(r"(?:[^\W\d_]{1,2}\W?)?\d{1,2}|.*(?:19|20)\d\d.*|[IV]{1,3}|[^\W\d_]{3,10}")
_YEARS = range(1970, 2101)
_LAST_DAYS = dt.timedelta(3)


@dataclass(frozen=True, eq=False)
class ReportDates:
    """Each row's date in words, which is empty if it has none. `days` has those that could be read."""

    side: SideColumn
    dates: list[str]
    days: dict[str, dt.date]

    @property
    def counts(self) -> list[tuple[str, int]]:
        """Each date with its number of rows, the most usual first."""
        return Counter(filter(None, self.dates)).most_common()

    @property
    def found(self) -> str:
        dates = list(filter(None, dict.fromkeys(self.dates)))
        return f"found {len(dates):,} dates in {self.side.name} ({first_few(dates, 4)})"

    @property
    def is_headed(self) -> bool:
        return heads_dates(self.side)

    @property
    def are_certain(self) -> bool:
        """Bare years under an unknown heading could as well be years of founding, or counts."""
        return self.is_headed or not all(re.fullmatch(r"\d{4}", text) for text in self.side.values)


def heads_dates(side: SideColumn) -> bool:
    counted = side.heading.casefold().strip() in ("years", "months", "days", "weeks", "quarters")
    return not counted and (means_date(side.heading) or not _PERIOD.isdisjoint(side.words))


def heads_events(side: SideColumn) -> bool:
    return any(map(_EVENT.match, side.words))


def _days(texts: Sequence[str]) -> dict[str, dt.date]:
    """The day of each text, or nothing unless all are dates. Either order of day and month tells dates apart."""
    for proof in ([], ["31/12/1900"]):
        with suppress(FinstabError):
            return dict(zip(texts, to_dates([*texts, *proof], "", unique=False).tolist(), strict=False))
    return {}


def _is_at_period_end(text: str, day: dt.date, *, exactly: bool) -> bool:
    """Reports are dated at a month's end, its last working day or its first day."""
    if months_in(text):
        return day.year in _YEARS
    if exactly:
        return day.year in _YEARS and (day + dt.timedelta(1)).day == 1
    return day.day == 1 or (day + _LAST_DAYS).month != day.month


def _as_report_dates(side: SideColumn) -> ReportDates | None:
    headed = heads_dates(side)
    if heads_events(side) or not (headed or (side.sample and all(map(is_date, side.sample)))):
        return None
    if 2 * sum(map(bool, side.cells)) <= len(side.cells):
        return None
    if not (days := _days(side.values)):
        labelled = all(map(_PART_OF_YEAR.fullmatch, side.values)) and len(side.values) <= 60
        alone = len(side.words) == 1 or any(re.search(r"(?:19|20)\d\d", text) for text in side.values[:1])
        return ReportDates(side, side.cells, {}) if headed and labelled and alone else None
    # An amount may pass for a date, but hardly for the last day of a month in every row.
    exactly = not headed and all(map(looks_numeric, days))
    ends = {text for text, day in days.items() if _is_at_period_end(text, day, exactly=exactly)}
    at_ends, filled = sum(text in ends for text in side.cells), sum(map(bool, side.cells))
    snapshots = headed and 2 * len(days) <= filled and min(Counter(filter(None, side.cells)).values()) > 1
    if not snapshots and (at_ends < filled if exactly else 3 * at_ends < 2 * filled):
        return None
    # One day may be written in two ways, and a serial number would tell the reader nothing.
    shown: dict[dt.date, str] = {}
    for text, day in days.items():
        shown.setdefault(day, str(day) if re.fullmatch(r"\d{5}(?:\.\d+)?", text) else text)
    dates = [shown[days[text]] if text else "" for text in side.cells]
    return ReportDates(side, dates, {text: day for day, text in shown.items()})


def report_dates(sides: Sequence[SideColumn]) -> list[ReportDates]:
    """The columns that may hold report dates, those headed as such first. Days of failure or founding do not."""
    return sorted(filter(None, map(_as_report_dates, sides)), key=lambda own: not own.is_headed)
