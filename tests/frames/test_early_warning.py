"""Many countries' credit gaps, and several quantiles of growth. Figures other than the BIS's are invented."""

import warnings

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from finstab_xl import frames, udfs

RNG = np.random.default_rng(2)
WIDE = pd.DataFrame(
    70 + RNG.normal(0.4, 2, (60, 3)).cumsum(axis=0),
    pd.period_range("2000Q1", periods=60, freq="Q"),
    ["GB", "ID", "NG"],
).rename_axis("quarter")
WIDE.iloc[:8, 1] = WIDE.iloc[-3:, 2] = np.nan
ALONE = {
    name: udfs.CREDIT_GAP(own.dropna().to_numpy()[:, None].tolist())[-1][1] for name, own in WIDE.items()
}


def long_form(wide):
    return wide.rename_axis(columns="country").unstack().dropna().rename("ratio").reset_index()


def latest(result):
    gaps = result["gap"]
    return (gaps.ffill().iloc[-1] if gaps.ndim == 2 else gaps.sort_index().groupby(level=0).last()).to_dict()


@pytest.mark.public_data
@pytest.mark.filterwarnings("error")
def test_every_gap_of_the_bis_in_one_call(public_data):
    bis = pd.read_csv(public_data / "bis_credit_gap.csv").sample(frac=1, random_state=0)
    long = frames.credit_gap(bis)
    assert list(long.index) == list(zip(bis["country"], bis["quarter"], strict=True))
    assert long["gap"].count() == 7576
    table = bis.pivot(index="quarter", columns="country")
    wide = frames.credit_gap(table["ratio"])
    for name in ("trend", "gap"):
        np.testing.assert_allclose(long[name], bis[name], rtol=0, atol=1e-4)
        np.testing.assert_allclose(wide[name], table[name], rtol=0, atol=1e-4)


FORMS = {
    "wide": WIDE,
    "dates": WIDE.to_timestamp(how="start"),
    "a column of periods": WIDE.reset_index(),
    "no periods": WIDE.reset_index(drop=True),
    "year and quarter": WIDE.set_axis([WIDE.index.year.rename("year"), WIDE.index.quarter.rename("quarter")]),
    "periods across": WIDE.T,
    "a dict": dict(WIDE.items()),
    "pivoted": long_form(WIDE).pivot(index="quarter", columns="country"),
    "long": long_form(WIDE),
    "long, by quarter": long_form(WIDE).set_index("quarter"),
    "long, by country": long_form(WIDE).set_index("country"),
    "long, other headings": long_form(WIDE).set_axis(["REF_AREA", "TIME_PERIOD", "OBS_VALUE"], axis=1),
    "long, no periods": long_form(WIDE).drop(columns="quarter"),
    "stacked": WIDE.stack(),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("output", ["gap", "table"])
def test_each_country_gets_its_own_gap(form, output):
    assert latest(frames.credit_gap(FORMS[form], output=output)) == ALONE


def test_the_result_has_the_input_s_rows_and_columns():
    wide = WIDE[::-1].set_axis([826, 360, 566], axis=1)
    gaps = frames.credit_gap(wide, min_periods=0)["gap"]
    assert_frame_equal(gaps.isna(), wide.isna(), check_names=False)
    assert latest(frames.credit_gap(long_form(wide))) == dict(zip(wide, ALONE.values(), strict=True))


@pytest.mark.parametrize("shape", [lambda wide: wide, long_form])
@pytest.mark.parametrize(
    ("day", "cell"), [("2005-01-01", np.nan), ("2005-01-01", "tbc"), ("2005-01-01", -4), ("2015-02-01", 80)]
)
def test_a_bad_country_spoils_only_itself(day, cell, shape):
    wide = FORMS["dates"].astype({"GB": object})
    wide.loc[pd.Timestamp(day), "GB"] = cell
    with pytest.warns(frames.FormulaWarning, match="credit_gap: GB: ratio") as caught:
        found = latest(frames.credit_gap(shape(wide)))
    assert (
        len(caught) == 1
        and np.isnan(found["GB"])
        and (found["ID"], found["NG"]) == (ALONE["ID"], ALONE["NG"])
    )


def test_a_slip_names_its_country_and_quarter():
    wide = WIDE.copy()
    wide.loc["2010Q2", "NG"] /= 4
    with pytest.warns(frames.FormulaWarning, match="NG: ratio, at 2010Q2"):
        frames.credit_gap(wide)


@pytest.mark.parametrize(
    "frame",
    [
        WIDE[["GB", "ID"]].set_axis(["credit", "GDP"], axis=1),
        WIDE[["GB", "ID"]].set_axis(["Bank loans", "Nominal GDP"], axis=1),
        long_form(WIDE).rename(columns={"ratio": "credit"}).assign(gdp=100.0),
    ],
)
def test_one_country_s_figures_are_not_countries(frame):
    with pytest.raises(frames.FormulaError, match="the last four quarters"):
        frames.credit_gap(frame)


def test_a_ratio_beside_its_trend_and_gap_is_one_country():
    with pytest.warns(frames.FormulaWarning, match='only the column "ratio"'):
        found = frames.credit_gap(WIDE.set_axis(["ratio", "trend", "gap"], axis=1))
    assert found.equals(frames.credit_gap(WIDE.iloc[:, 0]))


def test_one_series_keeps_its_shape_and_a_bad_option_raises():
    for one in (
        WIDE["GB"],
        WIDE[["GB"]],
        WIDE["GB"].reset_index(),
        FORMS["year and quarter"]["GB"].reset_index(),
    ):
        assert frames.credit_gap(one)["gap"].iloc[-1] == ALONE["GB"]
    with pytest.raises(frames.FormulaError, match="lambda"):
        frames.credit_gap(WIDE, lambda_=-1)


def test_quantiles_are_labelled_by_their_levels():
    growth, conditions = (pd.Series(RNG.normal(size=60), WIDE.index) for _ in range(2))
    with warnings.catch_warnings(action="ignore"):
        found = frames.growth_at_risk(growth, conditions, [0.5, 0.25])
        record = frames.growth_at_risk(growth, conditions, np.array([0.5, 0.25]), output="backtest")
    assert list(found.columns) == list(record.index) == [0.5, 0.25] and found.index.equals(WIDE.index)
    assert found.to_numpy().tolist() == udfs.GROWTH_AT_RISK(growth, conditions, [0.5, 0.25])
