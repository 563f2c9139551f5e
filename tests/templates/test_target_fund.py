import openpyxl
import pytest
from support.fund_exact import reference_cases
from support.workbooks import named, opened, value

from finstab_xl import udfs
from finstab_xl.cli.inputs import Flags
from finstab_xl.cli.run import run_file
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


def test_it_opens_on_the_exact_answer_and_follows_its_inputs(office):
    with opened(office, "target_fund") as book:
        assert value(book, "live_target") == pytest.approx(0.06186, rel=0.005)
        assert round(value(book, "own_credit_share"), 2) == 0.61
        assert value(book, "source_of_pd") == "Current, 1 year (typed states)"
        assert book.shown(book.locate("fund_path"))[-1][-1].startswith("-"), "a surplus lost its sign"
        assert not value(book, "finstab_run_status")
        enter(book, pd=0.03)
        book.write(book.locate("banks").rows(len(BANKS)).columns(0, len(NEW_BANK)), [NEW_BANK])
        case = ([*BANKS, NEW_BANK], 0.03, 0.4542)
        results = dict(udfs.DIF_RESULTS(*case, 0.9997, "fund=612"))
        assert value(book, "live_target") == pytest.approx(results["target_ratio"])
        assert value(book, "live_exhaustion") == pytest.approx(results["exhaustion_probability"])
        assert value(book, "source_of_pd") == "Your own figure"
        assert named(book, "closed_form")[1] == pytest.approx(udfs.DIF_CLOSED_FORM(*case)[2][1:])
        assert named(book, "bank_losses")[-1][:3] == pytest.approx(
            ["Bank 24", 900, udfs.DIF_LOSS(case[0])[-1][1]]
        )
        options = f"{PATH}; loss_ratio={results['expected_loss_ratio']}"
        path = dict(udfs.DIF_FUND_PATH(case[0], 612, results["target_ratio"], 0.006, options))
        assert value(book, "required_rate") == pytest.approx(path["required_rate"])
        assert value(book, "years_to_target") == path["years_to_target"]
        for key in ("results", "states", "sensitivity", "tail"):
            assert book.read(book.locate(f"finstab_output_{key}").cell(1))[0][0].startswith("OUT OF DATE")


def test_the_formulas_and_the_button_use_the_same_figures(office):
    with opened(office, "target_fund") as book:
        enter(book, state="Crisis", horizon=2)
        assert value(book, "live_target") == pytest.approx(float(reference_cases()[7]["q9997"]), rel=0.005)
        assert run_target(book) == value(book, "live_target")
        assert named(book, "fund_states")[2][3] == pytest.approx(value(book, "live_target"), rel=0.005)

        enter(book, state_figures="calibrated", rho=0.3)
        set_option(book, "recovery_risk", 0.4)
        set_option(book, "copula_df", 5)
        book.write(book.locate("banks").cell(1, 10), [[0.001]])
        _, physical, investments = named(book, "calibrated_recovery")[2]
        options = f"recovery_risk=0.4; recovery_physical={physical}; recovery_investments={investments}; copula_df=5"
        pds = [0.001, *[named(book, "calibrated_pd")[2][1]] * 22]
        assert value(book, "live_target") == pytest.approx(
            udfs.DIF_TARGET(BANKS, [pds], 0.3, 0.9997, options)
        )
        assert run_target(book) == value(book, "live_target")
        assert (
            value(book, "source_of_pd")
            == "Crisis, 2 years (calibrated states); not for the 1 with their own pd on Banks"
        )
        assert not value(book, "finstab_run_status")


def test_the_command_line_writes_the_buttons_sheets(office, tmp_path):
    with opened(office, "target_fund") as book:
        enter(book, state="Through the cycle", state_figures="calibrated")
        run_target(book)
        book.save_copy(tmp_path / "book.xlsx")
    run_file(tmp_path / "book.xlsx", tmp_path / "out.xlsx", Flags())
    pressed, written = (openpyxl.load_workbook(tmp_path / name) for name in ("book.xlsx", "out.xlsx"))
    assert written.sheetnames == ["Results", "Table 7", "Sensitivity", "Tail banks", "Run record"]
    for name in written.sheetnames[:-1]:
        ours, theirs = (
            [
                cell
                for row in book[name].iter_rows(min_row=4, values_only=True)
                for cell in row
                if cell not in (None, "")
            ]
            for book in (written, pressed)
        )
        assert ours == pytest.approx(theirs)


def test_a_bank_named_like_a_formula_stays_text(office):
    with opened(office, "target_fund") as book:
        book.write(book.locate("banks").cell(1), [["=1+1"]])
        run_target(book)
        for sheet in ("Tail banks", "Run record"):
            area = book.used_area(sheet).columns(0)
            row = book.read(area).index(["=1+1"])
            assert book.formulas(area.cell(row)) == [[None]]
        assert named(book, "bank_losses")[0][0] == "=1+1"
        assert not value(book, "finstab_run_status")


def test_a_risk_based_premium(office):
    with opened(office, "target_fund") as book:
        set_option(book, "premium", "risk_based", "path_options")
        assert "found no add_on" in value(book, "path_check")
        book.write(book.locate("banks").body.rows(0, 23).columns(12), [[0.001]] * 23)
        enter(book, own_target=0.05, own_loss=0)
        assert value(book, "path_check") == "OK"
        first_year = named(book, "fund_path")[1]
        assert (first_year[2], first_year[5], first_year[9]) == pytest.approx(
            (0.007 * 18_000, 0, 0.05), rel=1e-5
        )


def test_a_blank_input_is_not_a_zero(office):
    with opened(office, "target_fund") as book:
        for name in ("state", "horizon", "state_figures", "confidence", "state_pd", "state_rho"):
            cell = book.locate(name).cell(0)
            good = book.read(cell)
            book.write(cell, [[None]])
            assert not isinstance(value(book, "live_target"), float), name
            assert any(line.startswith("Error") for (line,) in named(book, "input_checks")), name
            (message,) = book.press("monte_carlo")
            assert f"{cell.sheet}!{cell.a1}" in message
            book.write(cell, good)
        enter(book, todays_fund=None)
        assert value(book, "live_exhaustion") == "no fund given"
        assert value(book, "path_check").startswith("Error: fund: found a blank")
