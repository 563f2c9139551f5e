"""Formulas that depend on the order or spacing of periods read their labels, or say what they assume."""

import datetime as dt

import numpy as np
import pytest
from support.book_run import BookRun

from finstab_xl import udfs
from finstab_xl.books.stability_index import BOOK

LIST = [["indicator", "sign", "weight"], ["capital", 1, 1], ["npl", -1, 1]]
YEARS = range(1976, 2024)
QUARTERS = [(year, part) for year in range(2008, 2020) for part in (1, 2, 3, 4)]
ENGLISH = [f"{year}Q{part}" for year, part in QUARTERS]
FISCAL = [f"{year - 1}/{year % 100:02}" for year in YEARS]
UNREAD = [f"Saison {'ABCD'[part - 1]} {year}" for year, part in QUARTERS]
WALKS = 50 + np.random.default_rng(3).normal(size=(48, 2)).cumsum(axis=0)


def ratio(labels, way=1):
    return [
        ["when", "ratio"],
        *[[own, row[0]] for own, row in zip(labels, WALKS.tolist(), strict=False)][::way],
    ]


def data(labels, way=1):
    rows = [[own, *row] for own, row in zip(labels, WALKS.tolist(), strict=False)]
    return [["when", "capital", "npl"], *rows[::way]]


def changes(labels, column):
    return [["when", "change"], *map(list, zip(labels[1:], np.diff(WALKS[:, column]).tolist(), strict=True))]


def last_gap(count, smoothing):
    second, ratios = np.diff(np.eye(count), 2, axis=0), WALKS[:count, 0]
    return ratios[-1] - np.linalg.solve(np.eye(count) + smoothing * second.T @ second, ratios)[-1]


FISCAL_YEARS = [
    FISCAL,
    [f"{year - 1}-{year % 100:02}" for year in YEARS],
    [f"{year - 1}/{year}" for year in YEARS],
    [f"FY{year % 100:02}" for year in YEARS],
    [f"FY {year - 1}-{year % 100:02}" for year in YEARS],
    [f"{year - 1}-{year % 100:02}" for year in range(2001, 2013)],
]
OTHER_QUARTERS = [
    [f"{year}-T{part}" for year, part in QUARTERS],
    [f"{part}T{year % 100:02}" for year, part in QUARTERS],
    [f"{['I', 'II', 'III', 'IV'][part - 1]}/{year}" for year, part in QUARTERS],
    [f"{['mars', 'juin', 'sept.', 'déc.'][part - 1]} {year}" for year, part in QUARTERS],
    [f"Q{part} FY{year % 100:02}" for year, part in QUARTERS],
    [f"{year - 1}/{year % 100:02} Q{part}" for year, part in QUARTERS],
    [year + part / 10 for year, part in QUARTERS],
    [10.0 * year + part for year, part in QUARTERS],
]


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("labels", FISCAL_YEARS)
def test_fiscal_years_get_the_yearly_lambda_and_keep_their_labels(labels, way):
    header, latest, *_ = udfs.CREDIT_GAP(ratio(labels, way), "output=table")
    assert latest[0] == labels[-1]
    assert latest[header.index("gap")] == pytest.approx(last_gap(len(labels), 1562.5))


@pytest.mark.parametrize("labels", OTHER_QUARTERS)
def test_other_quarters_newest_first(labels):
    assert udfs.CREDIT_GAP(ratio(labels, -1))[1][1] == pytest.approx(last_gap(48, 400_000))
    rows = [["period", "capital", "npl"], *data(labels, -1)[1:]]
    header, latest, *_ = udfs.STABILITY_INDEX(rows, LIST)
    usual = udfs.STABILITY_INDEX(data(ENGLISH), LIST)[1]
    assert latest[header.index("index")] == pytest.approx(usual[header.index("index")])
    assert udfs.FINSTAB_CHECK("STABILITY_INDEX", rows, LIST) == "OK"
    assert "newest period first" in udfs.FINSTAB_CHECK("CBM_INDEX", rows, "level")


def test_a_skipped_fiscal_year_is_named():
    rows = ratio(FISCAL)
    del rows[30]
    assert "no figure for 2004/05" in udfs.FINSTAB_CHECK("CREDIT_GAP", rows)


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("CREDIT_GAP", lambda own: [ratio(own)]),
        ("STABILITY_INDEX", lambda own: [data(own), LIST]),
        ("CBM_INDEX", lambda own: [data(own), "level"]),
        ("BSSI_ZSCORE", lambda own: [data(own), None, None, None, None, "base_periods=12"]),
        ("GROWTH_AT_RISK", lambda own: [changes(own, 0), changes(own, 1), 0.5]),
    ],
)
def test_unread_labels_are_named_where_order_matters(name, arguments):
    said = udfs.FINSTAB_CHECK(name, *arguments(UNREAD))
    assert 'row 2, column 1: found "Saison ' in said and "taken to run oldest first" in said
    for plain in (
        [f"t{at}" for at in range(48)],
        [chr(65 + at // 9) + chr(97 + at % 9) * 4 for at in range(48)],
    ):
        assert "column 1" not in udfs.FINSTAB_CHECK(name, *arguments(plain))


def test_unread_labels_do_no_harm_to_plain_z_scores():
    assert udfs.FINSTAB_CHECK("BSSI_ZSCORE", data(UNREAD)) == "OK"


@pytest.mark.parametrize(
    "labels", [UNREAD, [1370.0 + at for at in range(48)], [f"Year {at + 1}" for at in range(48)]]
)
def test_the_credit_gap_says_when_it_assumes_quarters(labels):
    rows = [["year", "ratio"], *ratio(labels)[1:]]
    assert "the rows count as quarters" in udfs.FINSTAB_CHECK("CREDIT_GAP", rows)
    assert "as quarters" not in udfs.FINSTAB_CHECK("CREDIT_GAP", rows, "lambda=100; min_periods=5")


@pytest.mark.parametrize("at", [0, 9, 47])
@pytest.mark.parametrize(
    ("labels", "slip"),
    [
        (ENGLISH, "2023Q5"),
        (ENGLISH, "2O21Q1"),
        (FISCAL, "1985/87"),
        (OTHER_QUARTERS[2], "V/2011"),
        ([f"28/{3 * part:02}/{year}" for year, part in QUARTERS], "31/02/2020"),
        ([f"01/{3 * part:02}/{year}" for year, part in QUARTERS], "31/02/2020"),
        ([dt.date(year, 3 * part, 28) for year, part in QUARTERS], "31/02/2020"),
        ([float(year) for year in YEARS], "2O11"),
    ],
)
def test_one_mistyped_label_is_named_with_its_cell(labels, slip, at):
    labels = [*labels[:at], slip, *labels[at + 1 :]]
    for name, arguments in (
        ("STABILITY_INDEX", [data(labels, -1), LIST]),
        ("CREDIT_GAP", [ratio(labels, -1)]),
    ):
        assert f'row {49 - at}, column 1: found "{slip}"' in udfs.FINSTAB_CHECK(name, *arguments)


@pytest.mark.parametrize(
    ("day", "last"), [("2020-03-31", "2019/20"), ("2020-03-30", "2018/19"), ("2020-12-31", "2019/20")]
)
def test_a_day_among_fiscal_years_draws_the_assumption(day, last):
    assert udfs.CREDIT_GAP(ratio(FISCAL), f"output=table; to={day}")[1][0] == last
    assert udfs.STABILITY_INDEX(data(FISCAL), LIST, None, f"to={day}")[1][0] == last
    for name, arguments in (("CREDIT_GAP", [ratio(FISCAL)]), ("STABILITY_INDEX", [data(FISCAL), LIST, None])):
        assert "taken to end on 31 March" in udfs.FINSTAB_CHECK(name, *arguments, f"to={day}")
        assert "fiscal year ends" not in udfs.FINSTAB_CHECK(name, *arguments, "to=2025-12-31")


def test_the_workbook_runs_on_fiscal_years():
    crises = [["Start", "End"], ["1990/91", "1991/92"], ["2008/09", "2009/10"]]
    cells = {"data": data(FISCAL, -1), "indicators": LIST, "credit": ratio(FISCAL), "crises": crises}
    ran = BookRun(BOOK, **cells, growth=changes(FISCAL, 1), data_date=dt.date(2020, 6, 30))
    assert {"Credit gap", "Does it warn", "Growth at risk"} <= set(ran.tabs)
    assert ran.report.summary["period"] == "2019/20"


def test_fiscal_years_across_are_all_read():
    across = list(map(list, zip(*data(FISCAL), strict=True)))
    assert udfs.STABILITY_INDEX(across, LIST) == udfs.STABILITY_INDEX(data(FISCAL), LIST)


def test_crises_among_fiscal_years():
    fiscal, plain = (
        [["start", "end"], ["1990/91", "1991/92"], ["2008/09", "2009/10"]],
        [["start", "end"], [1991, 1992], [2009, 2010]],
    )
    assert udfs.SIGNAL_COMPARE(ratio(FISCAL), fiscal) == udfs.SIGNAL_COMPARE(ratio(list(YEARS)), plain)
    assert "fiscal year ends" not in udfs.FINSTAB_CHECK("SIGNAL_COMPARE", ratio(FISCAL), fiscal)
    assert "fiscal year ends" in udfs.FINSTAB_CHECK("SIGNAL_COMPARE", ratio(FISCAL), plain)


def test_fiscal_periods_are_not_set_beside_the_calendars():
    said = udfs.FINSTAB_CHECK("GROWTH_AT_RISK", changes(OTHER_QUARTERS[4], 0), changes(ENGLISH, 1))
    assert said.startswith("Error: growth: found fiscal periods, whose last days are not known")


def test_the_crises_of_several_countries_are_refused():
    crises = [["Country", "start", "end"], ["Aland", 1991, 1992], ["Borland", 2009, 2010]]
    said = udfs.FINSTAB_CHECK("SIGNAL_COMPARE", ratio(list(YEARS)), crises)
    assert 'found 2 countries under "Country" (Aland, Borland)' in said
    crises[2][0] = "Aland"
    assert udfs.SIGNAL_COMPARE(ratio(list(YEARS)), crises)[1][-2] == 2


def test_a_period_in_the_wrong_year_is_named_among_periods_newest_first():
    labels = [*ENGLISH[:20], "2031Q1", *ENGLISH[21:]]
    assert 'after "2031Q1"' in udfs.FINSTAB_CHECK("STABILITY_INDEX", data(labels, -1), LIST)


def test_prices_by_fiscal_quarters_must_run_oldest_first():
    assert "Q3 FY19" not in udfs.FINSTAB_CHECK("EQUITY_RETURNS", ratio(OTHER_QUARTERS[4]))
    assert '"Q3 FY19" after "Q4 FY19"' in udfs.FINSTAB_CHECK("EQUITY_RETURNS", ratio(OTHER_QUARTERS[4], -1))


def test_a_mistyped_label_is_named_once():
    labels = [*ENGLISH[:9], "2010Q5", *ENGLISH[10:]]
    assert udfs.FINSTAB_CHECK("STABILITY_INDEX", data(labels, -1), LIST).count("2010Q5") == 1
