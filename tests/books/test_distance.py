"""The workbook's figures and words, with no spreadsheet."""

import datetime as dt
import re
from pathlib import Path

import numpy as np
import pytest
from support.book_run import BookRun
from support.distance_book import DAYS, DEBT, FIRMS, HEADINGS, MARKET, RATE, column, ran, values

from finstab_xl import udfs
from finstab_xl.books.distance_to_default import BOOK
from finstab_xl.books.kit.draft import BookDraft
from finstab_xl.books.kit.example_data import data_table
from finstab_xl.books.kit.invented_market import dated_grid
from finstab_xl.cells.values import CellError
from finstab_xl.errors import FinstabError, Notice
from finstab_xl.files.read.input_file import read_file
from finstab_xl.jobs.importing.guess import likeliest
from finstab_xl.jobs.importing.plan import Download
from finstab_xl.measures.market.repeats import report_once
from finstab_xl.measures.merton.flags import FLAG_WORDS
from finstab_xl.models.merton.firms import Flag
from finstab_xl.notices import gathering

MARCH, JUNE = dt.date(2024, 3, 31), dt.date(2024, 6, 30)
RISING = [*DEBT, [MARCH, 990.0, 850.0, 260.0, 150.0]]
LONG = [DEBT[0], *([row[0], 400.0, 100.0, 50.0, 20.0] for row in RISING[1:])]


def formula(cells=None, date=JUNE, options="", prices=None, debt=DEBT):
    return udfs.MERTON_FIRMS(
        "", cells or values(), debt, RATE, date, LONG, f"min_returns=60; {options}", prices
    )


def distances(run):
    return column(run["second_date_firms"], "dd")


@pytest.fixture(scope="module")
def plain():
    return ran()


def test_pages_show_names_and_the_formulas_figures(plain):
    expected = formula()
    assert distances(plain) == pytest.approx(column(expected, "dd"))
    dd, assets, put = (list(column(expected, name).values()) for name in ("dd", "assets", "put"))
    assert plain.value("system_dd") == pytest.approx(np.average(dd, weights=assets))
    assert plain.value("system_loss") == pytest.approx(sum(put))
    names = [FIRMS[1 + at][1] for at in np.argsort(dd)]
    assert plain.chart("Summary", "nearest to default")[0] == names
    assert list(column(plain["firms_by_distance"], "Assets")) == names
    assert plain["history_table_5"][0][1:] == [row[1] for row in FIRMS[1:]]
    assert not plain.report.warnings and not re.search(r"\w_\w", plain.text("Summary"))


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *{"window": 120, "barrier": "half_long_term", "between_reports": "carry", "method": "mle"}.items(),
        *{"reporting_lag": 100, "horizon": 2, "periods_per_year": 300, "drift": "fitted"}.items(),
        *{"window_debt": "latest", "skip_days": "N:2024-05-15"}.items(),
    ],
)
def test_each_setting_reaches_the_fit(name, value):
    expected = column(formula(options=f"{name}={value}", debt=RISING), "dd")
    assert expected != pytest.approx(column(formula(debt=RISING), "dd"))
    run = ran(liabilities=RISING, long_term=LONG, **{name: value})
    assert distances(run) == pytest.approx(expected)
    live = run["merton_by_firm"]
    assert column(live, "MERTON_DD") == pytest.approx(column(live, "The run's distance"), abs=1e-7)


def test_the_rules_for_data_decide_who_has_a_result():
    late, paused = values(), values("S", "2024-06-14", np.nan)
    for row in late[1:-50]:
        row[2] = None
    for cells, setting, flag in (
        (late, {"min_returns": 30}, "short history"),
        (paused, {"max_stale": 5}, "suspended"),
    ):
        flags = [
            column(ran(market_values=cells, **own)["second_date_firms"], "flag")["S"] for own in ({}, setting)
        ]
        assert flags.count(flag) == 1
    with pytest.raises(
        FinstabError, match=r"Liabilities!.*no firm has a result.*no recent report.*add one, or raise"
    ):
        ran(max_report_age=100)


def test_a_report_without_its_long_term_part_is_named():
    run = ran(liabilities=RISING, long_term=LONG[:-1], barrier="half_long_term")
    assert run.warned("found no long-term liabilities at 2024-03-31")


def test_the_live_sheet_says_why_the_naive_method_differs():
    run = ran(method="naive")
    returns = np.diff(np.log(MARKET.prices[-251:, 0]))
    assert column(run["merton_by_firm"], "Volatility")["North Bank"] == pytest.approx(
        returns.std(ddof=1) * 252**0.5, rel=0.02
    )
    assert "solves no equation" in run.text("Merton by firm")


def test_summary_has_one_baseline(plain):
    assert "Every change is since 31 March 2024, on today's data." in plain.text("Summary")
    then = column(udfs.MERTON_SYSTEM("", values(), DEBT, RATE, MARCH), "weighted_dd")["All"]
    loss = column(udfs.MERTON_SYSTEM("", values(), DEBT, RATE, MARCH), "expected_loss")["All"]
    assert f"The expected loss was {plain.context.money.text(loss)}." in plain.value("summary_change")
    assert f"from {then:.2f} in March." in plain.value("summary_answer")
    assert "since 31 January 2024," in ran(first_date=dt.date(2024, 1, 31)).text("Summary")
    assert "since 31 March 2024," in ran(after=plain).text("Summary")  # a repeat is no baseline

    first = ran(data_date=dt.date(2024, 2, 29), horizon=2)
    run = ran(after=first, first_date=dt.date(2024, 1, 31))
    text, (_, before, *causes, after) = run.text("Summary"), run["distance_change"]
    assert "since official run 1 (29 February 2024)" in text and "January" not in text
    assert "horizon, years from 2 to 1" in text and f"was {first.value('system_dd'):.2f}" in text
    for at, name in ((1, "system_dd"), (2, "system_loss")):
        assert (before[at], after[at]) == pytest.approx((first.value(name), run.value(name)))
    assert before[1] + sum(own[1] for own in causes) == pytest.approx(after[1], abs=0.01)
    assert "At 29 February 2024" in ran(after=first).text("Sectors")


def test_a_what_if_is_set_against_its_run_and_its_horizon(plain):
    run = ran(after=plain, horizon=2)
    text = run.text("Summary") + run.text("Change")
    assert f"against {plain.value('system_dd'):.2f} in run 1." in run.value("summary_answer")
    assert f"in two years; run 1 had {plain.value('system_pd'):.1%} in one year" in text
    assert "million higher" in text and "The distance is shorter for all 4 firms" in text
    assert not re.search(r"\b(rose|fell|down from|since|gone from)\b", text)


def test_a_distance_below_zero_is_not_called_a_default():
    """Volatile assets that still exceed the debt have a negative distance."""
    swings = np.where(np.arange(len(DAYS)) % 2, 1.15, 1)[:, None]
    run = ran(market_values=dated_grid(DAYS, HEADINGS, MARKET.prices * swings))
    dd, assets, debt = (column(run["second_date_firms"], name) for name in ("dd", "assets", "debt"))
    assert dd["W"] < 0 and assets["W"] > debt["W"]
    assert "Four firms have a chance of default over 50%" in run.text("Summary")
    assert f"has a distance to default of \N{MINUS SIGN}{-run.value('system_dd'):.2f}" in run.text("Summary")


def test_stress_states_its_shocks_and_explains_a_longer_distance():
    shocks = [["applies_to", "volatility", "rate"], ["S", 0.5, None], ["Industry", "10%", -0.015]]
    run = ran(market_values=values("S", "2024-05-02", 0.1), shocks=shocks)
    assert run.value("stress_scenario").startswith(
        "South Bank: asset volatility +50%. Industry: asset volatility +10% and the rate \N{MINUS SIGN}1.5 points."
    )
    _, before, after, *_ = next(row for row in run["stress_by_firm"] if row[0] == "South Bank")
    assert before < after < 0 and "For South Bank the shocks lengthen the distance" in run.text("Stress")
    assert run.context.money.text(run["stress_by_sector"][-1][-1]) in run.value("summary_stress")
    assert "lengthen" not in ran(shocks=shocks).text("Stress")


def test_a_long_sector_is_whole_in_titles_and_beside_bars():
    long = "Government-sponsored enterprises"
    firms = [[*row[:2], long if row[2] == "Banks" else row[2]] for row in FIRMS]
    run = ran(firms=firms, shocks=[["applies_to", "share_price"], ["All", -0.1]])
    assert not [name for name in ("Summary", "Stress", "Run history", "Charts") if "…" in run.text(name)]
    assert run.chart("Stress", long)[0][0] == "Government-sponsored\nenterprises"


def test_import_offers_share_prices_for_a_download_of_closes(tmp_path):
    lines = [
        f"{day},{firm},{price * (1 + at % 2)},{price}"
        for at, (day, prices) in enumerate(zip(DAYS, MARKET.prices.tolist(), strict=True))
        for firm, price in zip(HEADINGS, prices, strict=True)
    ]
    path = tmp_path / "download.csv"
    path.write_text("\n".join(["date,ticker,open,close", *lines]))
    download = Download(path.name, *read_file(path).table())
    assert likeliest(download, BOOK.tables).name == "share_prices"


def test_amounts_in_two_units_are_not_compared():
    run = ran(after=ran(data_date=MARCH, unit="billion"))
    assert "two units" in run.text("Summary") and run["distance_change"][1][2] is None


def test_summary_names_who_failed_left_and_joined():
    first = ran(data_date=MARCH, firms=FIRMS[:4])
    assert first.warned("the totals leave out W of Market values")
    run = ran(after=first, firms=[*FIRMS[:3], FIRMS[4]], market_values=values("S", "2024-05-02", 0))
    assert run.value("summary_firms").startswith(
        "South Bank has failed, and is not counted. E has left the data. West Mill has joined."
    )
    assert run.warned("no result for South Bank: the market value has fallen to 0")


def test_a_doubtful_fit_that_drives_a_total_is_given_without_it(plain):
    crashed = values("S", "2024-05-02", 0.002)
    run, found = ran(market_values=crashed), formula(crashed)
    dd, assets, put = (np.array(list(column(found, name).values())) for name in ("dd", "assets", "put"))
    rest, text = [0, 2, 3], run.value("summary_doubt").replace("\N{NO-BREAK SPACE}", " ")
    assert text.startswith(
        f"South Bank makes {put[1] / put.sum():.2%} of the expected loss, on a doubtful fit"
    )
    loss = run.context.money.text(put[rest].sum()).replace("\N{NO-BREAK SPACE}", " ")
    assert text.endswith(f"is {loss}, and the distance {np.average(dd[rest], weights=assets[rest]):.2f}.")
    assert "up from" in run.value("summary_answer") and "weaker firms now weigh less" in run.value(
        "summary_firms"
    )
    assert not {"summary_doubt", "summary_firms"} & set(plain.names)


def test_prices_serve_the_firms_and_the_days_that_they_cover():
    merged = values("N", "2024-02-01", 2)
    prices = dated_grid(
        DAYS, ["Market index", *HEADINGS[:3]], np.column_stack([MARKET.index, MARKET.prices[:, :3] / 7])
    )
    with_prices, without = column(formula(merged, prices=prices), "dd"), column(formula(merged), "dd")
    assert with_prices["N"] > without["N"] + 0.5
    run = ran(market_values=merged, share_prices=prices)
    assert distances(run) == pytest.approx(with_prices)
    assert "share prices (market values for one firm)" in run.text("Summary")
    assert run.warned("(share_prices): for West Mill, share prices are absent")

    late = ran(market_values=merged, share_prices=[prices[0], *prices[-251:]])
    assert distances(late) == pytest.approx(with_prices) and late.warned("market values give the volatility")
    assert [row[0] for row in late["history_chart_1"]] == [row[0] for row in run["history_chart_1"]]
    for short in (prices[:-40], [prices[0], *prices[-90:]]):
        run = ran(market_values=merged, share_prices=short)
        assert distances(run) == pytest.approx(without) and run.warned(
            "do not cover the window up to 2024-06-30"
        )


def test_month_ends_are_enough_beside_daily_prices():
    ends = [
        row
        for row, after in zip(values()[1:], [*DAYS[1:], JUNE.replace(month=7)], strict=True)
        if row[0].month != after.month
    ]
    assert distances(ran(market_values=[values()[0], *ends], share_prices=values())) == pytest.approx(
        column(formula(), "dd")
    )


ACCOUNTS = [
    [
        "firm",
        "date",
        "working_capital",
        "retained_earnings",
        "ebit",
        "equity",
        "total_liabilities",
        "total_assets",
        "sales",
    ],
    ["E", dt.date(2023, 12, 31), 200.0, 300.0, 120.0, 900.0, 600.0, 1000.0, 1100.0],
    ["East Mill", dt.date(2024, 5, 31), 100.0, 300.0, 120.0, 900.0, 600.0, 1000.0, 1100.0],
    ["E", dt.date(2024, 9, 30), 0.0, 0.0, 0.0, 900.0, 600.0, 1000.0, 1100.0],
    ["W", "second", None, 300.0, 120.0, 900.0, 600.0, 1000.0, 1100.0],
]


def test_altman_takes_each_dates_latest_accounts():
    run = ran(accounts=ACCOUNTS)
    score = 1.2 * 0.2 + 1.4 * 0.3 + 3.3 * 0.12 + 0.6 * 1.5 + 1.1
    assert run["altman_table"][1] == pytest.approx(["Industry", 1, *[score] * 3, 1, *[score - 0.12] * 3])
    assert run.warned("So the row has no score")[0].startswith("Accounts!C")
    other = ran(accounts=[row[:-1] for row in ACCOUNTS], altman_model="non_manufacturing")
    assert other["altman_table"][1][3] == pytest.approx(6.56 * 0.2 + 3.26 * 0.3 + 6.72 * 0.12 + 1.05 * 1.5)


def test_stress_and_ratings_follow_their_tables():
    shocks, exposures = (
        [["applies_to", "share_price"], ["East Mill", -0.8]],
        [["Lender", "E"], ["North Bank", 0.9]],
    )
    pds = column(formula(), "pd")
    bands = [["Rating", "From a PD of"], ["Sound", 0.0], ["Weak", max(pds.values()) * 0.999]]
    run = ran(shocks=shocks, exposures=exposures, ratings=bands)
    expected = udfs.MERTON_STRESS(formula(), [shocks[0], ["E", -0.8]], [exposures[0], ["N", 0.9]])
    found = {row[0]: row for row in run["stress_by_firm"]}
    assert found["North Bank"][3] == pytest.approx(column(expected, "dd_stressed")["N"])
    assert (
        found["North Bank"][-1] == pytest.approx(column(expected, "passed_loss")["N"])
        and found["North Bank"][-1] > 0
    )
    ratings = [own for (own,) in run["second_date_ratings"][1:]]
    assert ratings == ["Weak" if own == max(pds.values()) else "Sound" for own in pds.values()]


@pytest.mark.parametrize(
    ("name", "cells", "finding"),
    [
        ("ratings", [["rating", "from_pd"], ["A", 0.0], ["B", 0.2], ["C", 0.1]], "Ratings!B8"),
        ("shocks", [["applies_to", "share_price"], ["Mining", -0.1]], "Shocks!A6"),
        ("accounts", [ACCOUNTS[0], ["E", "third", *ACCOUNTS[1][2:]]], "Accounts!B"),
        ("share_prices", [["date", "X"], *([day, 1.0] for day in DAYS)], "Share prices!"),
        ("first_date", dt.date(2001, 1, 1), "(first_date): nothing is compared"),
        ("first_date", JUNE, "expected a date before"),
    ],
)
def test_a_fault_in_an_optional_part_spoils_no_other(plain, name, cells, finding):
    run = ran(**{name: cells})
    assert run.warned(finding) and run.value("system_dd") == plain.value("system_dd")


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"data_date": dt.date(2030, 1, 1)}, r"Inputs!B6 \(data_date\): found 2030-01-01.*change the date"),
        ({"data_date": dt.date(2020, 1, 1)}, r"\(data_date\).*which run from 2022-12-30"),
        ({"skip_days": "soon"}, r"\(skip_days\)"),
        ({"window": 30}, r"\(window\).*raise it"),
        ({"barrier": "half_long_term"}, r"\(barrier\).*give them, or set the barrier to total"),
        ({"liabilities": None}, "found no liabilities; press Import data"),
    ],
)
def test_a_refusal_names_the_cell_and_the_cure(cells, words):
    with pytest.raises(FinstabError, match=words):
        ran(**cells)


def test_a_lender_that_loses_all_its_assets_is_named():
    debt = [DEBT[0], *([row[0], 90_000.0, *row[2:]] for row in DEBT[1:])]
    shocks, exposures = [["applies_to", "liabilities"], ["N", 2.0]], [["Lender", "N"], ["W", 0.9]]
    run = ran(liabilities=debt, shocks=shocks, exposures=exposures)
    assert run.warned("exceed all the assets of West Mill") and "loses all its assets" in run.text("Stress")


def test_the_unit_may_come_from_a_title():
    titled = [["Market values (USD million)", *[None] * 4], *values()]
    assert ran(market_values=titled, currency=None, unit=None).context.money.unit == "USD million"


def test_a_bad_cell_spoils_only_its_firm():
    cells = values()
    cells[-10][2] = "tbc"
    run = ran(market_values=cells)
    assert run.value("firms_counted") == 3 and "South Bank has left the count (bad data)" in run.text(
        "Summary"
    )
    assert len(run.warned(f"Market values!C{len(cells) - 5} ")) == 1


@pytest.mark.parametrize(
    "cells",
    [
        {"firms": None},
        {"firms": FIRMS[:2]},
        {"firms": [FIRMS[0], *([a, "The Very Long Established " * 3 + b, c * 9] for a, b, c in FIRMS[1:])]},
        {"firms": [*FIRMS[:4], ["W", "East Mill", None]], "shocks": [["applies_to", "rate"], ["All", 0.01]]},
        {"market_values": [values()[0], *values()[-70:]]},
        {"liabilities": [DEBT[0], *([row[0], *[0.1] * 4] for row in DEBT[1:])]},
        {
            "market_values": dated_grid(
                DAYS, HEADINGS, MARKET.prices * np.where(np.arange(len(DAYS)) % 9, 0.01, 0.03)[:, None]
            )
        },
    ],
    ids=["no list", "one firm", "long names", "namesakes", "one date", "no debt", "all past default"],
)
def test_edges_leave_no_error_or_empty_chart(cells):
    run = ran(**cells)
    for sheet in run.sheets:
        found = [cell for line in sheet.cells() for cell in line]
        assert not [cell for cell in found if isinstance(cell, CellError) or cell != cell], sheet.name
        assert not [
            cell for cell in found if isinstance(cell, str) and re.search(r"\b(nan|None|inf)\b", cell)
        ]
        assert all(chart.y.maximum <= 1 for chart in sheet.charts if "%" in (chart.y.number_format or ""))


def test_with_only_the_required_data_there_are_twelve_sheets():
    assert len([sheet for sheet in ran(firms=None).sheets if not sheet.hidden]) == 12


def test_every_released_name_can_be_set():
    names = (
        "institution data_date second_date currency unit compare_with first_date altman_model window barrier "
        "between_reports reporting_lag lag_days max_report_age max_age_days method horizon periods_per_year drift "
        "window_debt min_returns max_stale skip_days"
    )
    draft = BookDraft(BOOK, example=False)
    for name in names.split():
        draft.set(name, "")
    draft.set("skip_days", "N:2024-05-15")
    draft.set("lag_days", "45")
    assert [draft._inputs.cells[name] for name in ("skip_days", "reporting_lag")] == [
        [["N:2024-05-15"]],
        [[45]],
    ]


def test_every_flag_has_a_meaning_and_a_cure():
    lines = (Path(__file__).parents[2] / "docs/screens.md").read_text("utf-8").splitlines()
    rows = (line.split("|")[1] for line in lines if "Merton fits" in line and line[0] == "|")
    words = {word for row in rows for word in re.findall("`(.*?)`", row)}
    assert len(words) > 5 and (words - {"index jump"}) | set(Flag) <= set(FLAG_WORDS)
    failed = values("S", "2024-05-02", 0)
    assert (
        "S has no result: the market value has fallen to 0, which marks a failure; if a price"
        in udfs.FINSTAB_CHECK("MERTON_FIRMS", "", failed, DEBT, RATE)
    )


def test_repeats_are_told_apart_by_their_subject_and_not_their_words():
    found = [
        (day, Notice(f"Bank {n} lacks {day.month} days").about(f"Bank {n}"))
        for day in (MARCH, JUNE)
        for n in (1, 2)
    ]
    with gathering() as problems:
        report_once(found)
    assert [own.cause for own in problems] == [
        f"Bank {n} lacks 6 days (2 dates, {MARCH} to {JUNE})" for n in (1, 2)
    ]


US_NAMES = {"LEH": "Lehman Brothers", "FNMA": "Fannie Mae", "FMCC": "Freddie Mac", "C": "Citigroup"}


@pytest.mark.public_data
def test_the_us_report_of_august_and_november_2008(public_data):
    files = {
        "market_values": "us_marketcap_2002_2010",
        "liabilities": "us_balance_quarterly_2001_2010",
        "rate": "us_rate_2002_2010",
        "share_prices": "us_prices_2002_2010",
    }
    cells = {name: data_table(public_data / f"{file}.csv") for name, file in files.items()}
    firms = [
        [own, US_NAMES.get(own), "Agencies" if own[0] == "F" else "Others"]
        for own in cells["market_values"][0][1:]
    ]
    cells |= {"firms": [["firm", "name", "sector"], *firms], "currency": "USD", "unit": "million"}
    august = BookRun(BOOK, data_date=dt.date(2008, 8, 29), **cells)
    assert august.chart("Summary", "Three firms have a chance of default over 50%")[0][:3] == [
        "Freddie Mac",
        "Fannie Mae",
        "Lehman Brothers",
    ]
    november = BookRun(BOOK, after=august, data_date=dt.date(2008, 11, 28), **cells)
    text = november.text("Summary")
    assert "Lehman Brothers has failed" in text and "since official run 1 (29 August 2008)" in text
    found = udfs.MERTON_FIRMS(
        "", *(cells[name] for name in list(files)[:3]), "2008-11-28", None, "", cells["share_prices"]
    )
    puts = {firm: put for firm, put in column(found, "put").items() if firm != "LEH"}
    rest = sum(puts.values()) - puts["FNMA"] - puts["FMCC"]
    assert november.value("system_loss") == pytest.approx(sum(puts.values()))
    assert f"Fannie Mae and Freddie Mac make {1 - rest / sum(puts.values()):.0%}" in text
    assert f"Without them the expected loss is USD {rest / 1000:.0f} billion" in text
    assert (
        max(chart.y.maximum for chart in november.tabs["Run history"].charts if "%" in chart.y.number_format)
        == 1
    )
    assert len(november.report.warnings) <= 10
    # From a separate iteration of Merton's equation on the same files.
    for run, dd, pd, loss in ((august, 1.40653, 0.172763, 106_076), (november, 0.16242, 0.430618, 1_163_945)):
        found = [run.value(name) for name in ("system_dd", "system_pd", "system_loss")]
        assert found == pytest.approx([dd, pd, loss], rel=1e-4)
    assert "Freddie Mac" in [
        row[0] for row in november.rows("Change")
    ]  # second by loss, but not in the ten by distance
    assert len(august.chart("Run history", "The expected loss")[0]) == 7  # of 24, most with next to no loss
    shocks = [["applies_to", "share_price"], ["All", -0.3]]
    fullest = BookRun(
        BOOK, after=november, data_date=dt.date(2008, 11, 28), horizon=2, shocks=shocks, **cells
    )
    page = fullest.tabs["Summary"]
    assert sum(page.heights[row] for row in range(page.print_area.height)) <= 820
