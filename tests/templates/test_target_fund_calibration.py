"""The calibration sheets, live."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest
from support.workbooks import named, opened, undone, value

from finstab_xl import udfs
from finstab_xl.layout.sheet import Expression
from finstab_xl.templates.parts import example_table

RATINGS = example_table("dif_ratings_invented.csv")


@pytest.fixture(scope="module")
def shared(office):
    with opened(office, "target_fund") as document:
        yield document


@pytest.fixture
def book(shared):
    with undone(shared):
        yield shared


def put(book, name, row, column, cells):
    book.write(book.locate(name).rows(row).columns(column, len(cells)), [cells])


def mean_correlation(first, last, without=None):
    header, *rows = example_table("dif_returns_invented.csv")
    frame = pd.DataFrame(rows, columns=header).set_index("date").astype(float)
    if without:
        frame.iloc[without] = np.nan
    matrix = frame[f"{first}" : f"{last}-12-31"].corr().to_numpy()
    return matrix[np.triu_indices(len(matrix), 1)].mean()


def test_it_opens_on_the_studys_figures(book):
    assert named(book, "published_years") == [[2013, 2014], [2008, 2014], [2000, 2009]]
    assert np.ravel(named(book, "published_flags")).tolist() == [0] * 2 + [1] * 10 + [0] * 5
    rates = np.array(named(book, "closure_rates"))
    assert rates[:, 0] == pytest.approx([0.193, 0.124, 0.135, 0.169, 0.033], abs=5e-4)
    assert rates[3, 1] == pytest.approx(0.059, abs=5e-4)
    cycle = np.array([rates[0, 0], 0.8, rates[2, 0]])
    crisis = cycle * rates[1, 0] / rates[0, 0]
    assert named(book, "calibrated_recovery") == pytest.approx(
        np.array([(cycle + crisis) / 2, cycle, crisis])
    )
    assert named(book, "calibrated_pd") == [
        [0.0182, 0.0261, 0.0859],
        [0.0177, 0.0366, 0.0561],
        [0.0492, 0.0729, 0.077],
    ]
    assert [row[1] for row in named(book, "pd_approaches")[1:]] == [0.0077, 0.0626]
    expected = [mean_correlation(int(first), int(last)) for first, last in named(book, "state_years")]
    assert np.ravel(named(book, "calibrated_rho")) == pytest.approx(expected)
    header, *banks = named(book, "bank_pd")
    assert header == ["bank", "pd from rating", "pd from logit"]
    assert [row[:2] for row in banks] == [[row[0], udfs.PD_RATING(row[1], "ttc")] for row in RATINGS[1:]]
    assert [row[2] for row in banks] == pytest.approx(np.ravel(udfs.PD_LOGIT(RATINGS)))


def test_a_new_year_and_a_gap_move_the_windows_and_the_correlations(book):
    put(book, "macro_data", 18, 0, [2015, 7.0, 6.0, 22.0, 35.0, 7.0, 4.0])
    put(book, "share_returns", 150, 2, [Expression("=NA()")])
    assert named(book, "state_years")[:2] == [[2014, 2015], [2009, 2015]]
    assert value(book, "calibrated_rho") == pytest.approx(mean_correlation(2014, 2015, (149, 1)))
    assert "end in different years" in value(book, "correlation_check")
    put(book, "macro_data", 3, 3, [None])
    assert "Investment is left out" in value(book, "macro_check")
    put(book, "crisis_from", 0, 0, [2004])
    assert named(book, "calibrated_rho")[2][0] == pytest.approx(
        mean_correlation(2004, int(named(book, "state_years")[2][1]))
    )


def test_a_new_bank_and_the_users_own_logit(book):
    put(book, "banks", 24, 0, ["New", 3000.0, 2500.0, 900.0, 200.0, 2000.0, 500.0, 100.0, 400.0])
    assert named(book, "bank_pd")[24] == ["New", "not listed", "not listed"]
    new = ["New", "E", 0.1, 0.06, 0.05, 0.3, 0.2]
    put(book, "bank_ratios", 24, 0, new)
    put(book, "logit_model", 0, 0, ["own"])
    past = ["Past 31", 2013, 1, 0.25, 0.05, 0.03, 0.1, 0.02]
    history = [*example_table("dif_failures_invented.csv"), past]
    put(book, "failure_history", len(history) - 1, 0, past)
    model = udfs.PD_LOGIT_FIT([[row[2]] for row in history], history, "stepwise=TRUE")
    expected = ["New", 0.0738, pytest.approx(udfs.PD_LOGIT([RATINGS[0], new], model)[0][0])]
    assert named(book, "bank_pd")[24] == expected
    put(book, "bank_ratios", 1, 1, ["Z", None])
    assert not any(named(book, "bank_pd")[1][1:])
    assert 'found "Z"' in value(book, "ratings_check")


def test_a_new_closure_and_a_new_loss(book):
    before = named(book, "closure_rates")[1][0]
    put(book, "risk_closures", 46, 0, ["New", dt.date(2009, 6, 30), 100.0, 30.0])
    assert named(book, "calibrated_recovery")[2][0] == pytest.approx((13 * before + 0.3) / 14)
    put(book, "loss_history", 26, 0, [2015, 0.02])
    assert value(book, "lda_results") == pytest.approx(
        udfs.DIF_LDA([*example_table("dif_losses_invented.csv"), [2015, 0.02]])
    )


def test_a_blank_input_is_not_a_zero(book):
    for name, result, place in [
        ("failure_rates", "calibrated_pd", (0, 0)),
        ("physical_rate", "calibrated_recovery", (1, 1)),
        ("current_years", "calibrated_rho", (0, 0)),
        ("lda_confidence", "lda_results", (0, 0)),
    ]:
        put(book, name, 0, 0, [None])
        assert not isinstance(book.read(book.locate(result).cell(*place))[0][0], float), name


def test_correlation_with_the_market_and_the_closures_tables(book):
    returns, market = (
        pd.DataFrame(rows, columns=header).set_index("date").astype(float)["2008":"2014-12-31"]
        for header, *rows in map(example_table, ("dif_returns_invented.csv", "dif_market_invented.csv"))
    )
    own = returns.corrwith(market["Market"])
    assert [row[1] for row in named(book, "market_correlation")] == pytest.approx(
        [own.mean(), (own**2).mean()]
    )
    amounts = np.array([row[1:] for row in example_table("dif_table3g_recoveries.csv")[1:]])
    shares = [(amounts.T / amounts.sum(axis=1)).mean(axis=1), amounts.sum(axis=0) / amounts.sum()]
    assert np.array(named(book, "recovery_shares")) == pytest.approx(np.array(shares))
    closures = sorted(example_table("dif_table6g_deposits_at_closure.csv")[1:], key=lambda row: row[2])
    bars = [share for _, share in named(book, "chart_insured_share")[: len(closures)]]
    assert bars == pytest.approx([row[4] / row[2] for row in closures])
