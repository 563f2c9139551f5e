"""Fiscal years, other languages' periods, and labels that only their column explains."""

import datetime as dt

import pytest

from finstab_xl.cells.dates import is_date, months_in, to_date, to_dates
from finstab_xl.cells.fiscal_years import fiscal_period
from finstab_xl.cells.period_columns import spelled_out
from finstab_xl.cells.periods import heads_periods, holds_periods, is_period, period_keys, with_years
from finstab_xl.errors import BadValue

ROMAN = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"]
SAME_PERIOD = {
    "2021Q4": "2021-T4|T4 2021|4T21|4T2021|T4-21|4e trimestre 2021|4ème trim. 2021|4º trimestre de 2021|IV trim 2021|"
    "2021K4|2021KW04|2021 4e kwartaal|4. Quartal 2021|Kw. IV 2021|IV kw. 2021 r.|2021 Ç4|2021 4. Çeyrek|"
    "IV квартал 2021 г.|4 кв. 2021|Triwulan IV 2021|Tw IV-2021|2021年第4季度|2021年四季度|2021년 4분기|Quý IV/2021|"
    "2021. IV. negyedév|Oct-Dec 2021|Fourth quarter of 2021|QIV 2021|2021 4Q|cuarto trimestre de 2021|2021-T4 (p)",
    "2021Q1": "1er trim. 2021|I trim 2021|1° trimestre 2021|premier trimestre 2021|1. kvartal 2021",
    "2021H2": "2021-S2|S2 2021|2S21|2. Halbjahr 2021|II semestre 2021|2021年下半年|Jul-Dec 2021",
    "2021-12": "déc. 2021|décembre 2021|Dez 2021|dic-21|dez/21|diciembre de 2021|Aralık 2021|ARALIK 2021|"
    "декабрь 2021|Desember 2021|grudzień 2021|prosinec 2021|2021年12月|2021MM12|2021. december",
    "2021-03": "März 2021|Mrz 2021|mars 2021|mrt-21|Maret 2021|Mart 2021",
    "2021-12-31": "31 décembre 2021|31 de diciembre de 2021|31. Dezember 2021|31-dic-21|2021年12月31日|"
    "31 декабря 2021 г.",
    "2021": "2021年|2021 г.|CY2021|2021JJ00",
}


@pytest.mark.parametrize(
    ("usual", "text"), [(u, t) for u, own in SAME_PERIOD.items() for t in own.split("|")]
)
def test_other_languages_name_the_same_period(usual, text):
    assert (to_date(text), to_date(text, first=True)) == (to_date(usual), to_date(usual, first=True))


def test_an_iso_week_runs_from_monday_to_sunday():
    assert to_date("2021-W05", first=True) == dt.date(2021, 2, 1)
    assert to_date("2020W53") == dt.date(2021, 1, 3)


@pytest.mark.parametrize(
    "text",
    [
        "S121",
        "S11",
        "T1",
        "K 12",
        "Set 10",
        "Tier 1 2021",
        "Bank 2021",
        "2021-T5",
        "2021-S3",
        "2021-W54",
        "Feb-Apr 2021",
        "Basel III",
        "2019-2021",
        "FY",
        "Total 2020/21",
        "AF1",
        "Chef 21",
        "31 février 2021",
        "M2 growth 2021",
        "10-11",
        "CET1 21",
    ],
)
def test_codes_and_slips_are_no_periods(text):
    assert not is_period(text)


@pytest.mark.parametrize(
    ("text", "period"),
    [
        *(
            (text, (2021, 1, 12))
            for text in [
                "2020/21",
                "2020-21",
                "2020–21",
                "2020/2021",
                "FY2021",
                "FY21",
                "FY 2020-21",
                "FY20/21",
                "2021 FY",
                "2020/21*",
                "2020-21 (RE)",
                "GJ 2020/21",
                "2021年度",
                "Fiscal year 2021",
            ]
        ),
        *(
            (text, (2021, 3, 3))
            for text in ["2020/21 Q3", "Q3 FY21", "3QFY21", "FY2021Q3", "Q3:2020-21", "2020-21:Q3"]
        ),
        ("H1 FY21", (2021, 1, 6)),
        ("1999/00", (2000, 1, 12)),
    ],
)
def test_a_fiscal_period_has_a_length_and_no_last_day(text, period):
    assert fiscal_period(text) == period and months_in(text) == period[2]
    assert is_period(text) and not is_date(text)
    with pytest.raises(BadValue, match="last day is not known"):
        to_date(text)


def test_the_column_tells_fiscal_years_from_months():
    assert to_dates(["2007-07", "2007-08", "2007-09"], "x")[1] == dt.date(2007, 8, 31)
    assert to_dates(["2005-06", "2006-06", "2007-06"], "x")[0] == dt.date(2005, 6, 30)
    with pytest.raises(BadValue, match='row 1: found "2006-07", a fiscal period'):
        to_dates(["2006-07", "2007-08", "2008-09"], "x")


@pytest.mark.parametrize(
    "form",
    [
        lambda year, part: f"{year}-{ROMAN[part - 1]}",
        lambda year, part: f"{ROMAN[part - 1]}/{year}",
        lambda year, part: f"{year}:{part}",
        lambda year, part: f"{year}:{part:02}",
        lambda year, part: f"{year}-{part}",
        lambda year, part: f"{part}/{year}",
        lambda year, part: f"{year}.{part}",
        lambda year, part: float(f"{year}.{part:02}"),
    ],
)
@pytest.mark.parametrize(("count", "letter"), [(2, "H"), (4, "Q"), (12, "M")])
def test_the_number_at_which_a_year_ends_gives_the_length(form, count, letter):
    periods = [(year, part) for year in (2021, 2020, 2019) for part in range(count, 0, -1)]
    labels = [form(*own) for own in periods]
    assert to_dates(labels, "x").tolist() == [to_date(f"{year}{letter}{part}") for year, part in periods]
    assert holds_periods("obs", labels)


@pytest.mark.parametrize(
    "labels",
    [
        [2020.3, 2020.4, 2021.1, 2021.2, 2021.3],
        [20203.0, 20204.0, 20211.0, 20212.0, 20213.0],
        ["2020 Q3", "Q4", "2021 Q1", "Q2", "Q3"],
        ["2020 III", "IV", "2021 I", "II", "III"],
    ],
)
def test_quarters_as_numbers_or_with_the_year_typed_once(labels):
    assert spelled_out(labels) == ["2020Q3", "2020Q4", "2021Q1", "2021Q2", "2021Q3"]


@pytest.mark.parametrize(
    "cells",
    [
        [2020.4, 2021.1, 2019.3, 2044.2, 2031.4, 2032.1],
        [float(day) for day in range(20201, 20230)],
        [float(day) for day in range(20201, 20500) if day % 7 > 1],
        ["2020-01", "2020-02", "2020-03", "2020-04", "2021-01", "2021-02"],
        ["Q3", "Q4 2020", "Q1", "Q2"],
        ["2021-I", "2021-II", "2021-III"],
    ],
)
def test_a_column_that_proves_nothing_is_left_alone(cells):
    assert spelled_out(cells) is cells


@pytest.mark.parametrize(
    "labels",
    [
        ["1998/99", "1999/00", "2000/01", "2011/12", "2012/13"],
        ["98/99", "99/00", "00/01"],
        ["Q4 FY20", "Q1 FY21", "2020/21 Q2"],
        ["2020-B1", "2020-B2", "2021-B1"],
        ["2021-I", "2021-II", "2021-IV"],
        [2019.0, 2020.0, "2021*"],
    ],
)
def test_keys_follow_time(labels):
    keys = period_keys(labels[::-1])
    assert sorted(keys, key=keys.get) == list(range(len(labels)))[::-1]


@pytest.mark.parametrize(
    ("header", "parts"),
    [
        (["Année", "Trimestre"], [3.0, 4.0, 1.0, 2.0, 3.0]),
        ([None, None], ["T3", "T4", "T1", "T2", "T3"]),
        (["Jahr", None], ["III", "IV", "I", "II", "III"]),
        ([None, None], [3.0, 4.0, 1.0, 2.0, 3.0]),
        (["Year", "Period"], ["sept.", "déc.", "mars", "juin", "sept."]),
        (["Year", "Period"], ["M09", "M12", "M03", "M06", "M09"]),
    ],
)
def test_a_year_and_a_part_are_joined(header, parts):
    labels = with_years(header, [2020.0, None, 2021.0, None, None], parts)
    assert (to_dates(labels, "x") == to_dates(["2020Q3", "2020Q4", "2021Q1", "2021Q2", "2021Q3"], "x")).all()


def test_a_fiscal_year_and_a_part_are_joined():
    labels = with_years([None, None], ["2007/08", None, "2008/09"], ["Q3", "Q4", "Q1"])
    assert list(map(fiscal_period, labels)) == [(2008, 3, 3), (2008, 4, 3), (2009, 1, 3)]


@pytest.mark.parametrize("figures", [[3.0, 4.0, 1.0, 2.0, 3.0, 4.0], [1.5, 2.5, 3.0, 4.0, 1.0, 2.0]])
def test_yearly_figures_are_no_parts(figures):
    assert with_years(["Year", "Failures"], [2016.0 + at for at in range(6)], figures) is None


@pytest.mark.parametrize("at", [0, 3, 7])
def test_a_row_of_periods_may_have_a_slip(at):
    labels = [f"{year}Q{part}" for year in (2020, 2021) for part in (1, 2, 3, 4)]
    labels[at] = "2O21Q1"
    assert heads_periods(["Series", *labels]) == 1
