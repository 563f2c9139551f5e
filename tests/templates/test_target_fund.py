from pathlib import Path

import pytest
from support.workbooks import WORKBOOKS, named, opened, undone, value

from finstab_xl import udfs
from finstab_xl.jobs.datasets.target_fund import carry
from finstab_xl.jobs.run import run_job
from finstab_xl.templates.parts import example_table

BANKS = example_table("dif_banks_illustrative.csv")
NEW_BANK = ["Bank 24", 3000.0, 2500.0, 900.0, 200.0, 2000.0, 500.0, 100.0, 400.0]
PATH = "deposit_growth=0.05; investment_return=0.08; cost_ratio=0.0005; remitted_share=0.8; output=summary"


def enter(book, **values):
    for name, typed in values.items():
        book.write(book.locate(name), [[typed]])


def set_option(book, name, typed, options="options"):
    row = [line[0] for line in named(book, options)].index(name)
    book.write(book.locate(options).cell(row, 1), [[typed]])


def run_target(book):
    assert book.press("monte_carlo") == []
    return named(book, "fund_results")[1][1]


@pytest.fixture(scope="module")
def shared(office):
    with opened(office, "target_fund") as document:
        yield document


@pytest.fixture
def book(shared):
    with undone(shared):
        yield shared


def test_it_opens_on_the_exact_answer_and_follows_its_inputs(book):
    assert value(book, "live_target") == pytest.approx(0.06186, rel=0.005)
    assert value(book, "summary_target") == value(book, "live_target")
    assert round(value(book, "own_credit_share"), 2) == 0.61
    assert value(book, "source_of_pd") == "Current, 1 year (typed states)"
    assert not value(book, "summary_status")
    enter(book, pd=0.03)
    book.write(book.locate("banks").rows(len(BANKS)).columns(0, len(NEW_BANK)), [NEW_BANK])
    results = dict(udfs.DIF_RESULTS([*BANKS, NEW_BANK], 0.03, 0.4542))
    assert value(book, "live_target") == pytest.approx(results["target_ratio"])
    options = f"{PATH}; loss_ratio={results['expected_loss_ratio']}"
    path = dict(udfs.DIF_FUND_PATH([*BANKS, NEW_BANK], 612, results["target_ratio"], 0.006, options))
    assert value(book, "required_rate") == pytest.approx(path["required_rate"])
    assert value(book, "summary_status").startswith("OUT OF DATE")


def test_a_risk_based_premium(book):
    set_option(book, "premium", "risk_based", "path_options")
    assert "found no add_on" in value(book, "path_check")
    book.write(book.locate("banks").body.rows(0, 23).columns(12), [[0.001]] * 23)
    enter(book, own_target=0.05, own_loss=0)
    year = named(book, "fund_path")[1]
    assert (year[2], year[5], year[9]) == pytest.approx((0.007 * 18_000, 0, 0.05), rel=1e-5)


def test_a_swap_in_another_state_shows(book):
    book.write(book.locate("state_pd").cell(2), [[0.4678]])
    book.write(book.locate("state_rho").cell(2), [[0.0492]])
    assert "States!B8 (Crisis), PD and correlation look swapped" in value(book, "states_check")


def test_a_blank_input_is_not_a_zero(book):
    for name in ("state", "horizon", "state_figures", "confidence", "state_pd", "state_rho"):
        cell = book.locate(name).cell(0)
        good = book.read(cell)
        book.write(cell, [[None]])
        assert not value(book, "live_target") and not value(book, "summary_target"), name
        assert value(book, "fund_check").startswith("Error"), name
        book.write(cell, good)


def test_a_run_calibrates_as_the_sheets_do_and_names_the_example(book):
    enter(book, state="Crisis", state_figures="calibrated", rho=None)
    assert "B Returns" in value(book, "finstab_example")
    report = run_job("fund", book, live=False)
    assert report.summary["target_ratio"] == pytest.approx(value(book, "live_target"))
    assert "share returns" in report.headline


def test_an_upgrade_finds_a_place_for_every_input(book, office):
    with opened(office, Path(__file__).parents[1] / "data/released/target_fund-format1.xlsx") as old:
        grids = carry(old)
    for name, grid in grids.items():
        area = book.locate(name)
        assert len(grid) <= area.height and len(grid[0]) <= area.width, name


@pytest.mark.public_data
def test_the_fdic_banks_go_from_blank_to_summary_and_a_second_quarter(office, public_data):
    banks = example_table(str(public_data / "fdic_23_banks_2022q4.csv"))
    with opened(office, WORKBOOKS / "blank/target_fund.xlsx") as book:
        assert value(book, "summary_answer") == "To fill in: your banks, on Banks."
        book.write(
            book.locate("banks").rows(0, len(banks)).columns(0, 13), [row + [None] * 7 for row in banks]
        )
        assert "assumed_lgd" in value(book, "fund_check")
        enter(book, assumed_lgd=0.2)
        first = run_target(book)
        assert (
            first
            == value(book, "summary_target")
            == udfs.DIF_TARGET(banks, 0.0182, 0.4542, 0.9997, "assumed_lgd=0.2")
        )
        assert "Nigeria" in value(book, "summary_basis") and not value(book, "finstab_example")
        place = book.locate("fund_histogram").row
        enter(book, assumed_lgd=0.3, todays_fund=1e5)
        assert run_target(book) == pytest.approx(1.5 * first)
        assert named(book, "run_change") == [pytest.approx([0, 0, 0, first / 2, 0, 0], abs=1e-9)]
        assert book.locate("fund_histogram").row == place
