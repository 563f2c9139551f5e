"""The fund's screens: amounts in another unit, an unlikely mix of assets, and arguments that look swapped."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from finstab_xl.arrays import Bools, Floats
from finstab_xl.cells.tables import Table
from finstab_xl.cells.vectors import Vector
from finstab_xl.errors import Notice
from finstab_xl.measures.screens.units import ONE_UNIT, THOUSANDTH, name_rows, out_of_scale, times
from finstab_xl.models.fund import Portfolio, Settings
from finstab_xl.models.fund.system import System
from finstab_xl.notices import report, warn

_MOST_ASSETS, _FEWEST_ASSETS = 20, 0.2
_SMALLEST_FUND = 1e-4
_FAR_FROM_PD = 1.25
_CONFIDENCES = (0.95, 0.975, 0.99, 0.995, 0.999, 0.9995, 0.9997, 0.9999)


def screen_deposits(table: Table, deposits: Floats, insured: Floats) -> None:
    tiny = (insured > 0) & (insured <= THOUSANDTH * deposits)
    cause = f"0.1% of its total_deposits or less, so its failure costs almost nothing; {ONE_UNIT}"
    name_rows(table, tiny, "insured_deposits", cause)
    if not tiny.any() and insured.sum() < 0.01 * deposits.sum():
        share = insured.sum() / deposits.sum()
        cause = (
            f"insured_deposits are {share:.2%} of total_deposits, and the target can be no more; {ONE_UNIT}"
        )
        warn(cause, table.argument, table.header_row + 1, table.columns["insured_deposits"] + 1)
    # A custodian can dwarf the other banks in deposits, but not in insured ones too.
    for index, ratio in out_of_scale(deposits):
        if index not in dict(out_of_scale(insured)):
            continue
        effect = "alone sets the result" if ratio > 1 else "hardly counts"
        cause = f"{times(ratio)} the bank nearest in size, so this bank {effect}; {ONE_UNIT}"
        name_rows(table, np.arange(len(table)) == index, "total_deposits", cause)


def screen_assets(table: Table, used: Bools, classes: Mapping[str, Floats], deposits: Floats) -> None:
    """Warn of asset classes that are out of scale.

    `used` marks the banks whose loss comes from their asset classes.
    """
    assets = np.sum(list(classes.values()), axis=0)
    large, small = assets > _MOST_ASSETS * deposits, assets < _FEWEST_ASSETS * deposits
    for odd, size, effect in (
        (large, f"over {_MOST_ASSETS} times", "costs nothing"),
        (small, f"under {_FEWEST_ASSETS:.0%} of", "loses nearly all insured deposits"),
    ):
        cause = f"but its asset classes add up to {size} that, so its failure {effect}; {ONE_UNIT}"
        name_rows(table, used & odd, "total_deposits", cause)
    used = used & ~large & ~small
    if not used.any():
        return
    cash, risk = classes["cash"], classes["risk_assets"]
    # One bank may be very liquid, but not most of them.
    liquid = used & (cash > risk)
    if 2 * liquid.sum() <= used.sum() or used.sum() < 3:
        liquid &= (cash > 2 * risk) & (cash > 0.4 * assets)
    effect = "which lowers the loss; check their units, and whether the two are swapped"
    name_rows(table, liquid, "cash", f"more than its risk_assets, {effect}")
    built = used & (classes["physical_assets"] > np.maximum(risk, 0.3 * assets))
    name_rows(table, built, "physical_assets", f"more than its risk_assets, {effect}")
    for name, amounts in classes.items():
        floor = 1e-4 if name == "physical_assets" else 5e-4
        tiny = used & (amounts > 0) & (amounts < floor * assets)
        if name in ("cash", "risk_assets") or 2 * tiny.sum() > used.sum():
            cause = f"under {floor:.2%} of its assets, which raises the loss; {ONE_UNIT}"
            name_rows(table, tiny, name, cause)


def screen_total_assets(table: Table, assets: Floats, deposits: Floats) -> None:
    cause = f"over 100 times its total_deposits, so no interbank freeze brings it down; {ONE_UNIT}"
    name_rows(table, (deposits > 0) & (assets > 100 * deposits), "total_assets", cause)


def screen_fund(fund: float, deposits: Floats, insured: Floats, argument: str) -> None:
    found = f"found {'a fund of ' * (argument != 'fund')}{fund:.12g}"
    cure = "expected an amount in the unit of the deposits"
    if abs(fund) > insured.sum():
        what = "all deposits" if abs(fund) > deposits.sum() else "all insured deposits"
        effect = "no loss can exhaust it" if fund > 0 else "no premium can restore it"
        warn(f"{found}, more than {what}, so {effect}; {cure}", argument)
    elif 0 < fund < _SMALLEST_FUND * deposits.sum():
        hint = ", not a ratio such as the target" if fund < 1 else ""
        warn(f"{found}, under 0.01% of deposits, so it counts as empty; {cure}{hint}", argument)


def screen_target(target: float, premium_rate: float) -> None:
    if target > 0.5:
        cause = f"found {target:.0%} of all deposits, which puts it out of reach"
        warn(f"{cause}; expected a fraction (0.02 for 2%), after the fund's amount", "target")
    elif 0 < target < premium_rate:
        cause = f"found {target:g}, less than one year's premium_rate of {premium_rate:g}"
        warn(f"{cause}, so it is met at once; are the two swapped?", "target")


def _are_confidences(values: Floats) -> bool:
    """The first is tried alone, since `isin` costs more than a whole formula of single numbers."""
    return float(values[0]) in _CONFIDENCES and bool(np.isin(values, _CONFIDENCES).all())


def screen_pd_and_rho(pd: Any, rho: Any, argument: str = "pd") -> None:
    """Warn of a pd that looks like a correlation, and of either that looks like a confidence level."""
    pd, rho = map(np.ravel, np.broadcast_arrays(pd, rho))
    swapped = (rho > 0) & (((pd >= 0.1) & (rho < 0.1) & (pd > 2 * rho)) | ((pd >= 0.3) & (pd > 2 * rho)))
    # A few weak borrowers among many are natural, unless rho is below the Basel rules' least, 0.03.
    if 2 * swapped.sum() <= swapped.size:
        swapped &= (rho < 0.03) & (np.ptp(rho) > 0)
    if swapped.any():
        at = int(swapped.argmax())
        cause = f"found {pd[at]:g} with a rho of {rho[at]:g}, so failures are common and nearly independent"
        warn(f"{cause}; if the two are swapped, put pd before rho", argument)
    for name, values in ((argument, pd), (argument.replace("pd", "rho"), rho)):
        if _are_confidences(values):
            cause = f"found {values[0]:g}, so banks fail all together"
            warn(f"{cause}; if it is the confidence, put it after pd and rho", name)


def screen_factor(portfolio: Portfolio, settings: Settings) -> None:
    """Warn when the common factor's mean or standard deviation moves the credit failure rate far from the PD."""
    moved = [
        f"{name}={getattr(settings, name):g}"
        for name in ("factor_mean", "factor_sd")
        if getattr(settings, name) != getattr(Settings, name)
    ]
    if not moved or not portfolio.pd.any():
        return
    pd, rate = portfolio.pd.mean(), System(portfolio, settings).failure_rates()[0].mean()
    if not pd / _FAR_FROM_PD <= rate <= pd * _FAR_FROM_PD:
        warn(
            f"with {' and '.join(moved)} the credit failure rate is {100 * rate:.3g}%, not the pd of "
            f"{100 * pd:.3g}%; only a mean of 0 and a standard deviation of 1 keep the pd",
            "options",
        )


def screened(model: Callable[..., Any]) -> Callable[..., Any]:
    """One of Vasicek's formulas, which first warns of arguments that look swapped."""

    def call(**given: Any) -> Any:
        screen_pd_and_rho(given["pd"], given["rho"])
        if "lgd" in given and np.mean((given["pd"] >= 0.2) & (given["lgd"] > 0) & (given["lgd"] < 0.1)) > 0.5:
            warn("found 20% or more with an lgd under 10%; if the two are swapped, put pd before lgd", "pd")
        if _are_confidences(np.ravel(given.get("ead", 1))):
            warn("found what looks like a confidence, taken as the exposure; confidence comes fifth", "ead")
        return model(**given)

    return call


def screen_closures(got: Vector, book: Vector, rates: Floats, values: Floats, chosen: Bools) -> None:
    """Warn of closures whose figures are doubtful.

    `values` are the book values, and `rates` what was recovered over them.
    """
    if not (positive := chosen & (rates > 0)).any():
        return
    usual = float(np.median(rates[positive]))
    found = f"the median closure recovered {times(usual)} its book_value"
    if usual > 1.5:
        warn(f"{found}, so the rate is too high; are the two swapped, or in different units?", "recovered")
    elif usual <= THOUSANDTH:
        warn(f"{found}, so the rate is near 0; {ONE_UNIT}", "recovered")
    else:
        for index in np.flatnonzero(positive & (rates < usual / 300))[:3].tolist():
            cause = f"found {times(rates[index])} its book_value, which lowers the mean; {ONE_UNIT}"
            report(got.locate(Notice(cause), index))
    for index, ratio in out_of_scale(np.where(chosen, values, 0)):
        if ratio > 1:
            cause = f"found {times(ratio)} the next largest, so it alone sets the pooled rate; {ONE_UNIT}"
            report(book.locate(Notice(cause), index))
