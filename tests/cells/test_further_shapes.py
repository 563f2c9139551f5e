"""Bulletins, portals and vendors' files in less usual shapes, and ordinary input that resembles a fault."""

import numpy as np
import pytest
from support.typed_rows import by_period, sheet

from finstab_xl import udfs
from finstab_xl.cells.blocks import read_block, read_periods
from finstab_xl.cells.panels import read_reports, read_series
from finstab_xl.errors import FinstabError
from finstab_xl.files.read.input_file import read_file
from finstab_xl.notices import gathering

LIABILITIES = ("liabilities",)
RATIOS = [50 + at + at % 3 for at in range(48)]


def reports(*lines):
    with gathering() as said:
        panel = read_reports(sheet(*lines), "liabilities", LIABILITIES)
    return panel, " ".join(problem.cause for problem in said)


def banks_with(heading, *cells):
    rows = (f"Bank {'ABCDEF'[at]}|{own}|{900 - 100 * at}|300|0.3" for at, own in enumerate(cells))
    grid = sheet(f"bank|{heading}|total_deposits|insured_deposits|lgd", *rows)
    return udfs.FINSTAB_CHECK("DIF_CLOSED_FORM", grid, 0.02, 0.3)


def rows_of_file(tmp_path, text):
    (path := tmp_path / "a.csv").write_text(text)
    return list(read_file(path).table()[1])


def test_headings_in_angle_brackets_are_no_markup(tmp_path):
    rows = rows_of_file(tmp_path, "<DATE>,<OPEN>,<HIGH>,<LOW>,<CLOSE>\n20231228,5,8,4,6\n20231229,6,9,5,7\n")
    assert read_series(rows, "index").values.tolist() == [[6], [7]]
    with pytest.raises(FinstabError, match="web page"):
        rows_of_file(tmp_path, "<html><body>1,2</body></html>")


def test_a_short_row_of_years_over_a_longer_one_of_quarters(tmp_path):
    block, _ = by_period(rows_of_file(tmp_path, ",2022,,2023\nItem,Q3,Q4,Q1,Q2\nCapital,1,2,3,4\n"))
    assert (block.labels[-1], block.values[-1, 0]) == ("2023 Q2", 4)


@pytest.mark.parametrize("header", ["id|tyear|tmonth|period|Capital", "id|Y|Mth|period|Capital"])
def test_columns_that_repeat_the_year_and_month_are_no_series(header):
    months = ["March", "June", "September", "December"] * 2
    rows = (
        f"{at + 1}|{2020 + at // 4}|{at % 4 * 3 + 3}|{name} {2020 + at // 4}|{at}.5"
        for at, name in enumerate(months)
    )
    block, _ = by_period(sheet(header, *rows))
    assert (block.names, block.values[-1].tolist()) == (["Capital"], [7.5])


@pytest.mark.parametrize("heading", ["Month", "Quarter", "Year"])
def test_a_change_over_the_month_or_year_is_a_series(heading):
    block, said = by_period(sheet(f"Period|Level|{heading}", "2021-01|101|0.4", "2021-02|102|1.2"))
    assert (block.values.tolist(), said) == ([[101, 0.4], [102, 1.2]], [])


def test_days_beside_months_date_a_rate_that_does_not_move():
    panel = read_series(
        sheet("Year|Month|Day|Value", "2023|12|20|3", "2023|12|21|3"), "rate", fields=["rate"]
    )
    assert panel.dates.astype(str).tolist() == ["2023-12-20", "2023-12-21"]


def test_each_year_in_a_row_above_its_quarters():
    panel, said = reports("Period|North", "2022", "Q3|5", "Q4|6", "2023", "Q1|7")
    assert panel.dates.astype(str).tolist() == ["2022-09-30", "2022-12-31", "2023-03-31"]
    assert (panel.values[:, 0].tolist(), said) == ([5, 6, 7], "")


def test_a_period_again_with_the_same_figures_counts_once():
    block, said = by_period(sheet("Period|a", "2021Q1|1", "2021Q2|2", "2021Q2|2", "2021Q3|4"))
    assert block.values[:, 0].tolist() == [1, 2, 4]
    assert said == ['found "2021Q2" again with the same figures, which count once']


def test_a_period_again_across_is_placed_by_columns():
    with pytest.raises(FinstabError, match="again, 1 columns right of"):
        read_periods(sheet("Item|2021Q1|2021Q2|2021Q3|2021Q3", "a|1|2|3|4"), "data")


@pytest.mark.parametrize("name", ["BSSI_ZSCORE", "CBM_INDEX"])
def test_results_by_position_say_when_they_do_not_lie_beside_a_long_table(name):
    rows = [
        f"{year}|{series}|{year % 7 + len(series) + 2}"
        for series in ("a", "bb")
        for year in range(2018, 2024)
    ]
    assert udfs.FINSTAB_CHECK(name, sheet("period|series|value", *rows)) == "OK"
    said = udfs.FINSTAB_CHECK(name, sheet("period|series|value", *rows[::-1]))
    assert "from 2018 down to 2023, and does not lie beside" in said


def test_years_below_the_indicators_are_no_country():
    with pytest.raises(FinstabError, match=r"years below the headings \(2022, 2023\)"):
        read_block(sheet("|Capital||Bad loans", "Country|2022|2023|2022|2023", "Arvia|1|2|3|4"), "data", "x")


@pytest.mark.parametrize(
    "header",
    [
        ["Bank|2022Q4|2023Q1|2023Q2"],
        ["Date|2022-12-31|2023-03-31|2023-06-30"],
        ["|2022|2023", "Bank|Q4|Q1|Q2"],
    ],
)
def test_reports_with_periods_across(header):
    panel, said = reports(*header, "North|1|2|3", "South|4|5|6")
    assert (panel.names, panel.values[-1].tolist(), said) == (["North", "South"], [3, 6], "")
    assert panel.dates[-1] == np.datetime64("2023-06-30")


def test_reports_across_that_are_another_quantity():
    rows = (f"{name}|Total assets|1|2|3" for name in ("North", "South"))
    assert "a name for total assets" in reports("Bank|Item|2022Q4|2023Q1|2023Q2", *rows)[1]


def test_fiscal_years_across_are_named_as_such():
    with pytest.raises(FinstabError, match="a fiscal period whose last day is not known"):
        reports("Bank|FY2021|FY2022|FY2023", "North|1|2|3", "South|4|5|6")


@pytest.mark.parametrize(
    ("heading", "doubted"),
    [
        ("Credit-to-GDP gap", True),
        ("Credit-to-GDP trend", True),
        ("Credit growth (%)", True),
        ("GDP", True),
        ("Private credit (NGN bn)", True),
        ("Credit-to-GDP ratios (actual data)", False),
        ("Domestic credit to private sector (% of GDP)", False),
        ("Credit over GDP at current prices", False),
        ("Singapore", False),
    ],
)
def test_a_credit_ratio_headed_as_another_quantity(heading, doubted):
    grid = [["Period", heading], *([f"{2000 + at // 4}Q{at % 4 + 1}", own] for at, own in enumerate(RATIOS))]
    said = udfs.FINSTAB_CHECK("CREDIT_GAP", grid)
    assert "another quantity" in said if doubted else said == "OK"


def test_enterprise_values_are_no_liabilities_and_equity_bank_is_a_firm():
    assert (
        "enterprise values" in reports("Date|Ticker|Enterprise Value", "2023-03-31|A|1", "2023-06-30|A|2")[1]
    )
    assert reports("Date|Equity Bank", "2023-03-31|1", "2023-06-30|2")[1] == ""


@pytest.mark.parametrize(
    "heading", ["Closing Index Value", "Last Traded Price", "ClsPric", "CLOSE_INDEX_VAL"]
)
def test_a_close_in_other_words(heading):
    grid = sheet(f"Date|Open|High|Low|Prev Close|{heading}", "2023-12-28|5|8|4|5|6", "2023-12-29|6|9|5|6|7")
    assert read_series(grid, "index").values.tolist() == [[6], [7]]


@pytest.mark.parametrize(
    "lines",
    [
        ["Date|Ticker|liabilities_cny", "2023-03-31|A|1", "2023-06-30|A|2"],
        ["Date|Ticker|Total liabilities CNY m", "2023-03-31|A|1", "2023-06-30|A|2"],
        ["Date|A", "2023-03-31|1", "2023-06-30|2", "", "Figures in CNY million."],
    ],
)
def test_a_currency_that_ends_a_heading_or_stands_in_a_note(lines):
    assert "CNY" in reports(*lines)[0].units[0]


def test_a_currency_beside_one_bank_alone_is_named():
    assert "found USD for Bank C" in banks_with("currency", "", "", "USD", "", "")
    assert banks_with("currency", "USD", "", "", "", "") == "OK"
    assert "US dollars for Bank C" in banks_with("basis", "local currency", "local currency", "US dollars")


def test_tickers_and_licences_are_no_units():
    assert banks_with("short", "ALL", "TOP", "BOB", "CAD", "SEK", "TRY") == "OK"
    assert banks_with("Unit", "Unit", "State", "National", "Unit") == "OK"


def test_months_without_years_are_named_only_out_of_turn():
    rows = ["Nov|10|5", "Dec|12|4", "Jan|11|7", "Feb|14|6"]
    assert udfs.FINSTAB_CHECK("CBM_INDEX", sheet("Period|a|b", *rows)) == "OK"
    assert "oldest first" in udfs.FINSTAB_CHECK("CBM_INDEX", sheet("Period|a|b", *rows[::-1]))


def test_a_mistyped_year_among_prices_is_named():
    prices = sheet("Date|A", "2023-03-01|10", "2032-03-02|11", "2023-03-03|10.5", "2023-03-06|10.8")
    assert "2023-03-03 follows 2032-03-02" in udfs.FINSTAB_CHECK("EQUITY_RETURNS", prices)


def test_rows_between_years_and_quarters_and_a_rule_below_them():
    lines = "Item|2022||2023|", "Banks", "|Q3|Q4|Q1|Q2", "-|-|-|-|-", "Capital|1|2|3|4"
    block, _ = by_period(sheet(*lines))
    assert (block.names, block.labels[-1], block.values[-1, 0]) == (["Capital"], "2023 Q2", 4)


@pytest.mark.parametrize("months", [6, 20, 40])
def test_ten_firms_of_like_size_are_no_quotes_of_one(months):
    days = np.datetime64("2020-02") + np.arange(months)
    for seed in range(40):
        draw = np.random.default_rng(seed).normal
        moves = draw(0, 0.04, (months, 1)) + draw(0, 0.02, (months, 10))
        values = np.round(4000 * np.exp(moves.cumsum(axis=0) + draw(0, 0.1, 10)))
        rows = ("|".join(map(str, [day, *own])) for day, own in zip(days, values.tolist(), strict=True))
        assert "quotes" not in reports("|".join(["Date", *(f"Firm {at}" for at in "ABCDEFGHIJ")]), *rows)[1]


def test_a_close_beside_open_high_and_low_among_many_other_columns():
    header = "Date|Open|High|Low|Close|ltp|vwap|52W H|52W L|Trades|Deliverable"
    grid = sheet(header, "2023-12-28|5|8|4|6|6.1|6.2|9|3|70|50", "2023-12-29|6|9|5|7|7.1|6.9|9|3|90|40")
    assert read_series(grid, "index").values.tolist() == [[6], [7]]


def test_a_column_of_cash_alone_leaves_the_assumed_lgd_in_force():
    banks = sheet("bank|total_deposits|insured_deposits|cash", "North|900|500|40", "South|700|400|30")
    plain = [line[:3] for line in banks]
    assert udfs.DIF_LOSS(banks, "assumed_lgd=0.2") == udfs.DIF_LOSS(plain, "assumed_lgd=0.2")
    assert udfs.FINSTAB_CHECK("DIF_LOSS", banks, "assumed_lgd=0.2") == "OK"
    assert "assumed_lgd" in udfs.FINSTAB_CHECK("DIF_LOSS", banks)
