"""A table with one row for each bank never counts a bank twice."""

import datetime as dt

import pytest

from finstab_xl import udfs
from finstab_xl.cells.roles import gathering_roles
from finstab_xl.errors import BadValue
from finstab_xl.measures.fund.banks import read_banks
from finstab_xl.measures.systemic.scores import INDICATORS
from finstab_xl.notices import gathering

NAMES = ["Reed", "Ash", "Elm", "Oak"]
DEPOSITS = ["total_deposits", "insured_deposits"]


def table(**columns):
    rows = zip(*columns.values(), strict=True)
    return [[*columns, *DEPOSITS], *([*row, 900.0 - 37 * at, 500.0 - 21 * at] for at, row in enumerate(rows))]


def twice(one, other):
    return [one] * 4 + [other] * 4


def refusal(rows):
    with pytest.raises(BadValue) as caught:
        read_banks(rows)
    return caught.value.cause


def findings(rows):
    with gathering() as found:
        assert len(read_banks(rows)) == len(rows) - 1
    return [own.cause for own in found]


DATES = [
    ("REPDTE", 20231231.0, 20230930.0, "20230930"),
    ("Stichtag", "31.12.2023", "30.09.2023", "30.09.2023"),
    ("Fecha de corte", 45291.0, 45199.0, "2023-09-30"),
    ("Trimestre", "T4 2023", "T3 2023", "T3 2023"),
    ("Quarter", "Q4", "Q3", "Q3"),
    ("Quarter", 4.0, 3.0, "4, 3"),
    ("Année", 2023.0, 2022.0, "2022"),
    ("Vuosi", 2023.0, 2022.0, "2022"),
    ("FY", "2023/24", "2022/23", "2022/23"),
    ("报告期", 202312.0, 202309.0, "202309"),
    ("snapshot", dt.datetime(2023, 12, 29), dt.datetime(2023, 9, 29), "2023-09-29"),
    ("col7", 45291.0, 45199.0, "2023-09-30"),
    ("As of", "2023-12-15", "2023-11-15", "2023-11-15"),
    ("yq", 20234.0, 20233.0, "20233"),
    ("Tilikausi", "FY23", "FY22", "FY22"),
    ("Closing date", "2023-12-31", "2023-09-30", "2023-09-30"),
    ("Last update", "2024-02-14", "2023-11-12", "2023-11-12"),
]
IDENTITIES = {
    "names": {"bank": NAMES * 2},
    "rows numbered": {"id": list(range(1, 9)), "bank": NAMES * 2},
    "a certificate beside the row's id": {
        "ID": list("abcdefgh"),
        "CERT": [7, 8, 9, 10] * 2,
        "name": NAMES * 2,
    },
    "renamed": {"CERT": [7, 8, 9, 10] * 2, "name": [*NAMES, *(f"New {name}" for name in NAMES)]},
    "a certificate alone": {"cert": [7, 8, 9, 10] * 2},
    "an id alone": {"id": [7, 8, 9, 10] * 2},
    "names under an unknown heading": {"Banco": NAMES * 2},
}


@pytest.mark.parametrize("identity", IDENTITIES)
@pytest.mark.parametrize(("heading", "late", "early", "shown"), DATES)
def test_banks_at_two_dates_are_refused(identity, heading, late, early, shown):
    cause = refusal(table(**IDENTITIES[identity], **{heading: twice(late, early)}))
    assert f'"{heading}"' in cause
    assert shown in cause
    assert "such as id" not in cause


@pytest.mark.parametrize(("heading", "late", "early", "shown"), [DATES[at] for at in (0, 3, 6, 7, 11, 14)])
def test_rows_without_names_at_two_dates_are_refused(heading, late, early, shown):
    assert shown in refusal(table(**{heading: twice(late, early)}))


@pytest.mark.parametrize(
    "form", ["{n}_{y}1231", "{n}-{y}Q4", "{y}-12-31/{n}", "{n}{y}1231", "{n}-{y}", "{n} Dec-{y}"]
)
@pytest.mark.parametrize("named", [True, False])
def test_a_date_inside_the_identifier(form, named):
    ids = [form.format(n=number, y=year) for year in (2023, 2022) for number in range(701, 705)]
    assert ids[4] in refusal(table(id=ids, **({"bank": NAMES * 2} if named else {})))


@pytest.mark.parametrize("tags", [("2023Q4", "2023Q3"), ("(2023)", "(2022)"), ("(consolidated)", "(solo)")])
def test_a_date_or_a_basis_inside_the_name(tags):
    assert f"Reed {tags[1]}" in refusal(table(bank=[f"{name} {tag}" for tag in tags for name in NAMES]))


@pytest.mark.parametrize("identity", IDENTITIES)
@pytest.mark.parametrize(
    ("heading", "one", "other"),
    [
        ("Level", "Consolidated", "Solo"),
        ("Scenario", "A1", "B2"),
        ("Ccy", "EUR", "USD"),
        ("Ebene", "Konzern", "Haus"),
    ],
)
def test_banks_twice_under_another_column(identity, heading, one, other):
    cause = refusal(table(**IDENTITIES[identity], **{heading: twice(one, other)}))
    assert f'"{heading}"' in cause
    assert other in cause
    assert "such as id" not in cause


def test_one_bank_alone_at_a_second_date():
    dates = ["2023Q4"] * 4 + ["2023Q3"]
    assert "Ash at more than one" in refusal(table(bank=[*NAMES, "Ash"], period=dates))
    (said,) = findings(table(id=[1, 2, 3, 4, 5], bank=[*NAMES, "Ash"], period=dates))
    assert "Ash is at 2023Q3" in said


def test_a_plain_repeat_still_asks_for_an_identifier():
    assert "such as id" in refusal(table(bank=[*NAMES, "Ash"]))


def test_one_certificate_under_two_names_is_named():
    (said,) = findings(table(cert=[1, 2, 3, 2], bank=NAMES))
    assert "cert 2 again" in said


@pytest.mark.parametrize(("heading", "usual", "late", "shown"), [*DATES[:5], DATES[6], *DATES[8:13]])
def test_a_late_reporter_is_counted_and_named(heading, usual, late, shown):
    (said,) = findings(table(bank=NAMES, **{heading: [usual, usual, late, usual]}))
    assert f"Elm is at {shown}" in said


@pytest.mark.parametrize(
    "columns",
    [
        {"REPDTE": [20231231.0] * 4},
        {"date": ["2023-12-31", 45291.0, 20231231.0, "2023Q4"]},
        {"failed": ["2023-03-31", "2023-03-31", "2023-03-31", "2023-04-30"]},
        {"Date established": ["1990-01-01", "1990-01-01", "1990-01-01", "2001-01-01"]},
        {"Last update": ["2024-01-31", "2024-01-31", "2024-01-31", "2024-02-29"]},
        {"date": ["2008-09-25", "2009-05-21", "2010-04-30", "2023-03-10"]},
        {"year": [1984.0, 1991.0, 2008.0, 2023.0]},
        {"staff": [2001.0, 2001.0, 2001.0, 1999.0]},
        {"loans": [45291.0, 45199.0, 30012.0, 52002.0]},
        {"basis": ["solo", "consolidated", "solo", "consolidated"]},
        {"id": ["B-2001", "B-2002", "C-2001", "C-2002"]},
        {"cert": [0.0, 0.0, 5.0, 6.0]},
        {"holding_id": [5.0, 5.0, 6.0, 6.0], "code": ["US1", "US1", "GB2", "GB2"]},
    ],
)
def test_other_columns_are_quiet(columns):
    assert findings(table(bank=NAMES, **columns)) == []


def test_namesakes_are_different_banks():
    namesakes = {"bank": NAMES * 2, "id": list(range(8))}
    assert findings(table(**namesakes, state=twice("TX", "OK"), founded=twice(1990.0, 2001.0))) == []
    (said,) = findings(table(bank=NAMES * 2, cert=list(range(1, 9)), date=twice("2023Q4", "2023Q3")))
    assert "Reed is at 2023Q3" in said


def test_each_column_is_given_its_role():
    with gathering_roles() as told:
        read_banks(table(cert=[1, 2, 3, 4], name=NAMES, REPDTE=[20231231.0] * 4, ccy=["EUR"] * 4, city=NAMES))
    assert [own.role for own in told["banks"]] == ["id", "bank", "period", "unit", "not used", *DEPOSITS]


def test_loans_and_bands_at_two_dates():
    banks = [["bank", "capital"], ["Reed", 10], ["Ash", 4], ["Elm", 3]]
    loans = [["Reed", "Ash", 2], ["Ash", "Elm", 1], ["Elm", "Reed", 2.5]]
    rows = [
        [*loan[:2], loan[2] + at, day]
        for at, day in enumerate(("2023-12-31", "2023-09-30"))
        for loan in loans
    ]
    header = ["lender", "borrower", "amount"]
    said = udfs.FINSTAB_CHECK("INTERBANK_CONTAGION", banks, [[*header, "Stichtag"], *rows])
    assert said.startswith("Error")
    assert '"Stichtag" (2023-12-31, 2023-09-30)' in said
    assert udfs.FINSTAB_CHECK("INTERBANK_CONTAGION", banks, [[*header, "Maturity"], *rows]) == "OK"
    bands = [[year, edge, 10, 5 * edge] for year in (2023, 2022) for edge in (100, 150)]
    said = udfs.FINSTAB_CHECK("DIF_COVERAGE", [["Jahr", "up_to", "depositors", "amount"], *bands], 100)
    assert '"Jahr" (2023, 2022)' in said


def test_a_table_that_was_pasted_twice_and_numbered():
    (said,) = findings(table(id=list(range(1, 9)), bank=NAMES * 2))
    assert "every name more than once" in said


def test_dated_reports_on_two_bases():
    reports = zip(NAMES * 2, twice("consolidated", "solo"), strict=True)
    rows = [[at, name, basis, "2023-12-31", *[10.0 + at] * 6] for at, (name, basis) in enumerate(reports, 1)]
    said = udfs.FINSTAB_CHECK(
        "DSIB_BANKS", [["id", "bank", "Level", "date", *INDICATORS], *rows], "2023-12-31"
    )
    assert said.startswith("Error")
    assert '"Level" (consolidated, solo)' in said
