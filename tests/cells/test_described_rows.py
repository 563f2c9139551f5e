"""Rows about the series, between the header and the figures or below them. The samples are invented."""

import pytest

from finstab_xl import udfs
from finstab_xl.cells.blocks import read_periods
from finstab_xl.cells.panels import read_dated
from finstab_xl.cells.tables import read_table
from finstab_xl.errors import BadValue, Note
from finstab_xl.notices import gathering

QUARTERS = [f"{2020 + at // 4}Q{at % 4 + 1}" for at in range(8)]
FIGURES = [[14.1 + at / 4, 5.3 - at / 8] for at in range(8)]
HEADER = "Quarter|Capital|Loans"

# The rows above the figures, and the headings that they give.
DOWNLOADS = {
    "INSEE": (
        "Libellé|Fonds propres|Crédits; idBank|010000001|010000002; "
        "Dernière mise à jour|28/08/2025 08:45|28/08/2025 08:45; Période",
        ["Fonds propres", "Crédits"],
    ),
    "Bundesbank": (
        "|BBK01.AB0001|BBK01.AB0002; |Capital ratio|Loans to firms; Decimals|2|2; unit|% p.a.|EUR; "
        "unit multiplier|One|Billions; last update|2025-07-24 12:27:29|2025-07-24 12:27:29",
        ["Capital ratio (% p.a.)", "Loans to firms (EUR billion)"],
    ),
    "Bundesbank in German": (
        "|BBK01.AB0001|BBK01.AB0002; |Kapital|Kredite; Einheit|PROZENT|Euro; Dimension|Eins|Millionen; "
        "Stand vom|24.07.2025 12:27:29 Uhr|24.07.2025 12:27:29 Uhr",
        ["Kapital (%)", "Kredite (EUR million)"],
    ),
    "RBA": (
        "B1 BANKS; Title|Capital|Loans; Description|Capital of banks|Loans of banks; Frequency|Quarterly|Quarterly; "
        "Type|Original|Seasonally adjusted; Units|Per cent|$ billion; ; ; Source|APRA|RBA; "
        "Publication date|45000|45000; Series ID|BCAP|BLOAN",
        ["Capital (Per cent)", "Loans ($ billion)"],
    ),
    "ABS": (
        "|Capital|Loans; Unit|Percent|$ Millions; Series Type|Original|Trend; Data Type|RATIO|STOCK_CLOSE; "
        "Frequency|Quarter|Quarter; Collection Month|3|3; Series Start|43891|43891; Series End|44531|44531; "
        "No. Obs|8|8; Series ID|A1234567X|A1234568Y",
        ["Capital (Percent)", "Loans ($ Millions)"],
    ),
    "Federal Reserve": (
        "Series Description|Capital|Loans; Unit:|Percent:_Per_Year|Currency; Multiplier:|1|1000000; "
        "Currency:|NA|USD; Unique Identifier: |H8/H8/B1001NCBA|H8/H8/B1002NCBA; Time Period|B1001NCBA|B1002NCBA",
        ["Capital (%)", "Loans (USD million)"],
    ),
    "Bank of Canada": (
        "TERMS AND CONDITIONS; See the site; ; SERIES; id|label|description; V100001|Capital|Capital of banks; "
        "V100002|Loans|Loans of banks; ; OBSERVATIONS; date|V100001|V100002",
        ["V100001", "V100002"],
    ),
    "ECB warehouse": (
        "Data Source in SDW: null; |CBD2.Q.U2.A1|CBD2.Q.U2.A2; |Capital|Loans; "
        "Collection:|End of period (E)|End of period (E); Period\\Unit:|[Percent]|[Millions of Euro]",
        ["Capital (Percent)", "Loans (Millions of Euro)"],
    ),
    "Banxico": (
        "Banco de México; ; 02/01/2024; ; Título|Capital|Cartera; Periodicidad|Trimestral|Trimestral; "
        "Cifra|Porcentajes|Saldos; Unidad|Porcentajes|Millones de Euros; Base; Aviso; Fecha|SF10001|SF10002",
        ["SF10001 (%)", "SF10002 (Millones de Euros)"],
    ),
    "CEIC": (
        "|Capital|Loans; Region|Kenya|Kenya; Frequency|Quarterly|Quarterly; Unit|%|KES mn; Source|CBK|CBK; "
        "Status|Active|Active; Series ID|310901701|310901801; SR Code|SR1|SR2; First Obs. Date|43891|43891; "
        "Last Update Time|45000|45000; Mean|14.9|4.8; Variance|0.3|0.1; Max|15.8|5.3; No. of Obs|8|8",
        ["Capital (%)", "Loans (KES mn)"],
    ),
    "Datastream": (
        "Start|43831; End|44561; Frequency|Q; Name|ALDER|BIRCH; Code|900001(MV)|900002(MV); CURRENCY|£|£",
        ["ALDER (£)", "BIRCH (£)"],
    ),
    "Banco de España": (
        "CÓDIGO DE LA SERIE|BE_4_1.1|BE_4_1.2; NÚMERO SECUENCIAL|1800001|1800002; "
        "DESCRIPCIÓN DE LA SERIE|Capital|Créditos; DESCRIPCIÓN DE LAS UNIDADES|Porcentaje|Miles de euros; "
        "FRECUENCIA|TRIMESTRAL|TRIMESTRAL",
        ["Capital (%)", "Créditos (Miles de euros)"],
    ),
    "unknown words": (
        "Sorozat|Tőke|Hitel; Azonosító|700123|700124; Mértékegység|%|HUF bn; Frissítve|2025-01-31|2025-01-31",
        ["Tőke (%)", "Hitel (HUF bn)"],
    ),
    "a power of ten": (f"{HEADER}; UNIT|PC|EUR; UNIT_MULT|0|6", ["Capital (%)", "Loans (EUR million)"]),
    "codes first": ("Series ID|101|102; Title|Capital|Loans", ["Capital", "Loans"]),
}


def rows_of(text, width=3):
    """Rows are parted by a semicolon, and cells by a bar."""

    def cell(typed):
        return float(typed) if typed.replace(".", "", 1).isdigit() else typed or None

    return [[*map(cell, row.strip().split("|")), *[None] * width][:width] for row in text.split(";")]


def sheet(head, foot="", labels=QUARTERS):
    body = [[period, *figures] for period, figures in zip(labels, FIGURES, strict=True)]
    return [*rows_of(head), *body, *(rows_of(foot) if foot else [])]


def read(grid, reader=read_periods):
    with gathering() as said:
        return reader(grid, "data"), said


def read_market(grid, argument):
    return read_dated(grid, argument, required=True, any_quantity=True)


def warnings_in(said):
    return [notice.cause for notice in said if not isinstance(notice, Note)]


@pytest.mark.parametrize("publisher", DOWNLOADS)
@pytest.mark.parametrize(
    "labels",
    [QUARTERS, QUARTERS[::-1], [2010.0 + at for at in range(8)], [43831.0 + 7 * at for at in range(8)]],
    ids=["quarters", "newest first", "years", "serial numbers"],
)
def test_a_download_gives_its_figures_names_and_units(publisher, labels):
    head, headings = DOWNLOADS[publisher]
    block, said = read(sheet(head, labels=labels))
    assert (block.checked().tolist(), block.labels, block.names) == (FIGURES, labels, headings)
    assert not [cause for cause in warnings_in(said) if "is read as the periods" not in cause]


@pytest.mark.parametrize("publisher", DOWNLOADS)
@pytest.mark.parametrize("margin", [0, 1])
def test_a_download_is_read_as_market_data(publisher, margin):
    grid = [[None] * margin + line for line in sheet(DOWNLOADS[publisher][0])]
    block, said = read(grid, read_market)
    assert (block.checked().tolist(), warnings_in(said)) == (FIGURES, [])


@pytest.mark.parametrize("publisher", DOWNLOADS)
def test_one_series_is_named_as_it_is_among_others(publisher):
    head, headings = DOWNLOADS[publisher]
    if publisher == "Federal Reserve":
        headings = ["B1001NCBA (%)"]  # pairs of cells above Time Period and one name are titles
    block, _ = read([line[:2] for line in sheet(head)])
    assert (block.checked()[:, 0].tolist(), block.names) == ([row[0] for row in FIGURES], headings[:1])


@pytest.mark.parametrize("reader", [read_periods, read_market])
@pytest.mark.parametrize(
    "dates", [["01-Feb-2024"] * 3, ["Mar-2018", "Mar-2019", "Mar-2020"], [2001.0, 2002.0, 2003.0]]
)
def test_a_row_of_dates_about_the_series_is_no_header_of_periods_across(reader, dates):
    head = [["Title", "A", "B", "C"], ["Publication date", *dates], ["Series ID", "X1", "X2", "X3"]]
    head.insert(1, ["Frequency", "Quarter", "Quarter", "Quarter"])
    block, _ = read(
        [*head, *([period, *pair, 1.5] for period, pair in zip(QUARTERS, FIGURES, strict=True))], reader
    )
    assert (block.names, block.labels) == (["A", "B", "C"], QUARTERS)


def test_the_rows_are_named_in_one_note():
    _, said = read(sheet(DOWNLOADS["INSEE"][0]))
    (named,) = [notice for notice in said if "idBank" in notice.cause]
    assert named.row == 2 and named.cause.endswith('"idBank", "Dernière mise à jour", "Période"')


@pytest.mark.parametrize("heading", ["BBK01.AB0001_FLAGS", "Codes"])
@pytest.mark.parametrize("reader", [read_periods, read_market])
def test_a_column_of_flags_is_no_series(heading, reader):
    head = rows_of(f"Libellé|Capital|{heading}|Loans|{heading}; idBank|101||102; Période", 5)
    flags = [None] * 6 + ["A", "P"]
    body = [
        [period, one, flag, other, None]
        for period, (one, other), flag in zip(QUARTERS, FIGURES, flags, strict=True)
    ]
    block, said = read([*head, *body], reader)
    assert (block.names, block.checked().tolist(), warnings_in(said)) == (["Capital", "Loans"], FIGURES, [])


def test_a_table_loses_such_rows_and_keeps_their_units():
    grid = sheet(
        "date|capital|loans; Series ID|101|102; Decimals|1.5|1.5; Einheit|Prozent|EUR", "Updated|45000|45000"
    )
    table = read_table(grid, "data", ["date", "capital", "loans"])
    assert (table.cells("date"), table.heading("capital")) == (QUARTERS, "capital (%)")


def test_a_bank_that_lacks_only_its_date_stays_in_its_table():
    grid = rows_of("date|bank|loans; pending|A|900; 2020Q1|B|2; 2020Q2|C|3; 2020Q3|D|4; late|E|700")
    assert read_table(grid, "banks", ["bank", "loans"], key="bank").cells("bank") == list("ABCDE")


@pytest.mark.parametrize(
    "foot",
    [
        "No. Obs|8|8",
        "Frissítve|45000|45000; Mean|14.9|4.8",
        "; Source|CBN|CBN; Last update|45000|45000; See p. 2",
    ],
)
@pytest.mark.parametrize("reader", [read_periods, read_market])
def test_such_rows_below_the_figures_are_left_out_and_named(foot, reader):
    block, said = read(sheet(HEADER, foot), reader)
    assert block.checked().tolist() == FIGURES
    assert all(f'"{line[0]}"' in said[0].cause for line in rows_of(foot) if line[0])


def test_units_below_the_figures_reach_the_headings():
    assert read(sheet(HEADER, "Unit|%|EUR; Multiplier|1|1000"))[0].names == [
        "Capital (%)",
        "Loans (EUR thousand)",
    ]


@pytest.mark.parametrize("last", ["Forecast|15.9|4.1", "2022Q5|150|410"])
def test_a_last_row_of_data_with_an_odd_label_is_kept(last):
    assert read(sheet(HEADER, last))[0].values.tolist() == [*FIGURES, rows_of(last)[0][1:]]


@pytest.mark.parametrize("first", ["2O19Q4", "2019Q5", "Decmber 2019", "#REF!", None, 219.0])
def test_a_mistyped_first_period_stays_data(first):
    grid = sheet(f"{HEADER}; Series ID|101|102", labels=[first, *QUARTERS[1:]])
    assert read(grid)[0].values.tolist() == FIGURES
    with pytest.raises(Exception, match="expected a date") as refusal:
        read_dated(grid, "prices", required=True)
    assert refusal.value.row == 3


def test_numbers_under_date_are_periods_however_they_run():
    days = [43831.0 + at**3 for at in range(8)]
    assert read(sheet("Date|Capital|Loans; Ref|700123|700124", labels=days))[0].labels == days


@pytest.mark.parametrize("rows", ["tbc|14.0|5.4", "tbc|14.0|5.4; Break in series"])
def test_a_word_beside_likely_figures_is_left_out_with_a_warning(rows):
    block, said = read(sheet(f"{HEADER}; {rows}"))
    assert block.values.tolist() == FIGURES
    assert ['found "tbc" beside figures' in cause for cause in warnings_in(said)] == [True]


@pytest.mark.parametrize(
    "rows", ["Unit|EUR|EUR; Multiplier|1|250", "Unit|EUR|EUR thousand; Multiplier|1|1000000"]
)
def test_a_doubtful_multiplier_gives_no_unit_and_a_warning(rows):
    block, said = read(sheet(f"{HEADER}; {rows}"))
    assert block.names == ["Capital (EUR)", "Loans"]
    assert ["found the multiplier" in cause for cause in warnings_in(said)] == [True]


@pytest.mark.parametrize("base", ["End 1987 = 1000", "Base 1000 en 1990", "Index:_2017_1000"])
def test_the_base_of_an_index_is_no_scale(base):
    assert read(sheet(f"{HEADER}; Unit|{base}|{base}"))[0].names == ["Capital", "Loans"]


def test_years_below_a_row_of_titles_are_periods_beyond_doubt():
    _, said = read(sheet(DOWNLOADS["INSEE"][0], labels=[2010.0 + at for at in range(8)]))
    assert warnings_in(said) == []


def test_currencies_that_are_not_understood_and_differ_are_named():
    _, said = read(sheet("Name|ALDER|BIRCH; CURRENCY|E|SK"))
    assert ['currencies "E", "SK"' in cause for cause in warnings_in(said)] == [True]


def test_a_stated_multiplier_is_compared_with_other_inputs():
    firms = [["firm", "sector"], ["Capital", "Banks"], ["Loans", "Banks"]]
    days = [43831.0 + at for at in range(8)]
    values, debts = (
        sheet(f"Date|Capital|Loans; Currency:|USD|USD; Multiplier:|{by}|{by}", labels=days)
        for by in (1000, 10**6)
    )
    said = udfs.FINSTAB_CHECK("MERTON_FIRMS", firms, values, debts, 0.02)
    assert "USD million" in said and "USD thousand" in said


def test_text_among_the_figures_is_still_refused():
    grid = sheet(DOWNLOADS["ABS"][0])
    grid[10][1] = "tbc"
    with pytest.raises(BadValue, match="tbc"):
        read_periods(grid, "data").checked()


@pytest.mark.parametrize("reader", [read_periods, read_market])
def test_a_plain_block_is_read_in_silence(reader):
    assert read(sheet(HEADER), reader)[1] == []
