"""Long tables, periods in any column and periods across, as statistical offices publish them."""

import numpy as np
import pytest
from support.typed_rows import by_period, sheet

from finstab_xl import udfs
from finstab_xl.cells.blocks import headings_in, read_block, read_periods
from finstab_xl.cells.numbers import FRACTION
from finstab_xl.cells.periods import period_keys
from finstab_xl.cells.region import find_block
from finstab_xl.cells.roles import gathering_roles
from finstab_xl.errors import FinstabError
from finstab_xl.files.read.input_file import read_file
from finstab_xl.notices import gathering


def by_country(grid):
    with gathering() as said:
        return read_block(grid, "data", "indicator"), [problem.cause for problem in said]


def months(block):
    return [key[:2] for key in period_keys(block.labels).values()]


QUARTERS = [(2020, 9), (2020, 12), (2021, 3)]
FIGURES = [[14, 5], [15, 6], [16, 7]]
SERIES = [("CAP", "Capital"), ("NPL", "Bad loans")]


def long_table(header, line):
    rows = [
        line.format(code=code, name=name, period=period, value=pair[at], flag="AP"[row % 2], row=row)
        for at, (code, name) in enumerate(SERIES)
        for row, (period, pair) in enumerate(zip(["2020-Q3", "2020-Q4", "2021-Q1"], FIGURES, strict=True))
    ]
    return sheet(header, *rows)


CODES, NAMES = (list(own) for own in zip(*SERIES, strict=True))
LONG = {
    "SDMX 1.0": (
        "DATAFLOW|FREQ|REF_AREA|BS_ITEM|TIME_PERIOD|OBS_VALUE|OBS_STATUS|OBS_PRE_BREAK|DECIMALS",
        "X:Y(1.0)|Q|ZA|{code}|{period}|{value}|{flag}|{row}|{row}",
        CODES,
    ),
    "codes with labels": (
        "STRUCTURE|ACTION|REF_AREA: Reference area|KIND: Kind|TIME_PERIOD: Time|OBS_VALUE: Value|OBS_STATUS: Status",
        "dataflow|I|ZA: South Africa|{code}: {name}|{period}|{value}|{flag}: Some status",
        NAMES,
    ),
    "labels beside codes": (
        "STRUCTURE|STRUCTURE_NAME|ACTION|KIND|Kind of ratio|TIME_PERIOD|Time period|OBS_VALUE|Observation value",
        "DATAFLOW|Ratios|I|{code}|{name}|{period}||{value}",
        NAMES,
    ),
    "labels": (
        "Frequency|Indicator|Time period|Observation value|Observation status",
        "Quarterly|{name}|{period}|{value}|{flag}",
        NAMES,
    ),
    "key and dimensions": (
        "KEY|ITEM|TIME_PERIOD|OBS_VALUE|TITLE",
        "C.{code}|{code}|{period}|{value}|{name}",
        CODES,
    ),
    "key and title": ("KEY|TIME_PERIOD|OBS_VALUE|TITLE", "C.{code}|{period}|{value}|{name}", NAMES),
    "last update": (
        "DATAFLOW|LAST UPDATE|freq|sector|TIME_PERIOD|OBS_VALUE|OBS_FLAG",
        "X|12/03/24 23:00:00|Q|{code}|{period}|{value}|{flag}",
        CODES,
    ),
    "numeric country code": (
        "Country Name|Country Code|Indicator Name|Indicator Code|Time Period|Value|Status",
        "Kenya|664|{name}|{code}|{period}|{value}|{flag}",
        NAMES,
    ),
    "value first": ("OBS_VALUE|TIME_PERIOD|SECTOR|OBS_STATUS", "{value}|{period}|{code}|{flag}", CODES),
    "a user's mapping": ("period|series|value", "{period}|{name}|{value}", NAMES),
    "unknown headings": ("Wann|Was|Wieviel", "{period}|{name}|{value}", NAMES),
}


@pytest.mark.parametrize("shape", LONG)
def test_a_long_table_has_a_series_for_each_dimension_that_varies(shape):
    header, line, names = LONG[shape]
    block, said = by_period(long_table(header, line))
    assert (block.names, months(block), block.checked().tolist(), said) == (names, QUARTERS, FIGURES, [])


def test_a_formula_reads_shuffled_sdmx_as_it_reads_the_block():
    header, *rows = long_table(*LONG["SDMX 1.0"][:2])
    assert udfs.BSSI_ZSCORE([header, *(rows[at] for at in (1, 5, 0, 4, 2, 3))]) == udfs.BSSI_ZSCORE(FIGURES)


def test_a_series_keeps_its_codes_and_a_bad_figure_its_cell():
    grid = long_table(*LONG["key and dimensions"][:2])
    grid[5][3] = "tbc"
    block, _ = by_period(grid)
    assert block.codes[1] == ["C.NPL", "NPL", "Bad loans"]
    assert (block.failures[1].row, block.failures[1].column) == (6, 4)


@pytest.mark.parametrize(
    ("unit", "scale", "heading"),
    [
        ("PCPA", "0", "a (%)"),
        ("770: Percentage of GDP", "0: Units", "a (%)"),
        ("EUR", "6", "a (EUR millions)"),
        ("USD: US dollar", "9: Billions", "a (US dollar billions)"),
    ],
)
def test_unit_and_multiplier_become_the_series_unit(unit, scale, heading):
    block, _ = by_period(sheet("TITLE|TIME_PERIOD|OBS_VALUE|UNIT|UNIT_MULT", f"a|2020|3|{unit}|{scale}"))
    assert block.headings == [heading]


def test_the_unit_of_the_values_heading_is_every_series():
    grid = sheet("period|series|value (%)", "2020|a|3", "2020|7|4")
    assert read_periods(grid, "data", FRACTION).values.tolist() == [[0.03, 0.04]]


def test_a_unit_that_is_a_dimension_tells_series_apart():
    grid = sheet("na_item|unit|TIME_PERIOD|OBS_VALUE", "GD|PC_GDP|2020|60", "GD|MIO_EUR|2020|900")
    assert by_period(grid)[0].names == ["GD, PC_GDP", "GD, MIO_EUR"]


def test_the_same_figure_twice_is_one():
    grid = sheet("period|series|value", "2020|a|3", "2020|a|3", "2021|a|", "2021|a|4")
    assert by_period(grid)[0].values.tolist() == [[3], [4]]


DOWN = {
    "date last": ("a|b|Date", "14|5|2020-09-30", "15|6|2020-12-31", "16|7|2021-03-31"),
    "no header": ("14|5|2020Q3", "15|6|2020Q4", "16|7|2021Q1"),
    "constant text": ("country|quarter|a|b", "ZA|2020Q3|14|5", "ZA|2020Q4|15|6", "ZA|2021Q1|16|7"),
    "text typed once": ("country|quarter|a|b", "ZA|2020Q3|14|5", "|2020Q4|15|6", "|2021Q1|16|7"),
    "text after": ("quarter|a|Basis|b", "2020Q3|14|Solo|5", "2020Q4|15|Solo|6", "2021Q1|16|Solo|7"),
    "rows' numbers": ("|quarter|a|b", "0|2020Q3|14|5", "1|2020Q4|15|6", "2|2021Q1|16|7"),
    "quarter before year": ("a|Quarter|b|Year", "14|3|5|2020", "15|4|6|", "16|1|7|2021"),
    "Spanish": ("Trimestre|Año|a|b", "III|2020|14|5", "IV|2020|15|6", "I|2021|16|7"),
    "blank headings": ("||a|b", "2020|Q3|14|5", "|Q4|15|6", "2021|Q1|16|7"),
    "day, month, year": ("Day|Month|Year|a|b", "30|Sep|2020|14|5", "31|Dec|2020|15|6", "31|Mar|2021|16|7"),
    "twice": (
        "DATE|TIME PERIOD|a|b",
        "2020-07-01|2020Q3|14|5",
        "2020-10-01|2020Q4|15|6",
        "2021-01-01|2021Q1|16|7",
    ),
    "start and end": (
        "Start date|End date|a|b",
        "2020-07-01|2020-09-30|14|5",
        "2020-10-01|2020-12-31|15|6",
        "2021-01-01|2021-03-31|16|7",
    ),
}
ACROSS = {
    "merged years": ("Banking statistics", "|Item|2020||2021", "||Q3|Q4|Q1", "1|a|14|15|16", "2|b|5|6|7"),
    "numbered months": ("Year|2020|2020|2021", "Month|9|12|3", "a|14|15|16", "b|5|6|7"),
    "months' ends": ("|2020||2021 1/", "|End-Sep|31 Dec|March", "a 2/|14|15|16", "b|5|6|7"),
    "quarters over years": ("|III|IV|I", "|2020|2020|2021", "a|14|15|16", "b|5|6|7"),
    "a year over its last quarter": ("||2020|2021", "|Q3|Q4|Q1", "a|14|15|16", "b|5|6|7"),
    "further columns": ("Item|2020Q3|2020Q4|2021Q1|Change|Note", "a|14|15|16|1|x", "b|5|6|7|1"),
    "a column of units": ("Item|Unit|2020Q3|2020Q4|2021Q1", "a|%|14|15|16", "b|N bn|5|6|7"),
}


@pytest.mark.parametrize("shape", DOWN | ACROSS)
def test_periods_are_found_wherever_they_lie(shape):
    block, said = by_period(sheet(*(DOWN | ACROSS)[shape]))
    assert (months(block), block.checked().tolist(), said) == (QUARTERS, FIGURES, [])
    assert block.names == (["series 1", "series 2"] if shape == "no header" else ["a", "b"])


def test_a_bulletin_loses_its_annual_totals_sections_and_footnotes():
    block, said = by_period(
        sheet(
            "S/N|Item|2019|2020|||2021",
            "|||Q3|Q4|Total|Q1",
            "|Assets",
            "1|Other|20|14|15|29|16",
            "|Liabilities",
            "2|Other|9|5|6|11|7",
            "|1/ Provisional",
        )
    )
    assert (months(block), block.values.tolist()) == (QUARTERS, FIGURES)
    assert block.names == ["Assets, Other", "Liabilities, Other"]
    assert "whole years among shorter periods are left out: 2019, 2020" in said


def test_fiscal_years_across_are_all_kept():
    years = [f"{year}/{(year + 1) % 100:02}" for year in range(1995, 2015)]
    assert by_period([["Item", *years], ["a", *map(float, range(20))]])[0].labels == years


@pytest.mark.parametrize(
    "header", [["Item|2020Q3|2020Q4|2021Q1|2021Q5"], ["Item|2020|||", "|Q2|Q3|Q4|Q5"]], ids=["one row", "two"]
)
def test_figures_under_a_mistyped_last_period_are_named(header):
    _, said = by_period(sheet(*header, "a|1|2|3|4"))
    assert any("Q5" in cause for cause in said)


def test_a_csv_file_may_have_short_titles_above_a_header_of_years(tmp_path):
    lines = ["Data Source,WDI,", "", "Country Name,Indicator Name,2021,2022,2023,", "A,x,1,2,,", "B,x,3,4,,"]
    (path := tmp_path / "data.csv").write_text("\n".join(lines), encoding="utf-8")
    assert by_country(read_file(path).grid(read_file(path).sheet_names()[0]))[0].values.tolist() == [[2], [4]]


DATABANK = (
    "Country Name|Country Code|Series Name|Series Code|2021 [YR2021]|2022 [YR2022]|2023 [YR2023]",
    "Arvia|ARV|Capital|Z.C|1|14|..",
    "Arvia|ARV|Bad loans|Z.N|2|5|..",
    "Borland|BOR|Capital|Z.C|3|15|..",
    "Borland|BOR|Bad loans|Z.N|4|6|..",
)


def test_countries_by_series_each_have_a_name():
    names = [f"{country}, {series}" for country in ("Arvia", "Borland") for series in NAMES]
    assert by_period(sheet(*DATABANK))[0].names == names


@pytest.mark.parametrize(
    "header", ["Series Code|Series Name|2023 [YR2023]", "Indicator Code|Indicator Name|2023"]
)
def test_a_databank_of_one_year_is_read(header):
    block, _ = by_period(sheet(header, "Z.C|Capital|14", "Z.N|Bad loans|5"))
    assert (block.names, block.labels, block.values.tolist()) == (NAMES, [2023], [[14, 5]])


COUNTRIES = {
    "databank": DATABANK,
    "countries typed once": (
        "Country|Indicator|2020|2021|2022",
        "Arvia|Capital|0|1|14",
        "|Bad loans|0|2|5",
        "Borland|Capital|0|3|15",
        "|Bad loans|0|4|6",
    ),
    "SDMX": (
        "KEY|REF_AREA:Area|KIND:Kind|TIME_PERIOD|OBS_VALUE",
        "A.C|AV: Arvia|C: Capital|2022|14",
        "A.C|AV: Arvia|C: Capital|2021|1",
        "A.N|AV: Arvia|N: Bad loans|2022|5",
        "B.N|BO: Borland|N: Bad loans|2022|6",
        "B.C|BO: Borland|C: Capital|2022|15",
    ),
    "a column of years": (
        "Country|Country Code|Year|Capital|Bad loans",
        "Arvia|ARV|2021|1|2",
        "Arvia|ARV|2022|14|5",
        "Borland|BOR|2022|15|6",
        "Borland|BOR|2023|..|..",
    ),
}


@pytest.mark.parametrize("shape", COUNTRIES)
def test_countries_are_compared_at_the_latest_period_with_figures(shape):
    block, (said,) = by_country(sheet(*COUNTRIES[shape]))
    assert (block.labels, block.names, block.checked().tolist()) == (["Arvia", "Borland"], NAMES, FIGURES[:2])
    assert block.rearranged
    assert "2022" in said and "the latest that has figures" in said


def test_a_gap_in_the_latest_period_is_not_filled_from_an_earlier_one():
    grid = sheet("country|series|value|period", "A|x|1|2022", "A|x|2|2023", "B|x|3|2022")
    block, (said,) = by_country(grid)
    np.testing.assert_equal(block.values, [[2], [np.nan]])
    assert "it has 1 and 2022 has 2" in said


def test_a_long_table_of_countries_needs_no_period():
    block, said = by_country(sheet("country|series|value (%)", "A|x|14", "A|y|5", "B|y|6", "B|x|15"))
    assert (block.headings, block.values.tolist(), said) == (["x (%)", "y (%)"], FIGURES[:2], [])


def test_countries_at_different_periods_are_warned_of():
    _, (said,) = by_country(sheet("Country|Year|x|y", "A|2022|1|2", "B|2023|3|4"))
    assert "2022, 2023" in said and "different periods" in said


@pytest.mark.parametrize(
    ("read", "lines", "message"),
    [
        (
            by_period,
            ("period|series|value", "2020|a|1", "2020|a|2"),
            "row 3, column 3: a: .*1 and 2 for 2020",
        ),
        (by_period, ("period|series|value", "2020|a|1", "|a|2"), "row 3.*without a period"),
        (by_period, ("period|series|value", "2020|a|1", "2020|b|1", "2021||2"), "row 4.*series' name"),
        (by_period, ("FREQ|TIME_PERIOD|OBS_VALUE", "Q|2020-Q4|1", "A|2020|2"), '"Q", "A" under "FREQ"'),
        (
            by_period,
            ("TIME_PERIOD|OBS_VALUE|UNIT_MULT", "2020|900|6", "2021|1|9"),
            '"6", "9" under "UNIT_MULT"',
        ),
        (by_period, ("ACTION|TIME_PERIOD|OBS_VALUE", "I|2020|1", "D|2020|"), "no deletions"),
        (by_period, ("country|year|a|b", "AR|2020|1|2", "AT|2021|3|4"), '"AR", "AT" under "country"'),
        (
            by_period,
            ("Year|Currency|a|b", "2022|HRK|750|900", "2023|EUR|100|120"),
            '"HRK", "EUR" under "Currency"',
        ),
        (
            by_period,
            ("Date|Period|a", "2020-03-31|2020Q1|1", "2020-06-30|2020Q3|2"),
            "row 3.*one period in each",
        ),
        (by_period, ("Item|2020|2021|2022", "a|1|2|3", "a|4|5|6"), 'row 3.*"a" again'),
        (by_period, ("|2021", "|Nov|Dec|Jan|Feb", "a|1|2|3|4"), '"Jan" under no year'),
        (by_period, ("Item|2021|Q1|Q2|Q3|Q4|2022", "a|1|2|3|4|5|6"), '"Q1" among years'),
        (by_country, ("Item|2020|2021|2022", "a|1|2|3", "b|4|5|6"), "no column headed Country"),
        (by_country, ("country|series|unit|value", "A|x|SEK|1", "B|x|EUR|2"), '"SEK", "EUR" under "unit"'),
        (by_country, ("country|period|value", "A|early|1", "A|late|2"), "order in time is not known"),
    ],
)
def test_what_has_no_one_reading_is_refused(read, lines, message):
    with pytest.raises(FinstabError, match=message):
        read(sheet(*lines))


def test_a_series_of_placeholders_still_fails():
    block, _ = by_period(sheet("Period|a|b", "2020Q1|1|tbc", "2020Q2|2|tbc"))
    assert '"tbc"' in block.failures[1].cause


def test_figures_under_headings_like_those_of_codes_stay_figures():
    block, _ = by_period(sheet("Date|ID|Q|Months|Value", "|%|%|%|%", "2020Q1|1|2|3|4", "2020Q2|2|3|4|5"))
    assert block.values.tolist() == [[1, 2, 3, 4], [2, 3, 4, 5]]


@pytest.mark.parametrize(
    ("lines", "roles"),
    [
        (("Date|a", "2020Q1|1"), ["period", "figures"]),
        (DOWN["constant text"], ["not used", "period", "figures", "figures"]),
        (
            ("ITEM|TIME_PERIOD|OBS_VALUE|OBS_STATUS|UNIT", "a|2020|1|A|PC", "b|2020|2|A|PC"),
            ["names", "period", "figures", "not used", "unit"],
        ),
        (ACROSS["further columns"], ["names", "figures", "figures", "figures", "not used"]),
    ],
)
def test_each_column_has_its_role(lines, roles):
    with gathering_roles() as told:
        read_periods(sheet(*lines), "data")
    assert [column.role for column in told["data"]] == roles


@pytest.mark.parametrize(
    ("above", "heading"), [("||Change in %", "Close"), ("Yields in percent", "Yields in percent")]
)
def test_only_a_title_of_all_the_columns_gives_its_percent(above, heading):
    region = find_block(sheet(above, "Date|Close|Daily", "2020-01-02|100|1", "2020-01-03|101|1"), "data")
    assert headings_in(region, ["Close"]) == [heading]
