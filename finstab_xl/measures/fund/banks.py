"""The `banks` table and the fund options, as a checked case for the simulation."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from finstab_xl import limits
from finstab_xl.arrays import Bools, Floats
from finstab_xl.cells import options as option
from finstab_xl.cells.numbers import (
    CORRELATION,
    FRACTION,
    NON_NEGATIVE,
    OPEN_FRACTION,
    POSITIVE,
    Bounds,
    scalar,
    whole,
)
from finstab_xl.cells.tables import Table, read_table
from finstab_xl.cells.values import is_empty
from finstab_xl.errors import BadValue, Missing, Notice, OutOfRange
from finstab_xl.measures.fund import screens
from finstab_xl.measures.screens.options import idle
from finstab_xl.models.fund import Portfolio, Recoveries, Settings, planned_draws
from finstab_xl.models.fund.losses import Exposures
from finstab_xl.notices import report, warn

DEFAULT_CONFIDENCE = 0.9997
ASSET_COLUMNS = ("cash", "risk_assets", "investments", "physical_assets")
_AMOUNTS = ("total_deposits", "insured_deposits", "total_assets", "interbank_borrowing", *ASSET_COLUMNS)
OPTIONAL_COLUMNS = (*_AMOUNTS[2:], "lgd", "pd", "rho", "add_on")
ALIASES = {
    "total_assets": ("assets",),
    "add_on": ("add_ons", "premium_add_on"),
}
_POSITIVE_FRACTION = Bounds("a fraction above 0, up to 1", 0, 1, "(]", fraction=True)
_FEWEST_TAIL_DRAWS = 10
_ASSUME = "to assume one loss given failure for such banks, set the option assumed_lgd"

LOSS_OPTIONS = {
    "recovery_risk": option.number(Recoveries.risk, FRACTION, "Share of risk assets recovered."),
    "recovery_physical": option.number(Recoveries.physical, FRACTION, "Share of physical assets recovered."),
    "recovery_investments": option.number(
        Recoveries.investments, FRACTION, "Share of investments recovered."
    ),
    "recovery_cash": option.number(Recoveries.cash, FRACTION, "Share of cash recovered."),
    "claim_rate": option.number(1.0, FRACTION, "Share of insured deposits that depositors claim."),
}
FUND_OPTIONS = LOSS_OPTIONS | {
    "liquidity_band": option.number(
        Settings.liquidity_band,
        _POSITIVE_FRACTION,
        "A return beyond this share of the failure point is a liquidity failure; 1 turns that off.",
    ),
    "systemic": option.flag(Settings.systemic, "Whether a frozen interbank market brings down borrowers."),
    "freeze_trigger": option.number(
        Settings.freeze_trigger,
        _POSITIVE_FRACTION,
        "The market freezes when failed banks hold this share of its borrowing.",
    ),
    "freeze_dependence": option.number(
        Settings.freeze_dependence,
        FRACTION,
        "A bank that borrows this share of its assets fails in a freeze.",
    ),
    "factor_mean": option.number(
        Settings.factor_mean, Bounds("a number from -10 to 10", -10, 10), "Mean of the common factor."
    ),
    "factor_sd": option.number(
        Settings.factor_sd,
        Bounds("a number above 0, up to 10", 0, 10, "(]"),
        "Standard deviation of the common factor.",
    ),
    "copula_df": option.number(
        None,
        Bounds("a number from 1 to 1,000", 1, 1000),
        "Degrees of freedom of a Student t copula; blank for normal.",
    ),
    "sampling": option.choice("importance", "plain", help="importance, or plain as in the paper."),
    "draws": option.number(None, whole(100, limits.DRAWS), "Number of draws; blank lets FinStab choose."),
    "seed": option.number(Settings.seed, whole(0, 10**15), "Start of the random numbers."),
    "per_bank": option.flag(False, "Use a bank's own pd and rho where the table has such columns filled in."),
    "fund": option.number(None, NON_NEGATIVE, "Today's fund, in the unit of the deposits."),
    "assumed_lgd": option.number(
        None, FRACTION, "Loss over insured deposits, for banks that have neither an lgd nor asset classes."
    ),
}


@dataclass(frozen=True)
class FundCase:
    names: list[str]
    portfolio: Portfolio
    settings: Settings
    confidence: float
    fund: float | None
    exposures: Exposures
    table: Table
    options: Mapping[str, Any]

    @property
    def deposits(self) -> float:
        return float(self.portfolio.total_deposits.sum())


def read_banks(banks: Any) -> Table:
    table = read_table(banks, "banks", _AMOUNTS[:2], OPTIONAL_COLUMNS, key="bank", aliases=ALIASES)
    if len(table) > limits.BANKS:
        raise OutOfRange(f"found {len(table):,} banks; the limit is {limits.BANKS:,}", "banks")
    table.same_unit(*(name for name in _AMOUNTS if table.has(name)))
    return table


def read_case(
    banks: Any, pd: Any, rho: Any, confidence: Any, options: Mapping[str, Any], most_work: int
) -> FundCase:
    """The checked portfolio and settings of one simulation. `most_work` is the limit on banks times draws."""
    table = read_banks(banks)
    exposures = read_exposures(table, options)
    borrowing, assets = _interbank(table, exposures.deposits, options["systemic"])
    portfolio = Portfolio(
        exposures.loss(),
        _per_bank(table, pd, "pd", FRACTION, options["per_bank"]),
        _per_bank(table, rho, "rho", CORRELATION, options["per_bank"]),
        exposures.deposits,
        borrowing,
        assets,
    )
    screens.screen_pd_and_rho(portfolio.pd, portfolio.rho)
    if options["fund"] is not None:
        screens.screen_fund(options["fund"], exposures.deposits, exposures.insured, "options")
    _screen_options(table, exposures, options)
    if not portfolio.pd.any():
        warn("every pd is 0, so no bank can fail (LibreOffice passes a lone blank cell as 0)", "pd")
    settings = Settings(
        **{item.name: options[item.name] for item in fields(Settings) if item.name in options}
    )
    screens.screen_factor(portfolio, settings)
    level = scalar(confidence, "confidence", OPEN_FRACTION)
    if level < 0.5:
        warn(
            f"found {level:g}: the fund would run out more often than not; did you mean {1 - level:g}?",
            "confidence",
        )
    _check_draws(len(table), planned_draws(portfolio, settings), settings, level, most_work)
    return FundCase(
        table.names("bank"), portfolio, settings, level, options["fund"], exposures, table, options
    )


def _screen_options(table: Table, exposures: Exposures, options: Mapping[str, Any]) -> None:
    freeze = "freeze_trigger", "freeze_dependence"
    if not options["systemic"]:
        idle(options, FUND_OPTIONS, *freeze, needs="systemic=TRUE")
    elif not table.has("interbank_borrowing"):
        needs = "the columns interbank_borrowing and total_assets in banks"
        idle(options, FUND_OPTIONS, "systemic", needs=needs, typed=True)
        idle(options, FUND_OPTIONS, *freeze, needs=needs)
    # The workbook and the command line turn per_bank on by themselves, and the workbook lists its state's rates.
    written = options.typed if isinstance(options, option.Chosen) else frozenset()
    if not np.isnan(exposures.lgd).any():
        rates = [name for name in LOSS_OPTIONS if name in written and name != "claim_rate"]
        idle(options, FUND_OPTIONS, *rates, needs="banks with asset classes in place of an lgd")
    if "per_bank" in written and not (table.has("pd") or table.has("rho")):
        idle(options, FUND_OPTIONS, "per_bank", needs="a column pd or rho in banks")


def read_deposits(table: Table) -> tuple[Floats, Floats]:
    """Each bank's total and insured deposits."""
    deposits = table.numbers("total_deposits", NON_NEGATIVE)
    insured = table.numbers("insured_deposits", NON_NEGATIVE)
    if not np.isfinite(deposits.sum()):
        raise OutOfRange("total_deposits are too large to add up, expected a larger unit", "banks")
    if not deposits.any():
        raise OutOfRange("total_deposits add up to 0, expected an amount above 0", "banks")
    for index in _where(insured > deposits * (1 + 1e-12)):
        cause = (
            f"found {insured[index]:.12g}, expected no more than its total_deposits of {deposits[index]:.12g}"
            "; correct one of the two"
        )
        raise table.locate(OutOfRange(cause), index, "insured_deposits")
    screens.screen_deposits(table, deposits, insured)
    return deposits, insured


def read_exposures(table: Table, options: Mapping[str, Any]) -> Exposures:
    """Each bank's deposits, with its lgd or else its assets."""
    deposits, insured = read_deposits(table)
    lgd = _lgd(table, insured, options)
    by_assets = np.isnan(lgd) & (insured > 0)
    classes = []
    if by_assets.any():
        if not any(map(table.has, ASSET_COLUMNS)) and table.has("lgd"):
            cause = f"found a blank, expected {FRACTION.expected}; {_ASSUME}"
            raise table.locate(Missing(cause), _where(by_assets)[0], "lgd")
        if not any(map(table.has, ASSET_COLUMNS)) and set(ASSET_COLUMNS) <= table.columns.keys():
            raise Missing(f"found neither an lgd nor asset classes for any bank; {_ASSUME}", "banks")
        if absent := [name for name in ASSET_COLUMNS if name not in table.columns]:
            raise BadValue(
                f"found no column named {', '.join(absent)}; expected lgd, or all of {', '.join(ASSET_COLUMNS)}"
                + "".join(map(table.cure, ("lgd", *absent)))
                + f"; {_ASSUME}" * (not _lists_assets(table)),
                "banks",
            )
        classes = [table.numbers(name, NON_NEGATIVE, gaps=True) for name in ASSET_COLUMNS]
        for name, amounts in zip(ASSET_COLUMNS, classes, strict=True):
            for index in _where(by_assets & np.isnan(amounts)):
                raise table.locate(
                    Missing("found no number, expected an amount (0 if none), or an lgd"), index, name
                )
        _check_scale(table, by_assets, np.sum(classes, axis=0), deposits)
        screens.screen_assets(table, by_assets, dict(zip(ASSET_COLUMNS, classes, strict=True)), deposits)
    rates = Recoveries(**{item.name: options[f"recovery_{item.name}"] for item in fields(Recoveries)})
    return Exposures(deposits, insured, lgd, classes, rates, options["claim_rate"])


def _lists_assets(table: Table) -> bool:
    """Many downloads have a column of cash, which alone is no set of asset classes."""
    return any(table.has(name) for name in ASSET_COLUMNS if name != "cash")


def _lgd(table: Table, insured: Floats, options: Mapping[str, Any]) -> Floats:
    """Each bank's own lgd, or the assumed one if it has no asset class either. NaN for the rest."""
    lgd, assumed = table.numbers("lgd", FRACTION, gaps=True), options.get("assumed_lgd")
    if assumed is None:
        return lgd
    neither = np.isnan(lgd)
    for name in ASSET_COLUMNS if neither.any() and _lists_assets(table) else ():
        neither &= np.isnan(table.numbers(name, NON_NEGATIVE, gaps=True))
    count = np.count_nonzero(neither & (insured > 0))
    if not count:
        idle(options, FUND_OPTIONS, "assumed_lgd", needs="a bank with neither an lgd nor asset classes")
    elif count < np.count_nonzero(insured):
        cause = f"{count} of {len(table)} banks have neither an lgd nor asset classes"
        warn(f"{cause}, and take the assumed_lgd of {assumed:g}", "banks")
    return np.where(neither, assumed, lgd)


def _where(mask: Bools) -> list[int]:
    return np.flatnonzero(mask).tolist()


def _check_scale(table: Table, used: Bools, assets: Floats, deposits: Floats) -> None:
    """Check that each bank's assets are in scale with its other figures.

    Columns in thousands beside columns in millions would give a loss of all or nothing.
    """
    ratio = float(np.median(assets[used] / deposits[used]))
    if ratio > 100 or 0 < ratio < 0.01:
        raise BadValue(
            f"the asset classes add up to {ratio:.3g} times total_deposits for the median bank; "
            "expected all amounts in one unit",
            "banks",
        )
    total = table.numbers("total_assets", NON_NEGATIVE, gaps=True)
    for index in _where(used & (assets > total * 1.01)):
        cause = f"found {total[index]:.12g}, less than its four asset classes together ({assets[index]:.12g})"
        report(table.locate(Notice(cause), index, "total_assets"))


def _interbank(table: Table, deposits: Floats, systemic: bool) -> tuple[Floats | None, Floats | None]:
    assets = table.numbers("total_assets", NON_NEGATIVE, gaps=True)
    for index in _where(deposits > assets):
        cause = f"found {deposits[index]:.12g}, above its total assets of {assets[index]:.12g}"
        report(table.locate(Notice(cause), index, "total_deposits"))
    if not systemic or not table.has("interbank_borrowing"):
        return None, None
    if not table.has("total_assets"):
        warn("there is interbank_borrowing but no total_assets, so systemic failures are left out", "banks")
        return None, None
    borrowing, assets = (
        table.numbers("interbank_borrowing", NON_NEGATIVE),
        table.numbers("total_assets", POSITIVE),
    )
    screens.screen_total_assets(table, assets, deposits)
    for index in _where(borrowing > assets):
        cause = f"found {borrowing[index]:.12g}, above its total assets of {assets[index]:.12g}"
        report(table.locate(Notice(cause), index, "interbank_borrowing"))
    return borrowing, assets


def _per_bank(table: Table, value: Any, name: str, bounds: Bounds, own_column: bool) -> Floats:
    own = table.numbers(name, bounds, gaps=True) if own_column else np.full(len(table), np.nan)
    given = not is_empty(value, name)
    if not np.isnan(own).any() and not given:
        return own
    if not given:
        raise Missing(
            f"found a blank, expected {bounds.expected} for every bank without its own {name}", name
        )
    if count := np.count_nonzero(~np.isnan(own)):
        warn(f"{count} of {len(table)} banks use their own {name} from the table instead", name)
    return np.where(np.isnan(own), table.per_row(value, name, bounds), own)


def _check_draws(banks: int, draws: int, settings: Settings, confidence: float, most_work: int) -> None:
    if banks * draws > most_work:
        advice = ", or use Run Monte Carlo" if most_work < limits.BANK_DRAWS else ""
        raise OutOfRange(
            f"{banks:,} banks times {draws:,} draws is past the limit of {most_work:,}; ask for fewer draws{advice}",
            "options",
        )
    tail = draws * (1 - confidence)
    if settings.sampling == "plain" and tail < 1 - 1e-9:
        raise OutOfRange(
            f"{draws:,} plain draws cannot reach a confidence of {confidence:g}; "
            f"expected at least {round(_FEWEST_TAIL_DRAWS / (1 - confidence)):,}",
            "options",
        )
    if settings.sampling == "plain" and tail < _FEWEST_TAIL_DRAWS:
        warn(f"only {tail:.0f} of {draws:,} plain draws lie in the tail, so the target is rough", "options")
