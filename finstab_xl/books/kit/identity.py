"""The settings that every workbook has: whose it is, its date and unit, and what kind of run comes next."""

from collections.abc import Sequence
from dataclasses import replace

from finstab_xl.books.kit.declare import Group, Setting
from finstab_xl.cells.numbers import whole

OFFICIAL, WHAT_IF = "official", "what-if"

INSTITUTION = Setting.text("institution", "Institution", "It heads every page.")
DATA_DATE = Setting.date("data_date", "Data date", "The date of the figures, such as 2026-06-30.")
CURRENCY = Setting.text("currency", "Currency", "Such as USD. Blank if the table's headings state it.")
UNIT = Setting.text(
    "unit",
    "Unit",
    "Of every amount that you enter: units, thousand, million or billion. Blank if the headings state it.",
)
RUN_KIND = Setting.choice(
    "run_kind",
    "Kind of run",
    (OFFICIAL, WHAT_IF),
    "Change is measured from official runs. If blank, a data date's first result is official and any other a what-if.",
    blank=True,
)
RUN_NAME = Setting.text("run_name", "Name of the run", "Optional. It appears on Summary and in Run log.")
COMPARE_WITH = Setting.number(
    "compare_with",
    "Compare with run",
    None,
    whole(1, 10**6),
    "Its number in Run log. Blank for the last official run.",
)

IDENTITY = Group("Workbook", (INSTITUTION, DATA_DATE, CURRENCY, UNIT))
THIS_RUN = Group("This run", (RUN_KIND, RUN_NAME, COMPARE_WITH))


def identity_group(date_help: str, *, amounts: bool = True, date_aliases: Sequence[str] = ()) -> Group:
    """`IDENTITY` for a workbook whose data has dates of its own. One without `amounts` has no currency or unit."""
    date = replace(DATA_DATE, option=replace(DATA_DATE.option, help=date_help), aliases=date_aliases)
    return Group(IDENTITY.heading, (INSTITUTION, date, *((CURRENCY, UNIT) if amounts else ())))
