"""Screens of banks, closures, ratios and indicators name slips in invented data, and pass real data."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest

import finstab_xl
from finstab_xl.books.target_fund.example import FUND_DATA
from finstab_xl.cli import main
from finstab_xl.udfs import FINSTAB_CHECK
from finstab_xl.udfs._catalogue import FORMULAS
from tests.support.findings import explained

DATA = Path(finstab_xl.__file__).parent / "books" / "stability_index" / "data"
BANKS = [
    ["bank", "total_deposits", "insured_deposits", "cash", "risk_assets", "investments", "physical_assets"],
    ["North", 500, 100, 90, 450, 100, 40],
    ["South", 300, 90, 50, 280, 60, 20],
    ["East", 200, 80, 30, 170, 40, 10],
]
SIMULATED = ["TARGET", "RESULTS", "HISTOGRAM", "CONTRIBUTIONS", "SENSITIVITY", "CLOSED_FORM"]
UNIT = "another unit"


def said(name, *arguments):
    return explained(name, *arguments)[1]


def grid(path):
    def cell(text):
        try:
            return float(text)
        except ValueError:
            return text or None

    with path.open(encoding="utf-8", newline="") as file:
        return [list(map(cell, row)) for row in csv.reader(file)]


def scaled(table, columns, factor, rows=slice(1, None)):
    table = [list(row) for row in table]
    for row in table[rows]:
        for column in columns:
            row[column] *= factor
    return table


def headed(table, **changes):
    return [[changes.get(cell, cell) for cell in table[0]], *table[1:]]


SOUTH = slice(2, 3)


@pytest.mark.parametrize(
    ("banks", "words"),
    [
        (scaled(BANKS, [2], 0.001), "(all 3 rows)"),
        (scaled(BANKS, [2], 0.001, SOUTH), "row 3, column 3: insured_deposits of South"),
        (scaled(BANKS, [2], 0.01), "insured_deposits are 0.27% of"),
        (scaled(BANKS, [3, 4, 5, 6], 1000, SOUTH), "South: found 300, but its asset classes add up to over"),
        (
            scaled(BANKS, [3, 4, 5, 6], 0.001, SOUTH),
            "South: found 300, but its asset classes add up to under",
        ),
        (scaled(BANKS, [3], 0.001, SOUTH), "cash of South"),
        (scaled(BANKS, [5], 0.001), "investments of North"),
        (scaled(BANKS, range(1, 7), 1000, SOUTH), "South: found 300000, 600 times"),
        (scaled(BANKS, range(1, 7), 0.001, SOUTH), "hardly counts"),
        (headed(BANKS, cash="risk_assets", risk_assets="cash"), "swapped"),
        (headed(BANKS, physical_assets="risk_assets", risk_assets="physical_assets"), "swapped"),
    ],
)
def test_a_slip_in_the_banks_is_named(banks, words):
    assert words in said("DIF_LOSS", banks)


@pytest.mark.parametrize("name", SIMULATED)
def test_every_simulation_screens_its_banks_arguments_and_options(name):
    options = "fund=40000; systemic=TRUE; per_bank=TRUE; draws=200"
    found = said(f"DIF_{name}", scaled(BANKS, [2], 0.001, SOUTH), 0.45, 0.02, 0.9, options)
    for words in ("of South", "put pd before rho", "a fund of 40000", "systemic is set", "per_bank is set"):
        assert words in found


def test_options_listed_at_their_defaults_are_not_idle():
    listed = [[name, option.default] for name, option in FORMULAS["DIF_TARGET"].options.items()]
    assert "is set" not in said("DIF_TARGET", BANKS, 0.02, 0.3, 0.9, listed)
    assert "systemic is set" in said("DIF_TARGET", BANKS, 0.02, 0.3, 0.9, [["systemic", True]])


def test_recovery_rates_are_idle_beside_an_lgd():
    found = said("DIF_TARGET", *FORMULAS["DIF_TARGET"].example, "recovery_risk=0.4")
    assert "recovery_risk is set but changes nothing" in found


def test_a_whole_period_in_another_unit_is_named_where_series_cross_zero():
    data = [[2, -1, 3], [-3, 2, 1], [1, 4, -2], [2, -2, 3], [0.03, 0.01, -0.02]]
    assert "most figures of period 5" in said("BSSI_ZSCORE", data)


@pytest.mark.parametrize(
    ("name", "arguments", "words"),
    [
        ("VASICEK_PD", (0.45, 0.02), "put pd before rho"),
        ("VASICEK_PD", ([[0.01], [0.2], [0.02]], [[0.2], [0.01], [0.2]]), "found 0.2 with a rho of 0.01"),
        ("VASICEK_PD", (0.02, 0.999, 0.6), "if it is the confidence"),
        ("VASICEK_UL", (0.6, 0.02, 0.45), "put pd before lgd"),
        ("VASICEK_UL", (0.02, 0.6, 0.45, 0.999), "confidence comes fifth"),
        ("DIF_FUND_PATH", (BANKS, 0.04, 0.9, 0.003), "not a ratio such as the target"),
        ("DIF_FUND_PATH", (BANKS, 30, 0.9, 0.003), "90% of all deposits"),
        ("DIF_FUND_PATH", (BANKS, 30000, 0.04, 0.003), "more than all deposits"),
        ("DIF_FUND_PATH", (BANKS, 30, 0.003, 0.02), "swapped"),
        ("DIF_FUND_PATH", (BANKS, 30, 0.04, 0.003, "surplus=total"), "needs a remitted_share"),
        ("DIF_RECOVERY", ([100, 150, 50], [20, 45, 60], "max_rate=1"), "swapped"),
        ("DIF_RECOVERY", ([0.02, 0.045, 0.005], [100, 150, 50]), "near 0"),
        ("DIF_RECOVERY", ([20, 0.045, 5], [100, 150, 50]), "lowers the mean"),
        ("DIF_RECOVERY", ([20, 45000, 5], [100, 150000, 50]), "alone sets the pooled rate"),
        ("BSSI_ZSCORE", ([[1, 5], [2, 4], [3, 7]], [1, -1]), "look like signs"),
        ("CBM_INDEX", ([[1, 5], [2, 4], [3, 7]], None, [1, -1]), "look like signs"),
        ("BSSI_ZSCORE", ([[1, 5], [2, 4], [3, 7]], None, [0.7, 0.3]), "look like weights"),
        ("BSSI_ZSCORE", ([[1, 5], [2, 4], [3, 7]], *[None] * 4, "coverage=0.8"), "needs output=weight_band"),
        ("FSI_RANK", ([[1, 5], [2, 4], [3, 7]], 1, "quantiles=3"), "needs method=quantile"),
        ("FSI_RANK", ([[1, 5], [2, 4], [3, 7]], 1, "method=quantile; ties=best"), "needs method=rank"),
        ("PD_LOGIT_FIT", (*FORMULAS["PD_LOGIT_FIT"].example, "p_enter=0.01"), "needs stepwise=TRUE"),
    ],
)
def test_a_swapped_argument_or_idle_option_is_named(name, arguments, words):
    assert words in said(name, *arguments)


@pytest.mark.parametrize(("pd", "rho"), [(0.15, 0.12), (0.1, 0), ([[0.001], [0.02], [0.3]], 0.04)])
def test_weak_borrowers_are_no_swap(pd, rho):
    assert not said("VASICEK_PD", pd, rho)


@pytest.mark.parametrize(
    "heading", ["interbank_borrowings", "Interbank borowing", "Net interbank borrowing", "Interbank"]
)
def test_an_optional_heading_that_is_nearly_right_is_named(heading):
    banks = [[*BANKS[0], heading], *([*row, 8] for row in BANKS[1:])]
    assert f'if "{heading}" means interbank_borrowing, rename it' in said("DIF_LOSS", banks)


def test_a_required_heading_gets_the_cure_but_its_opposite_does_not():
    assert "means insured_deposits" in said("DIF_LOSS", headed(BANKS, insured_deposits="Insured deposit"))
    for opposite in ("uninsured_deposits", "Non-insured deposits"):
        assert "means" not in said("DIF_LOSS", headed(BANKS, insured_deposits=opposite))


def test_one_ratio_in_percent_is_named():
    history = scaled(grid(FUND_DATA / "dif_failures_invented.csv"), [6], 100, SOUTH)
    assert "noncore_funding of Past 02: found 13.9" in said(
        "PD_LOGIT_FIT", [row[2:3] for row in history], history
    )
    assert "overheads of Bank 02" in said(
        "PD_LOGIT", scaled(grid(FUND_DATA / "dif_ratings_invented.csv"), [3], 100, SOUTH)
    )


@pytest.mark.parametrize("name", ["BSSI_ZSCORE", "CBM_INDEX", "MACRO_PCA"])
@pytest.mark.parametrize(
    ("column", "factor", "rows", "words"),
    [
        (1, 0.01, slice(-1, None), "in 2006Q4"),
        (1, 100, slice(5, 9), "from 1998Q1 to 1998Q4"),
        (1, 0.01, slice(1, 5), "from 1997Q1 to 1997Q4"),
        (4, 100, slice(-1, None), "in 2006Q4"),
        (4, 0.01, slice(-8, None), "from 2005Q1 to 2006Q4"),
    ],
)
def test_periods_in_another_unit_are_named(name, column, factor, rows, words):
    data = grid(DATA / "czech_index_invented.csv")
    assert UNIT not in said(name, data)
    found = said(name, scaled(data, [column], factor, rows))
    assert words in found and f"column {column + 1}: {data[0][column]}" in found


def test_a_country_in_another_unit_is_named():
    names, _, *rows = map(
        list,
        zip(
            *grid(DATA.parents[1] / "country_comparison" / "data" / "czech_table3_core_fsi_2005.csv"),
            strict=True,
        ),
    )
    data = [names, *rows]
    assert UNIT not in said("FSI_RANK", data, 1)
    assert "found 0.119 for HU" in said("FSI_RANK", scaled(data, [1], 0.01, SOUTH), 1)
    assert "most figures of HU" in said("FSI_RANK", scaled(data, range(1, len(names)), 0.01, SOUTH), 1)


def test_the_check_puts_a_finding_before_notes_and_repeats():
    data = [["Ratios"], [None], ["year", "a", "b"], *([2000 + n, 14 + n % 3, 5 + n % 4] for n in range(12))]
    data = scaled([[*row, None, None][:3] for row in data], [2], 0.01, slice(-1, None))
    for row in data[3:9]:
        row[1] = None
    assert (
        UNIT in FINSTAB_CHECK("BSSI_ZSCORE", data, None, None, None, None, "missing=rescale").split("\n")[1]
    )


def test_the_command_line_shows_a_finding_in_its_json(tmp_path, capsys):
    path = tmp_path / "banks.csv"
    path.write_text("\n".join(",".join(map(str, row)) for row in scaled(BANKS, [2], 0.001, SOUTH)))
    with pytest.raises(SystemExit):
        main(["run", str(path), "--pd", "0.02", "--rho", "0.3", "--json"])
    out, err = capsys.readouterr()
    (warning,) = json.loads(out)["warnings"]
    assert "banks.csv!C3" in warning and "banks.csv!C3" in err


@pytest.mark.parametrize(
    "name",
    [name for name in FORMULAS if name.startswith(("DIF", "VAS", "PD", "BSSI", "CBM", "FSI", "MACRO"))],
)
def test_no_screen_fires_on_a_formulas_example(name):
    found = said(name, *FORMULAS[name].example)
    assert not any(words in found for words in (" unit", "swapped", "is set", "rename", "look"))


def test_no_screen_fires_on_the_papers_tables():
    assert not said("DIF_LOSS", grid(FUND_DATA / "dif_banks_illustrative.csv"))
    assert UNIT not in said("MACRO_PCA", grid(FUND_DATA / "dif_macro_invented.csv"))
    for name in ("bssi_appendix2_zscores", "bssi_appendix3_adjusted_changes"):
        assert UNIT not in said("MACRO_PCA", grid(DATA / f"{name}.csv"))


def test_series_that_cross_zero_raise_no_alarm():
    noise = np.random.default_rng(1).standard_t(5, (40, 300))
    assert UNIT not in said("BSSI_ZSCORE", noise.tolist())


@pytest.mark.public_data
def test_no_screen_fires_on_real_banks_and_economies(public_data):
    banks = grid(public_data / "fdic_23_banks_2022q4.csv")
    assert not said("DIF_LOSS", [[*banks[0], "lgd"], *([*row, 0.2] for row in banks[1:])])
    assert UNIT not in said("MACRO_PCA", grid(public_data / "wdi_nigeria_1998_2017.csv"))
    assert UNIT not in said("BSSI_ZSCORE", grid(public_data / "us_gdp_nfci_1973_2016.csv"))
    for name in ("fdic_loss_history", "fdic_yearly_1990_2011"):
        assert UNIT not in said("BSSI_ZSCORE", grid(public_data / f"{name}.csv"))
    countries = {}
    for country, _, *figures in grid(public_data / "bis_credit_gap.csv")[1:]:
        countries.setdefault(country, []).append(figures)
    assert not [country for country, rows in countries.items() if UNIT in said("BSSI_ZSCORE", rows)]


def test_a_common_factor_that_moves_the_failure_rate_is_warned_of():
    from scipy.stats import norm

    from finstab_xl.books.target_fund.example import fund_table
    from finstab_xl.udfs._catalogue import FORMULAS

    banks = fund_table("dif_banks_illustrative.csv")

    def found(options):
        target, problems = FORMULAS["DIF_TARGET"].evaluate(banks, 0.0182, 0.4542, 0.9997, options)
        return target, [str(own) for own in problems if "credit failure rate" in str(own)]

    rate = norm.cdf(norm.ppf(0.0182), 0.4542**0.5 * 0.045, (0.4542 * 0.07**2 + 1 - 0.4542) ** 0.5)
    target, (warning,) = found("factor_mean=0.045; factor_sd=0.07")
    assert f"is {100 * rate:.3g}%, not the pd of 1.82%" in warning
    assert target == pytest.approx(0.0152, abs=1e-4)
    assert found("factor_mean=-0.5")[1] and found("factor_sd=1.5; copula_df=4")[1]
    assert not found("factor_mean=0.05")[1] and not found("factor_sd=1.02; copula_df=4")[1]
