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
from finstab_xl.cells.period_words import part_of_year
from finstab_xl.cells.periods import is_period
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
    "publi|filed|filing|submi|receiv|exam|inspect|audit|rating|rated|review|matur|due$|expir|issue$|issuance|origin|start|"
    "settle|effdate|next|grund|gruend|aktual|ausfall|fond|fundac|fundad|constitu|faillite|quiebra|actualiz|atualiz|"
    "jour$|aggiorn|oprich|регистр|основан|обновл|отзыв|лиценз|成立|更新|設立"
)
_REPORT = word_set(
    "report reporting repdte asof as balance stichtag berichtsdatum bilanzstichtag arrêté corte"
)
_YEARS = range(1970, 2101)
_LONGEST_ROUND = dt.timedelta(730)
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
        if self.is_headed or not all(re.fullmatch(r"\d{4}", text) for text in self.side.values):
            return True
        years, counts = sorted(map(int, self.side.values)), {count for _, count in self.counts}
        return years[-1] - years[0] == len(years) - 1 > 0 and len(counts) == 1 and counts != {1}

    @property
    def are_one_round(self) -> bool:
        """Whether they date one round of reports. Dates that spread over years are events, such as failures."""
        days = self.days.values()
        close = not days or max(days) - min(days) <= _LONGEST_ROUND
        usual = 2 * self.counts[0][1] > len(self.dates)
        return self.are_certain and (close or usual or not _REPORT.isdisjoint(self.side.words))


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


def _are_period_labels(side: SideColumn) -> bool:
    """Labels with no known last day, such as FY23. Q4, or 4, needs a heading that says so."""
    if all(map(is_period, side.values)):
        return True
    parts = len(side.words) == 1 and all(map(part_of_year, side.values))
    return heads_dates(side) and (parts or all(re.search(r"(?:19|20)\d\d", text) for text in side.values))


def _are_days_of_reports(side: SideColumn, days: dict[str, dt.date]) -> bool:
    """Reports are at the ends of periods or, under a heading of dates, on days that many rows share."""
    counts = Counter(filter(None, side.cells))
    shared = min(counts.values()) > 1 or 2 * max(counts.values()) > counts.total()
    if heads_dates(side) and (shared or not _REPORT.isdisjoint(side.words)):
        return True
    # An amount may pass for a date, but hardly for the last day of a month in every row.
    exactly = not heads_dates(side) and all(map(looks_numeric, days))
    at_ends = sum(counts[text] for text, day in days.items() if _is_at_period_end(text, day, exactly=exactly))
    return at_ends == counts.total() if exactly else 3 * at_ends >= 2 * counts.total()


def _as_report_dates(side: SideColumn) -> ReportDates | None:
    dated = side.sample and all(is_date(cell) or is_period(cell) for cell in side.sample)
    if heads_events(side) or not (dated or heads_dates(side)):
        return None
    if 2 * sum(map(bool, side.cells)) <= len(side.cells):
        return None
    if not (days := _days(side.values)):
        return ReportDates(side, side.cells, {}) if _are_period_labels(side) else None
    if not _are_days_of_reports(side, days):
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
