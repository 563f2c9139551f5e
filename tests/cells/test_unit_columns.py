"""Columns that state a currency or a scale, and the currencies that headings name."""

import pytest

from finstab_xl import udfs
from finstab_xl.cells.currencies import distinct_currencies
from finstab_xl.cells.tables import read_table
from finstab_xl.cells.units import StatedUnit, Unit, in_brackets, split_unit, unit_of
from finstab_xl.measures.systemic.scores import INDICATORS

NAMES = ["Reed", "Ash", "Elm"]
check = udfs.FINSTAB_CHECK


def beside(rows, columns):
    extra = [list(columns), *zip(*columns.values(), strict=True)] if columns else [()] * len(rows)
    return [[*row, *more] for row, more in zip(rows, extra, strict=True)]


def deposits(columns, unit=""):
    rows = [[name, 900 - 200 * at, 500 - 100 * at, 0.3] for at, name in enumerate(NAMES)]
    return beside([["bank", f"total_deposits{unit}", f"insured_deposits{unit}", "lgd"], *rows], columns)


def fund(columns, unit=""):
    return check("DIF_FUND_PATH", deposits(columns, unit), 20, 0.02, 0.002)


def network(of_banks, of_loans, capital="capital", amount="amount"):
    banks = beside([["bank", capital], ["Reed", 10], ["Ash", 4], ["Elm", 3]], of_banks)
    loans = [["lender", "borrower", amount], ["Reed", "Ash", 2], ["Ash", "Elm", 1], ["Elm", "Reed", 2.5]]
    return check("INTERBANK_CONTAGION", banks, beside(loans, of_loans))


@pytest.mark.parametrize(
    ("heading", "usual", "odd"),
    [
        ("currency", "EUR", "SEK"),
        ("Währung", "Euro", "Schwedische Krone"),
        ("Moneda", "PEN", "COP"),
        ("币种", "CNY", "JPY"),
        ("Reporting currency", "US$", "HK$"),
        ("CurrencyCode", 978.0, 752.0),
        ("Pénznem", "huf", "eur"),
        ("Valuutta", "EUR", "NOK"),
        ("", "€", "£"),
        ("Unit", "EUR m", "EUR bn"),
        ("Unit", "EUR m", "EUR"),
        ("Einheit", "TEUR", "Mio. EUR"),
        ("Scale", 1000.0, 1000000.0),
        ("Scale", "M", "K"),
        ("Units", "thousands", "units"),
        ("单位", "亿元", "万元"),
        ("Currency of the accounts", "EUR", "Other"),
        ("UNIT_MULT", 6.0, 3.0),
        ("Figures in", "millions", "thousands"),
        ("Unidad", "millones", "miles de millones"),
    ],
)
def test_a_unit_that_varies_is_refused(heading, usual, odd):
    said = fund({heading: [usual, odd, usual]})
    assert said.startswith("Error: banks, row 3, column 5")
    assert f"{odd:.15g} for Ash" in said if isinstance(odd, float) else f"{odd} for Ash" in said
    assert fund({heading: [usual] * 3}) == "OK"


@pytest.mark.parametrize(
    "columns",
    [
        {"currency": ["EUR", "€", "euro"]},
        {"currency": ["EUR", None, "EUR"]},
        {"currency": ["CAD", "$", "C$"]},
        {"Currency": [120.0, 45.0, 36.0]},
        {"Currency risk": ["High", "Low", "Low"]},
        {"Unit": ["Retail", "Corporate", "Retail"]},
        {"Unit": [1.0, 2.0, 3.0]},
        {"Scale": ["Large", "Small", "Small"]},
        {"Size": ["M", "B", "K"]},
        {"State": ["MN", "TN", "MN"]},
        {"Listed": ["N", "Y", "N"]},
        {"ticker": ["NOK", "SEK", "ALL"]},
        {"country": ["SWE", "CHE", "MKD"]},
        {"Reporting currency": ["EUR"] * 3, "Home currency": ["EUR", "SEK", "DKK"]},
    ],
)
def test_other_columns_are_quiet(columns):
    assert fund(columns) == "OK"


def test_a_column_is_compared_with_the_headings():
    assert '"SEK" in the column "ccy", and amounts in "EUR m"' in fund({"ccy": ["SEK"] * 3}, " (EUR m)")
    assert '"thousands" in the column "unit"' in fund({"unit": ["thousands"] * 3}, " (EUR m)")
    assert fund({"ccy": ["EUR"] * 3}, " (EUR m)") == "OK"
    assert fund({"ccy": ["CAD"] * 3}, " ($m)") == "OK"
    assert fund({"scale": ["millions"] * 3}, " (EUR)") == "OK"


def test_amounts_that_are_headed_as_converted_get_a_warning():
    assert fund({"ccy": ["EUR", "SEK", "EUR"]}, " (EUR m)").startswith(
        "Warning: banks, row 3, column 5: found SEK"
    )
    assert fund({"Home currency": ["EUR", "SEK", "EUR"]}, " (EUR m)") == "OK"


def test_banks_are_compared_with_their_loans():
    euros, dollars, millions = {"ccy": ["EUR"] * 3}, {"Devise": ["USD"] * 3}, {"unit": ["million"] * 3}
    assert 'in "USD", and in "EUR" in banks' in network(euros, dollars)
    assert 'in "USD m", and in "EUR" in banks' in network(euros, {}, amount="amount (USD m)")
    assert 'in "EUR bn", and in "EUR million"' in network(euros | millions, {}, amount="amount (EUR bn)")
    assert "USD for Ash" in network({}, {"ccy": ["EUR", "USD", "EUR"]})
    assert network(euros, {}, amount="amount (EUR m)") == "OK"
    assert network(euros | millions, {"unit": ["MEUR"] * 3}) == "OK"
    assert network({}, {}, "capital (CAD m)", "amount ($m)").startswith("Warning")
    assert network({}, {}, "capital (CAD m)", "amount (US$ m)").startswith("Error")


def test_bands_are_compared_with_the_limit():
    bands = [["up_to", "depositors", "amount"], [100, 10, 500], [200, 10, 1500]]
    assert "SEK for" in check("DIF_COVERAGE", beside(bands, {"ccy": ["EUR", "SEK"]}), 100)
    in_euros = beside(bands, {"ccy": ["EUR", "EUR"]})
    assert 'in "USD", and in "EUR"' in check("DIF_COVERAGE", in_euros, [["Limit (USD)"], [100]])
    assert check("DIF_COVERAGE", in_euros, [["Limit (EUR)"], [100]]) == "OK"


def test_premiums_are_compared_with_the_banks():
    premiums = beside([["bank", "premium"], *([name, 1] for name in NAMES)], {"ccy": ["USD"] * 3})
    assert 'in "USD", and in "EUR"' in check(
        "DIF_FUND_PATH", deposits({"ccy": ["EUR"] * 3}), 20, 0.02, premiums
    )


def test_scores_need_one_currency_at_each_date():
    rows = [["bank", *INDICATORS], *([name, *[10.0 + at] * 6] for at, name in enumerate(NAMES))]
    assert "SEK for Elm" in check("DSIB_SCORE", beside(rows, {"ccy": ["EUR", "EUR", "SEK"]}))
    totals = [["indicator", "total (USD m)"], *([name, 100] for name in INDICATORS)]
    assert 'and in "EUR"' in check("DSIB_SCORE", beside(rows, {"ccy": ["EUR"] * 3}), None, None, totals)
    dated = beside([*rows, *rows[1:]], {"date": ["2022-12-31"] * 3 + ["2023-12-31"] * 3})
    dates = [["2022-12-31"], ["2023-12-31"]]
    assert check("DSIB_BANKS", beside(dated, {"ccy": ["HRK"] * 3 + ["EUR"] * 3}), dates) == "OK"
    assert "HRK for Reed" in check("DSIB_BANKS", beside(dated, {"ccy": ["HRK"] * 4 + ["EUR"] * 2}), dates)


def test_a_change_of_currency_between_two_cases_is_named():
    new, old = (deposits({"ccy": [code] * 3}) for code in ("EUR", "HRK"))
    assert 'earlier ones in "HRK"' in check("DIF_CHANGE", new, 0.02, 0.3, old, 0.02, 0.3, "draws=2000")


def test_rows_may_differ_where_only_their_own_amounts_meet():
    table = read_table(
        deposits({"ccy": ["EUR", "SEK", "EUR"]}, " (m)"), "banks", ["total_deposits"], key="bank"
    )
    assert table.same_unit("total_deposits", across_rows=False) == ["m"]


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("HK$ m", Unit("HKD", 6)),
        ("R$ milhões", Unit("BRL", 6)),
        ("millions of Canadian dollars", Unit("CAD", 6)),
        ("RMB bn", Unit("CNY", 9)),
        ("billion yen", Unit("JPY", 9)),
        ("Egyptian pounds", Unit("EGP", 0)),
        ("TEUR", Unit("EUR", 3)),
        ("MSEK", Unit("SEK", 6)),
        ("TRY m", Unit("TRY", 6)),
        ("млрд руб", Unit("RUB", 9)),
        ("DEC 2014", Unit()),
    ],
)
def test_a_heading_names_its_currency(text, unit):
    assert unit_of(f"Deposits ({text})") == unit


def test_a_shared_sign_fits_each_of_its_currencies():
    yen, yuan, sign = (unit_of(f"({text} bn)") for text in ("JPY", "CNY", "¥"))
    assert yen.contradicts(yuan)
    assert not sign.contradicts(yen)
    assert not sign.contradicts(yuan)
    assert distinct_currencies(["¥", "JPY", None, "kr"]) == ["JPY", "kr"]


@pytest.mark.parametrize("currency", ["EUR", "TRY", "¥", "kr", "CFA", None])
@pytest.mark.parametrize("power", [None, 3, 9])
def test_a_stated_unit_reads_back_from_a_heading(currency, power):
    words = in_brackets(StatedUnit.meaning("as typed", Unit(currency, power)))
    assert unit_of(f"Alder ({words})") == Unit(currency, power)
    assert not words or split_unit(f"Alder ({words})") == ("Alder", words)
