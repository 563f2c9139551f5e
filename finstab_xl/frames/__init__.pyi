# Generated from the formulas' declarations: python -m finstab_xl.frames._stub
# fmt: off
# ruff: noqa
import datetime as dt
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

_Range: TypeAlias = pd.DataFrame | pd.Series | pd.Index | np.ndarray[Any, Any] | Sequence[Any] | Mapping[Any, Any]
_Values: TypeAlias = float | str | dt.date | pd.Period | _Range

class FormulaError(ValueError): ...
class FormulaWarning(UserWarning): ...

def altman_z(
    working_capital: _Values,
    retained_earnings: _Values,
    ebit: _Values,
    equity: _Values,
    total_liabilities: _Values,
    total_assets: _Values,
    sales: _Values | None = None,
    model: _Values | None = None,
) -> float | pd.Series | Any:
    """Altman's Z, Z' or Z'' score of a non-financial firm. A lower score is nearer to distress.

    The grey zone runs from 1.81 to 2.99 for Z, 1.23 to 2.90 for Z', and 1.10 to 2.60 for Z''. Add 3.25 to
    Z'' for the emerging-market score. The amounts work element by element; `model` is one value.

    Arguments:
        working_capital: Current assets less current liabilities. All amounts are in one unit.
        retained_earnings: Retained earnings.
        ebit: A year's earnings before interest and tax.
        equity: Market value of equity for the public model, and book value for the others.
        total_liabilities: Book value of all liabilities.
        total_assets: Book value of all assets.
        sales: A year's sales. The non_manufacturing model does not use them.
        model: public (Z, the default), private (Z') or non_manufacturing (Z'').

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def bank_ratios(
    banks: _Range,
    *,
    months: _Values | None = None,
    output: str | None = None,
) -> pd.DataFrame | Any:
    """Those of the IMF's core soundness indicators that the columns allow, for each bank and then for the
    system.

    The columns read are `capital`, `regulatory_capital`, `equity`, `tier1`, `cet1`, `rwa`, `assets`,
    `average_assets`, `average_equity`, `loans`, `npl`, `provisions`, `net_income`, `net_interest_income`,
    `non_interest_income`, `non_interest_expenses`, `liquid_assets`, `short_term_liabilities`, `net_open_position`,
    and loans by sector: `loans_to_banks`, `loans_to_central_bank`, `loans_to_financial`, `loans_to_government`,
    `loans_to_firms`, `loans_to_households` and `loans_abroad`. `capital` stands in for regulatory capital and for
    equity, and a closing amount for an average.

    The last row, `System`, has ratios of sums over the banks that have the items; `output=system` counts those. A
    blank item, or a denominator that is not above 0, gives `#N/A`.

    Arguments:
        banks: A table with bank, and amounts such as capital, rwa, assets, loans and npl.

    Options, as keywords:
        months: The months that net income covers, if not 12. Returns are for a year.
        output: Each bank and then the system; the banks alone; or the system's, with counts. Default
            'all'.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def bssi_zscore(
    data: _Range,
    weights: _Values | None = None,
    groups: _Values | None = None,
    group_weights: _Values | None = None,
    signs: _Values | None = None,
    *,
    output: str | None = None,
    base_periods: _Values | None = None,
    missing: str | None = None,
    weight_spread: float | None = None,
    coverage: float | None = None,
    draws: float | None = None,
    seed: float | None = None,
    real_time: bool | None = None,
    min_periods: float | None = None,
) -> pd.Series | Any:
    """Banking system stability index: the weighted mean of indicators' z-scores. Above 0 is above average.

    A z-score uses the sample standard deviation. Weights are rescaled to add to 1 within each group, as are the
    groups' weights. A weight of 0 leaves an indicator out. Each period's contributions add to its index.

    Sere-Ejembi and others (2014) add every indicator with a plus sign, bad loans included, and that is the
    default. Give `signs` for an index in which higher always means more stable.

    A period with a gap is #N/A. With `missing=rescale` the gap's weight passes to the rest of its group,
    and that of an empty group to the other groups.

    `output=weight_band` shows how far the verdict depends on the weights. It gives `lower`, `upper` and
    `share_below_zero` over random weights of indicators and groups. It is not a confidence interval.

    Means and standard deviations of the whole sample have seen the future. To test the index as a warning, set
    `real_time`.

    Arguments:
        data: Periods down, oldest first, and indicators across. A header row and a first column of
            periods are optional.
        weights: One per indicator, in order or beside their names, rescaled in each group. Default:
            equal.
        groups: The name of each indicator's group. Default: one group.
        group_weights: One weight per group, in order of first appearance, or repeated for each
            indicator. Default: equal.
        signs: For each indicator: 1 if higher is better, -1 if it is worse, abs if further from zero is
            worse. Default 1.

    Options, as keywords:
        output: The index as a bare column, or a table with a header: each group's index, each
            indicator's z-score after its sign, its part of the index, or the index's range under random
            weights. Default 'index'.
        base_periods: Take means and standard deviations from this many first periods, so that a new
            period changes no earlier figure. Default: all periods.
        missing: A period with a gap is #N/A, or the remaining weights are rescaled. Default 'error'.
        weight_spread: For weight_band: each weight is multiplied by a random factor within this much of
            1. Default 0.5.
        coverage: For weight_band: the share of the draws inside the band. Default 0.9.
        draws: For weight_band: the number of random sets of weights. Default 2000.
        seed: For weight_band: start of the random numbers. Default 2016.
        real_time: Take each period's means and standard deviations from the periods up to it, so that
            later data changes nothing. With base_periods, they stay fixed after those. Default False.
        min_periods: For real_time: the values that an indicator needs for its first z-score. Earlier
            periods are empty. Default 8.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def cbm_index(
    data: _Range,
    kinds: _Values | None = None,
    groups: _Values | None = None,
    group_weights: _Values | None = None,
    signs: _Values | None = None,
    *,
    output: str | None = None,
    volatility: str | None = None,
    base_periods: _Values | None = None,
    missing: str | None = None,
) -> pd.Series | Any:
    """Stability index by the Conference Board's method: changes, evened for volatility and chained from 1.

    A change is x1 - x0 for a rate and 200 (x1 - x0) / |x1 + x0| for a level, which must stay on one side of
    zero. A group's step S is the mean of its changes, weighted by 1 / standard deviation. Its level is the one
    before times (200 + S) / (200 - S). The index is the weighted mean of the groups' levels.

    Units matter here. A rate's change counts as it is typed, and the method expects percentage points
    (12.5): with fractions the index moves about a hundredth as far. With `volatility=levels` a level's unit
    affects its weight too. A rate that stays between -1 and 1 gets a warning.

    An indicator's contribution is its weight at the start plus its part of every move since. Each period's
    contributions add to its index, and their changes show what moved it.

    A period with a gap is #N/A, and the chain resumes with the change across the gap. The index is 1 in the
    first period without one. With `missing=rescale` a step uses the indicators that have both of its values,
    so a move during a gap is never counted. A period in which a whole group is missing is still #N/A.

    Arguments:
        data: Periods down, oldest first, and indicators across. A header row and a first column of
            periods are optional.
        kinds: For each indicator: rate (its change is a difference) or level (a symmetric percentage
            change). Default rate.
        groups: The name of each indicator's group. Default: one group.
        group_weights: One weight per group, in order of first appearance, or repeated for each
            indicator. Default: equal.
        signs: For each indicator: 1 if higher is better, -1 if it is worse, abs if further from zero is
            worse. Default 1.

    Options, as keywords:
        output: The index as a bare column, or a table with a header: each group's level, each
            indicator's part of the index, or its adjusted change (empty in the first period). Default
            'index'.
        volatility: Take each indicator's standard deviation from its changes, as the Conference Board
            does, or from its values, as the figures of Sere-Ejembi and others (2014) imply. Default
            'changes'.
        base_periods: Take means and standard deviations from this many first periods, so that a new
            period changes no earlier figure. Default: all periods.
        missing: A period with a gap is #N/A, or the remaining weights are rescaled. Default 'error'.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def connectedness(
    series: _Range,
    *,
    lags: float | None = None,
    horizon: float | None = None,
    method: str | None = None,
    output: str | None = None,
    from_: _Values | None = None,
    to: _Values | None = None,
    skip_days: _Values | None = None,
) -> float | Any:
    """Diebold and Yilmaz's total connectedness: the share of forecast-error variance that comes from other
    series.

    All results are fractions. In `table` rows receive, columns give, and each row adds to 1. `firms` has `firm`,
    `from_others`, `to_others`, `net` and `own`. Rows without dates must run oldest first.

    A series that has failed, stopped moving, has a bad cell or lacks a fifth of the rows is left out, with a warning.

    Arguments:
        series: Returns or volatilities, periods down and firms across. A header row and a first column
            of dates are optional.

    Options, as keywords:
        lags: Earlier periods in the vector autoregression. Default 2.
        horizon: Periods ahead in the forecast. Default 10.
        method: Shocks that ignore the series' order, or follow it. Default 'generalised'.
        output: The total, every pair, or each series' sums. Default 'total'.
        from_: Use only dated rows from the start of this year, or from this date.
        to: Use only dated rows up to the end of this year, or to this date.
        skip_days: Days whose moves are left out, as after a split or merger: dates, or firm:date, with
            commas between.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def credit_gap(
    ratio: _Range,
    *,
    lambda_: _Values | None = None,
    min_periods: _Values | None = None,
    unit: str | None = None,
    output: str | None = None,
    to: _Values | None = None,
) -> pd.DataFrame | Any:
    """The Basel credit-to-GDP gap: a table of trend and gap, in the unit of the ratio, and the buffer
    guide.

    Each period's trend is the last point of a Hodrick-Prescott trend of the ratios up to it, so later data
    changes nothing. The first ten years are empty, as the BIS leaves them. `buffer` is a fraction of
    risk-weighted assets: 0 up to a gap of 2 points of GDP, rising in a line to 0.025 at 10.

    A ratio that jumps by a factor of 3 gets a warning, and periods of two lengths are refused. In Python,
    `frames.credit_gap` takes many countries at once: a column for each, or a row for each country and period.

    Arguments:
        ratio: Credit over a year's GDP, in percent or as a fraction. A header and a first column of
            periods are optional; without periods, quarters run oldest first.

    Options, as keywords:
        lambda_: The trend's smoothness. Default: 400,000 for quarters and undated periods, 1,562.5 for
            years, and 32,400,000 for months.
        min_periods: The periods of history before the first gap, which stay empty. Default: ten years,
            or 40 if undated.
        unit: Whether 150 or 1.5 means 150% of GDP, which decides the buffer. auto takes ratios that
            start above 5 for percent. Default 'auto'.
        output: A row beside each of ratio; or newest first, with period, time (in years) and ratio
            before them. Default 'gap'.
        to: Leave out the periods that end after this date. It needs dated periods.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def delta_covar(
    returns: _Range,
    market: _Values,
    level: _Values | None = None,
    state: _Range | None = None,
    *,
    output: str | None = None,
    from_: _Values | None = None,
    to: _Values | None = None,
    skip_days: _Values | None = None,
) -> pd.Series | Any:
    """Each firm's Delta CoVaR, as a row: the market's further tail loss when the firm is in distress.

    A loss is positive. It is the slope of the market on the firm at the quantile `level`, times the firm's median
    return less its own `level` quantile. It ignores size and leverage, so read it beside SRISK.

    The table has `firm`, the regression's `alpha` and `beta`, the firm's `var` (a loss) and `median` (a return),
    `covar`, `delta_covar` and `days`.

    With `state`, the firm's median and quantile follow the state of the day before, and the result has a row for
    each day: `date`, then each firm. The table is then that of the last day. The slopes are fitted to the whole
    period, so set the option `to` for what was known at a date.

    Arguments:
        returns: Returns as fractions, days down and firms across. A header row and a first column of
            dates are optional.
        market: The market's returns: the same rows as returns, or dates and returns.
        level: The quantile that means distress, for the firm and the market. Default 0.05.
        state: State variables such as volatility and spreads, in any units: dates down and variables
            across. Do not lag them. Default: none.

    Options, as keywords:
        output: The Delta CoVaRs, or a table of their parts. Default 'delta_covar'.
        from_: Use only dated rows from the start of this year, or from this date.
        to: Use only dated rows up to the end of this year, or to this date.
        skip_days: Days whose moves are left out, as after a split or merger: dates, or firm:date, with
            commas between.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def dif_change(
    banks: _Range,
    pd: _Values,
    rho: _Values,
    old_banks: _Range,
    old_pd: _Values,
    old_rho: _Values,
    old_options: _Values | None = None,
    *,
    recovery_risk: float | None = None,
    recovery_physical: float | None = None,
    recovery_investments: float | None = None,
    recovery_cash: float | None = None,
    claim_rate: float | None = None,
    liquidity_band: float | None = None,
    systemic: bool | None = None,
    freeze_trigger: float | None = None,
    freeze_dependence: float | None = None,
    factor_mean: float | None = None,
    factor_sd: float | None = None,
    copula_df: _Values | None = None,
    sampling: str | None = None,
    draws: _Values | None = None,
    seed: float | None = None,
    per_bank: bool | None = None,
    fund: _Values | None = None,
    assumed_lgd: _Values | None = None,
    confidence: float | None = None,
) -> pd.Series:
    """The change in the target ratio since an earlier case, split by cause in parts that add up, as names
    and values.

    The causes are `banks`, `pd`, `correlation`, `recoveries` (recovery rates, claim rate and lgd) and `settings`
    (confidence and the other options). Each part is the cause's mean effect over every order in which the causes
    could be changed: its Shapley value. The cases share their draws, so `old_target` and `new_target` can
    differ from `DIF_TARGET` within its precision. `sampling`, `draws` and `seed` come from `options` alone.

    Arguments:
        banks: A table with total_deposits, insured_deposits, and either lgd or cash, risk_assets,
            investments and physical_assets. Optional: bank, total_assets, interbank_borrowing.
        pd: Probability of default as a fraction: one value, or one per bank, in order or beside their
            names.
        rho: Asset correlation, from 0 to below 1: one value, or one per bank, in order or beside their
            names.
        old_banks: The earlier table of banks. Banks are matched by identifier or name, and may come and
            go.
        old_pd: The earlier probability of default: one value, or one per earlier bank.
        old_rho: The earlier asset correlation: one value, or one per earlier bank.
        old_options: All the earlier case's options. Leave it out if they were the same.

    Options, as keywords:
        recovery_risk: Share of risk assets recovered. Default 0.16.
        recovery_physical: Share of physical assets recovered. Default 0.65.
        recovery_investments: Share of investments recovered. Default 0.12.
        recovery_cash: Share of cash recovered. Default 1.0.
        claim_rate: Share of insured deposits that depositors claim. Default 1.0.
        liquidity_band: A return beyond this share of the failure point is a liquidity failure; 1 turns
            that off. Default 0.9.
        systemic: Whether a frozen interbank market brings down borrowers. Default True.
        freeze_trigger: The market freezes when failed banks hold this share of its borrowing. Default
            0.3.
        freeze_dependence: A bank that borrows this share of its assets fails in a freeze. Default 0.1.
        factor_mean: Mean of the common factor. Default 0.0.
        factor_sd: Standard deviation of the common factor. Default 1.0.
        copula_df: Degrees of freedom of a Student t copula; blank for normal.
        sampling: importance, or plain as in the paper. Default 'importance'.
        draws: Number of draws; blank lets FinStab choose.
        seed: Start of the random numbers. Default 2016.
        per_bank: Use a bank's own pd and rho where the table has such columns filled in. Default False.
        fund: Today's fund, in the unit of the deposits.
        assumed_lgd: Loss over insured deposits, for banks that have neither an lgd nor asset classes.
        confidence: The chance that the fund covers the loss. Default 0.9997.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def dif_closed_form(
    banks: _Range,
    pd: _Values,
    rho: _Values,
    confidence: _Values | None = None,
    *,
    recovery_risk: float | None = None,
    recovery_physical: float | None = None,
    recovery_investments: float | None = None,
    recovery_cash: float | None = None,
    claim_rate: float | None = None,
    liquidity_band: float | None = None,
    systemic: bool | None = None,
    freeze_trigger: float | None = None,
    freeze_dependence: float | None = None,
    factor_mean: float | None = None,
    factor_sd: float | None = None,
    copula_df: _Values | None = None,
    sampling: str | None = None,
    draws: _Values | None = None,
    seed: float | None = None,
    per_bank: bool | None = None,
    fund: _Values | None = None,
    assumed_lgd: _Values | None = None,
) -> pd.DataFrame:
    """Expected loss, value at risk and unexpected loss over total deposits: by Vasicek's formula, and
    simulated.

    `closed_form` treats each bank as very many small ones. `credit_only` simulates the actual banks under
    the same assumptions (credit failures, a standard normal factor), so the gap between the two is the cost
    of having few, large banks. `full_model` uses every option, and its value at risk is `DIF_TARGET`.

    Arguments:
        banks: A table with total_deposits, insured_deposits, and either lgd or cash, risk_assets,
            investments and physical_assets. Optional: bank, total_assets, interbank_borrowing.
        pd: Probability of default as a fraction: one value, or one per bank, in order or beside their
            names.
        rho: Asset correlation, from 0 to below 1: one value, or one per bank, in order or beside their
            names.
        confidence: The chance that the fund covers the loss. Default 0.9997.

    Options, as keywords:
        recovery_risk: Share of risk assets recovered. Default 0.16.
        recovery_physical: Share of physical assets recovered. Default 0.65.
        recovery_investments: Share of investments recovered. Default 0.12.
        recovery_cash: Share of cash recovered. Default 1.0.
        claim_rate: Share of insured deposits that depositors claim. Default 1.0.
        liquidity_band: A return beyond this share of the failure point is a liquidity failure; 1 turns
            that off. Default 0.9.
        systemic: Whether a frozen interbank market brings down borrowers. Default True.
        freeze_trigger: The market freezes when failed banks hold this share of its borrowing. Default
            0.3.
        freeze_dependence: A bank that borrows this share of its assets fails in a freeze. Default 0.1.
        factor_mean: Mean of the common factor. Default 0.0.
        factor_sd: Standard deviation of the common factor. Default 1.0.
        copula_df: Degrees of freedom of a Student t copula; blank for normal.
        sampling: importance, or plain as in the paper. Default 'importance'.
        draws: Number of draws; blank lets FinStab choose.
        seed: Start of the random numbers. Default 2016.
        per_bank: Use a bank's own pd and rho where the table has such columns filled in. Default False.
        fund: Today's fund, in the unit of the deposits.
        assumed_lgd: Loss over insured deposits, for banks that have neither an lgd nor asset classes.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def dif_contributions(
    banks: _Range,
    pd: _Values,
    rho: _Values,
    confidence: _Values | None = None,
    *,
    recovery_risk: float | None = None,
    recovery_physical: float | None = None,
    recovery_investments: float | None = None,
    recovery_cash: float | None = None,
    claim_rate: float | None = None,
    liquidity_band: float | None = None,
    systemic: bool | None = None,
    freeze_trigger: float | None = None,
    freeze_dependence: float | None = None,
    factor_mean: float | None = None,
    factor_sd: float | None = None,
    copula_df: _Values | None = None,
    sampling: str | None = None,
    draws: _Values | None = None,
    seed: float | None = None,
    per_bank: bool | None = None,
    fund: _Values | None = None,
    assumed_lgd: _Values | None = None,
) -> pd.DataFrame:
    """Each bank's share of the expected loss and of the tail: the worst outcomes, beyond the confidence.

    Each share adds to 1, and the two ratios add to those of `DIF_RESULTS`. The last two columns are the
    bank's chance of failing by any channel: in all outcomes, and in the tail.

    Arguments:
        banks: A table with total_deposits, insured_deposits, and either lgd or cash, risk_assets,
            investments and physical_assets. Optional: bank, total_assets, interbank_borrowing.
        pd: Probability of default as a fraction: one value, or one per bank, in order or beside their
            names.
        rho: Asset correlation, from 0 to below 1: one value, or one per bank, in order or beside their
            names.
        confidence: The chance that the fund covers the loss. Default 0.9997.

    Options, as keywords:
        recovery_risk: Share of risk assets recovered. Default 0.16.
        recovery_physical: Share of physical assets recovered. Default 0.65.
        recovery_investments: Share of investments recovered. Default 0.12.
        recovery_cash: Share of cash recovered. Default 1.0.
        claim_rate: Share of insured deposits that depositors claim. Default 1.0.
        liquidity_band: A return beyond this share of the failure point is a liquidity failure; 1 turns
            that off. Default 0.9.
        systemic: Whether a frozen interbank market brings down borrowers. Default True.
        freeze_trigger: The market freezes when failed banks hold this share of its borrowing. Default
            0.3.
        freeze_dependence: A bank that borrows this share of its assets fails in a freeze. Default 0.1.
        factor_mean: Mean of the common factor. Default 0.0.
        factor_sd: Standard deviation of the common factor. Default 1.0.
        copula_df: Degrees of freedom of a Student t copula; blank for normal.
        sampling: importance, or plain as in the paper. Default 'importance'.
        draws: Number of draws; blank lets FinStab choose.
        seed: Start of the random numbers. Default 2016.
        per_bank: Use a bank's own pd and rho where the table has such columns filled in. Default False.
        fund: Today's fund, in the unit of the deposits.
        assumed_lgd: Loss over insured deposits, for banks that have neither an lgd nor asset classes.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def dif_coverage(
    bands: _Range,
    limit: _Values,
    *,
    amount_unit: float | None = None,
    depositor_unit: float | None = None,
    output: str | None = None,
) -> pd.DataFrame | Any:
    """Insured deposits and the share of depositors covered under each coverage limit, from size bands.

    A band includes its `up_to`. At a band's edge the figures are exact. Inside a band they are estimates, and
    the true insured deposits lie from `insured_low` to `insured_high`, in the unit of `amount`. `depositor_share`
    counts those who are fully covered. With a column `bank` there is a row for each limit and bank, and the
    last column names the bank.

    Arguments:
        bands: A table of size bands with up_to (the largest balance in the band; blank in the top
            band), depositors and amount. Optional: bank.
        limit: The most that is insured for one depositor, in the unit of up_to: one or several.

    Options, as keywords:
        amount_unit: What 1 in amount stands for, in the unit of up_to: 1e6 if amounts are in millions.
            Default 1.0.
        depositor_unit: What 1 in depositors stands for: 1000 for thousands. Default 1.0.
        output: banks: a row for each limit and bank. system: their sum. Default 'banks'.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def dif_fund_path(
    banks: _Range,
    fund: _Values,
    target: _Values,
    premium_rate: _Values,
    *,
    premium: str | None = None,
    assessment_base: str | None = None,
    deposit_growth: float | None = None,
    investment_return: float | None = None,
    cost_ratio: float | None = None,
    loss_ratio: float | None = None,
    remitted_share: float | None = None,
    surplus: str | None = None,
    target_year: float | None = None,
    years: float | None = None,
    output: str | None = None,
) -> pd.DataFrame | Any:
    """The fund year by year under a premium rate, or the years to its target and the rate that reaches it
    in time.

    Year 0 is today. A year's flows rest on its opening deposits and fund, and the premium goes on after
    the target is met. With `output=summary` the rows are `years_to_target` (the text "over 100" if it takes
    longer), `required_rate` (the least flat or base rate that meets the target at the end of `target_year`,
    or "over 100%"), `ratio_at_target_year`, `fund_ratio` and `gap` (today), and `average_rate` (with add-ons).

    Arguments:
        banks: A table with total_deposits and insured_deposits. A risk-based premium also needs add_on:
            each bank's yearly rate on top of the base rate.
        fund: Today's fund, in the unit of the deposits. A deficit is negative.
        target: The target fund over total deposits, as from DIF_TARGET.
        premium_rate: The yearly flat or base rate, as a fraction: 0.003 for 30 basis points. Or one per
            bank, or the table from DIF_PREMIUMS.

    Options, as keywords:
        premium: flat, or risk_based: the rate plus each bank's add_on. Default 'flat'.
        assessment_base: The deposits that pay: total or insured. Default 'total'.
        deposit_growth: Yearly growth of every bank's deposits. Default 0.0.
        investment_return: Yearly return on the opening fund. Default 0.0.
        cost_ratio: Yearly operating costs, over total deposits. Default 0.0.
        loss_ratio: Yearly losses on failed banks, over total deposits. Default 0.0.
        remitted_share: Share of a year's surplus that is paid away. Default 0.0.
        surplus: What is shared: operating (investment income less costs) or total (with premiums and
            losses). Default 'operating'.
        target_year: The year by whose end the target should be met. Default 10.
        years: Years to show. Default 20.
        output: path, year by year, or summary. Default 'path'.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def dif_fund_risk(
    banks: _Range,
    pd: _Values,
    rho: _Values,
    fund: _Values,
    premium_rate: _Values,
    *,
    recovery_risk: float | None = None,
    recovery_physical: float | None = None,
    recovery_investments: float | None = None,
    recovery_cash: float | None = None,
    claim_rate: float | None = None,
    liquidity_band: float | None = None,
    systemic: bool | None = None,
    freeze_trigger: float | None = None,
    freeze_dependence: float | None = None,
    factor_mean: float | None = None,
    factor_sd: float | None = None,
    copula_df: _Values | None = None,
    seed: float | None = None,
    per_bank: bool | None = None,
    assumed_lgd: _Values | None = None,
    premium: str | None = None,
    assessment_base: str | None = None,
    deposit_growth: float | None = None,
    investment_return: float | None = None,
    cost_ratio: float | None = None,
    remitted_share: float | None = None,
    surplus: str | None = None,
    years: float | None = None,
    persistence: float | None = None,
    failed_deposits: str | None = None,
    target: _Values | None = None,
    draws: _Values | None = None,
    output: str | None = None,
) -> pd.DataFrame | Any:
    """The fund's percentiles by year under a premium, and the chance that it has run out. Bad years
    cluster.

    Year 0 is today. `mean`, the percentiles `p1` to `p95` and `mean_loss` are over total deposits.
    `exhaustion_probability` is the chance that the fund has been below 0 at any year's end so far, and
    `exhaustion_low` to `exhaustion_high` is the 95% range of its sampling error. `deficit_probability` is the
    chance that it is below 0 in that year, and `target_probability` that it is at or above the option `target`.
    A bank fails once, by any of the three channels. Its deposits go to the open banks in proportion to theirs, and
    only those that were insured stay insured.

    Arguments:
        banks: The table of banks, as for DIF_TARGET.
        pd: Probability of default within one year, as a fraction: one value, or one per bank.
        rho: Asset correlation, from 0 to below 1: one value, or one per bank, in order or beside their
            names.
        fund: Today's fund, in the unit of the deposits.
        premium_rate: The yearly rate as a fraction: one value, one per bank, or the table from
            DIF_PREMIUMS.

    Options, as keywords:
        recovery_risk: Share of risk assets recovered. Default 0.16.
        recovery_physical: Share of physical assets recovered. Default 0.65.
        recovery_investments: Share of investments recovered. Default 0.12.
        recovery_cash: Share of cash recovered. Default 1.0.
        claim_rate: Share of insured deposits that depositors claim. Default 1.0.
        liquidity_band: A return beyond this share of the failure point is a liquidity failure; 1 turns
            that off. Default 0.9.
        systemic: Whether a frozen interbank market brings down borrowers. Default True.
        freeze_trigger: The market freezes when failed banks hold this share of its borrowing. Default
            0.3.
        freeze_dependence: A bank that borrows this share of its assets fails in a freeze. Default 0.1.
        factor_mean: Mean of the common factor. Default 0.0.
        factor_sd: Standard deviation of the common factor. Default 1.0.
        copula_df: Degrees of freedom of a Student t copula; blank for normal.
        seed: Start of the random numbers. Default 2016.
        per_bank: Use a bank's own pd and rho where the table has such columns filled in. Default False.
        assumed_lgd: Loss over insured deposits, for banks that have neither an lgd nor asset classes.
        premium: flat, or risk_based: the rate plus each bank's add_on. Default 'flat'.
        assessment_base: The deposits that pay: total or insured. Default 'total'.
        deposit_growth: Yearly growth of every bank's deposits. Default 0.0.
        investment_return: Yearly return on the opening fund. Default 0.0.
        cost_ratio: Yearly operating costs, over total deposits. Default 0.0.
        remitted_share: Share of a year's surplus that is paid away. Default 0.0.
        surplus: What is shared: operating (investment income less costs) or total (with premiums and
            losses). Default 'operating'.
        years: Years to show. Default 20.
        persistence: Correlation of one year's economy with the next; 0 makes years independent. Default
            0.7.
        failed_deposits: A failed bank's deposits: transfer to the open banks, or leave the system.
            Default 'transfer'.
        target: A target over total deposits, for target_probability.
        draws: Number of simulated paths; blank lets FinStab choose.
        output: The fund as a ratio to total deposits, or as an amount. Default 'ratio'.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def dif_histogram(
    banks: _Range,
    pd: _Values,
    rho: _Values,
    confidence: _Values | None = None,
    *,
    recovery_risk: float | None = None,
    recovery_physical: float | None = None,
    recovery_investments: float | None = None,
    recovery_cash: float | None = None,
    claim_rate: float | None = None,
    liquidity_band: float | None = None,
    systemic: bool | None = None,
    freeze_trigger: float | None = None,
    freeze_dependence: float | None = None,
    factor_mean: float | None = None,
    factor_sd: float | None = None,
    copula_df: _Values | None = None,
    sampling: str | None = None,
    draws: _Values | None = None,
    seed: float | None = None,
    per_bank: bool | None = None,
    fund: _Values | None = None,
    assumed_lgd: _Values | None = None,
    bins: float | None = None,
) -> pd.DataFrame:
    """The distribution of loss over total deposits: bins with their frequency and cumulative share.

    Arguments:
        banks: A table with total_deposits, insured_deposits, and either lgd or cash, risk_assets,
            investments and physical_assets. Optional: bank, total_assets, interbank_borrowing.
        pd: Probability of default as a fraction: one value, or one per bank, in order or beside their
            names.
        rho: Asset correlation, from 0 to below 1: one value, or one per bank, in order or beside their
            names.
        confidence: The chance that the fund covers the loss. Default 0.9997.

    Options, as keywords:
        recovery_risk: Share of risk assets recovered. Default 0.16.
        recovery_physical: Share of physical assets recovered. Default 0.65.
        recovery_investments: Share of investments recovered. Default 0.12.
        recovery_cash: Share of cash recovered. Default 1.0.
        claim_rate: Share of insured deposits that depositors claim. Default 1.0.
        liquidity_band: A return beyond this share of the failure point is a liquidity failure; 1 turns
            that off. Default 0.9.
        systemic: Whether a frozen interbank market brings down borrowers. Default True.
        freeze_trigger: The market freezes when failed banks hold this share of its borrowing. Default
            0.3.
        freeze_dependence: A bank that borrows this share of its assets fails in a freeze. Default 0.1.
        factor_mean: Mean of the common factor. Default 0.0.
        factor_sd: Standard deviation of the common factor. Default 1.0.
        copula_df: Degrees of freedom of a Student t copula; blank for normal.
        sampling: importance, or plain as in the paper. Default 'importance'.
        draws: Number of draws; blank lets FinStab choose.
        seed: Start of the random numbers. Default 2016.
        per_bank: Use a bank's own pd and rho where the table has such columns filled in. Default False.
        fund: Today's fund, in the unit of the deposits.
        assumed_lgd: Loss over insured deposits, for banks that have neither an lgd nor asset classes.
        bins: Most bins to use; edges are round numbers. Default 40.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def dif_lda(
    loss_ratios: _Range,
    confidence: _Values | None = None,
    *,
    distribution: str | None = None,
    output: str | None = None,
) -> float | Any:
    """The target ratio from a history of yearly losses. Beyond that history, it rests on the assumed
    distribution.

    A year has a loss as often as in the history, and the size of a loss is fitted by maximum likelihood. Years
    count as independent. The worst of n years supports a confidence of only n / (n + 1); 99.97% is one year
    in 3,334. `output=all` gives the interval, and ends with the target and log-likelihood of both distributions. A
    warning gives both targets when one is over 1.5 times the other. Figures are capped at 1.

    Arguments:
        loss_ratios: Each year's loss over deposits, as a fraction, with 0 for a year without loss. A
            header and a first column of years are optional.
        confidence: The chance that the fund covers a year's loss. Default 0.9997.

    Options, as keywords:
        distribution: The distribution of a loss's size, or the history's own quantile. Default
            'lognormal'.
        output: The target ratio, or names and values with its 95% interval. Default 'target'.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def dif_loss(
    banks: _Range,
    *,
    recovery_risk: float | None = None,
    recovery_physical: float | None = None,
    recovery_investments: float | None = None,
    recovery_cash: float | None = None,
    claim_rate: float | None = None,
    liquidity_band: float | None = None,
    systemic: bool | None = None,
    freeze_trigger: float | None = None,
    freeze_dependence: float | None = None,
    factor_mean: float | None = None,
    factor_sd: float | None = None,
    copula_df: _Values | None = None,
    sampling: str | None = None,
    draws: _Values | None = None,
    seed: float | None = None,
    per_bank: bool | None = None,
    fund: _Values | None = None,
    assumed_lgd: _Values | None = None,
) -> pd.DataFrame:
    """The insurer's loss if each bank fails: the amount, over its insured deposits, and over all banks'
    deposits.

    Only the recovery rates, `claim_rate` and `assumed_lgd` matter. The other fund options are accepted so
    that one range serves every formula. A bank with no insured deposits has an empty `lgd`.

    Arguments:
        banks: A table with total_deposits, insured_deposits, and either lgd or cash, risk_assets,
            investments and physical_assets. Optional: bank, total_assets, interbank_borrowing.

    Options, as keywords:
        recovery_risk: Share of risk assets recovered. Default 0.16.
        recovery_physical: Share of physical assets recovered. Default 0.65.
        recovery_investments: Share of investments recovered. Default 0.12.
        recovery_cash: Share of cash recovered. Default 1.0.
        claim_rate: Share of insured deposits that depositors claim. Default 1.0.
        liquidity_band: A return beyond this share of the failure point is a liquidity failure; 1 turns
            that off. Default 0.9.
        systemic: Whether a frozen interbank market brings down borrowers. Default True.
        freeze_trigger: The market freezes when failed banks hold this share of its borrowing. Default
            0.3.
        freeze_dependence: A bank that borrows this share of its assets fails in a freeze. Default 0.1.
        factor_mean: Mean of the common factor. Default 0.0.
        factor_sd: Standard deviation of the common factor. Default 1.0.
        copula_df: Degrees of freedom of a Student t copula; blank for normal.
        sampling: importance, or plain as in the paper. Default 'importance'.
        draws: Number of draws; blank lets FinStab choose.
        seed: Start of the random numbers. Default 2016.
        per_bank: Use a bank's own pd and rho where the table has such columns filled in. Default False.
        fund: Today's fund, in the unit of the deposits.
        assumed_lgd: Loss over insured deposits, for banks that have neither an lgd nor asset classes.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def dif_payout(
    banks: _Range,
    failed: _Values,
    *,
    recovery_risk: float | None = None,
    recovery_physical: float | None = None,
    recovery_investments: float | None = None,
    recovery_cash: float | None = None,
    claim_rate: float | None = None,
    liquidity_band: float | None = None,
    systemic: bool | None = None,
    freeze_trigger: float | None = None,
    freeze_dependence: float | None = None,
    factor_mean: float | None = None,
    factor_sd: float | None = None,
    copula_df: _Values | None = None,
    sampling: str | None = None,
    draws: _Values | None = None,
    seed: float | None = None,
    per_bank: bool | None = None,
    fund: float | None = None,
    assumed_lgd: _Values | None = None,
    levy: float | None = None,
    credit_line: float | None = None,
    output: str | None = None,
) -> pd.Series | Any:
    """The cash to pay out the insured depositors of named banks or the largest few, and the final loss.

    The result is names and values. `banks` counts the failures, and `output=banks` lists them. `payout` is their
    insured deposits times the claim rate. `loss` is what recoveries do not bring back, as in `DIF_LOSS`. `cash_gap` is
    the payout less the fund, the levy and the credit line, and at least 0. `fund_after` is the fund less the loss.
    The simulation's options are accepted so that one range serves every formula.

    Arguments:
        banks: A table with total_deposits, insured_deposits, and either lgd or cash, risk_assets,
            investments and physical_assets. Optional: bank, total_assets, interbank_borrowing.
        failed: The banks that fail, one name to a cell, or a count: that many with the most insured
            deposits.

    Options, as keywords:
        recovery_risk: Share of risk assets recovered. Default 0.16.
        recovery_physical: Share of physical assets recovered. Default 0.65.
        recovery_investments: Share of investments recovered. Default 0.12.
        recovery_cash: Share of cash recovered. Default 1.0.
        claim_rate: Share of insured deposits that depositors claim. Default 1.0.
        liquidity_band: A return beyond this share of the failure point is a liquidity failure; 1 turns
            that off. Default 0.9.
        systemic: Whether a frozen interbank market brings down borrowers. Default True.
        freeze_trigger: The market freezes when failed banks hold this share of its borrowing. Default
            0.3.
        freeze_dependence: A bank that borrows this share of its assets fails in a freeze. Default 0.1.
        factor_mean: Mean of the common factor. Default 0.0.
        factor_sd: Standard deviation of the common factor. Default 1.0.
        copula_df: Degrees of freedom of a Student t copula; blank for normal.
        sampling: importance, or plain as in the paper. Default 'importance'.
        draws: Number of draws; blank lets FinStab choose.
        seed: Start of the random numbers. Default 2016.
        per_bank: Use a bank's own pd and rho where the table has such columns filled in. Default False.
        fund: Today's fund, in the unit of the deposits. A deficit is negative. Default 0.0.
        assumed_lgd: Loss over insured deposits, for banks that have neither an lgd nor asset classes.
        levy: What a levy on the open banks could raise in time to pay. Default 0.0.
        credit_line: What the insurer could borrow in time to pay. Default 0.0.
        output: total, as names and values, or banks: a row for each failure. Default 'total'.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def dif_premiums(
    banks: _Range,
    scorecard: _Range,
    base_rate: _Values | None = None,
    *,
    method: str | None = None,
    assessment_base: str | None = None,
    edge: str | None = None,
    missing: str | None = None,
    max_add_on: _Values | None = None,
    total: _Values | None = None,
    min_weight: float | None = None,
    max_weight: float | None = None,
    output: str | None = None,
) -> pd.DataFrame | Any:
    """Each bank's score, rate and risk-based premium under your scorecard, by add-ons or by risk weights.

    Where two bands meet, a value on the edge is in the band that starts there. A bank whose indicator is blank,
    or in no band, takes that indicator's worst points, with a warning, and the column `missing` names it.
    `score` runs from 0 (safest) to 100. Rows are in the order of `banks`, as are those of `DIF_CONTRIBUTIONS`.
    The whole result can be the `premium_rate` of `DIF_FUND_PATH` or `DIF_FUND_RISK`.

    Arguments:
        banks: A table with total_deposits, insured_deposits and a column for each indicator. Optional:
            bank.
        scorecard: A row for each band: indicator, from and to (blank for no edge) or equals (a
            finding), and add_on. Risk weights need score (0 to 100) in place of add_on, and may have
            weight and score_to.
        base_rate: The yearly rate before add-ons, as a fraction. With risk weights, the average rate.

    Options, as keywords:
        method: add_on: a base rate plus add-ons. risk_weight: weights scaled to a total. Default
            'add_on'.
        assessment_base: The deposits that pay: total or insured. Default 'total'.
        edge: The edge that a band includes where two meet: from or to. Default 'from'.
        missing: A value that is blank or in no band: worst takes the worst points; error refuses.
            Default 'worst'.
        max_add_on: The most that a bank's add-ons may come to.
        total: The amount to raise with risk weights, in place of base_rate.
        min_weight: The risk weight at a score of 0. Default 0.5.
        max_weight: The risk weight at a score of 100. Default 2.0.
        output: premiums, or indicators: the points from each. Default 'premiums'.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def dif_range(
    banks: _Range,
    pd: _Values,
    rho: _Values,
    ranges: _Values,
    confidence: _Values | None = None,
    *,
    recovery_risk: float | None = None,
    recovery_physical: float | None = None,
    recovery_investments: float | None = None,
    recovery_cash: float | None = None,
    claim_rate: float | None = None,
    liquidity_band: float | None = None,
    systemic: bool | None = None,
    freeze_trigger: float | None = None,
    freeze_dependence: float | None = None,
    factor_mean: float | None = None,
    factor_sd: float | None = None,
    copula_df: _Values | None = None,
    sampling: str | None = None,
    draws: _Values | None = None,
    seed: float | None = None,
    per_bank: bool | None = None,
    fund: _Values | None = None,
    assumed_lgd: _Values | None = None,
) -> pd.DataFrame:
    """The lowest and highest target ratio when PD, correlation and recoveries each lie in a range, and
    each one's part.

    In `ranges`, add `_low` and `_high` to `pd`, `rho`, `lgd`, `recovery_risk`, `recovery_physical`,
    `recovery_investments` or `recovery_cash`. An lgd or a recovery may take `_std_error` instead, as from
    `DIF_RECOVERY`, for 1.96 errors either way. Where banks differ, the ends are those of their mean.

    The row `all` has every input at its best, then at its worst. It is not a 95% interval: it holds the true
    target if each range holds its true value and the model is right. The other rows move one source alone.
    `part_low` and `part_high` split the distance from the target to each end of `all` (Shapley values), and
    `share` splits its width.

    Arguments:
        banks: A table with total_deposits, insured_deposits, and either lgd or cash, risk_assets,
            investments and physical_assets. Optional: bank, total_assets, interbank_borrowing.
        pd: Probability of default as a fraction: one value, or one per bank, in order or beside their
            names.
        rho: Asset correlation, from 0 to below 1: one value, or one per bank, in order or beside their
            names.
        ranges: The result of VASICEK_FIT, other names and values, or text such as "pd_low=0.01;
            pd_high=0.03; rho_low=0.2; rho_high=0.5; recovery_risk_std_error=0.02".
        confidence: The chance that the fund covers the loss. Default 0.9997.

    Options, as keywords:
        recovery_risk: Share of risk assets recovered. Default 0.16.
        recovery_physical: Share of physical assets recovered. Default 0.65.
        recovery_investments: Share of investments recovered. Default 0.12.
        recovery_cash: Share of cash recovered. Default 1.0.
        claim_rate: Share of insured deposits that depositors claim. Default 1.0.
        liquidity_band: A return beyond this share of the failure point is a liquidity failure; 1 turns
            that off. Default 0.9.
        systemic: Whether a frozen interbank market brings down borrowers. Default True.
        freeze_trigger: The market freezes when failed banks hold this share of its borrowing. Default
            0.3.
        freeze_dependence: A bank that borrows this share of its assets fails in a freeze. Default 0.1.
        factor_mean: Mean of the common factor. Default 0.0.
        factor_sd: Standard deviation of the common factor. Default 1.0.
        copula_df: Degrees of freedom of a Student t copula; blank for normal.
        sampling: importance, or plain as in the paper. Default 'importance'.
        draws: Number of draws; blank lets FinStab choose.
        seed: Start of the random numbers. Default 2016.
        per_bank: Use a bank's own pd and rho where the table has such columns filled in. Default False.
        fund: Today's fund, in the unit of the deposits.
        assumed_lgd: Loss over insured deposits, for banks that have neither an lgd nor asset classes.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def dif_recovery(
    recovered: _Values,
    book_value: _Values,
    closed: _Values | None = None,
    *,
    max_rate: _Values | None = None,
    from_: _Values | None = None,
    to: _Values | None = None,
    output: str | None = None,
) -> pd.Series | Any:
    """The mean and pooled recovery rate of past closures, as names and values.

    The mean counts each closure once; the pooled rate is all recoveries over all book values. A closure with
    a figure missing, or a book value of 0, is left out with a warning.

    Arguments:
        recovered: What was recovered from each closed bank's assets, net of expenses.
        book_value: The book value of those assets at closure, in the same unit.
        closed: Each closure's date or year. Needed for the options from and to.

    Options, as keywords:
        max_rate: Leave out closures that recovered more than this: 1 is 100%.
        from_: Use only closures from the start of this year, or from this date.
        to: Use only closures up to the end of this year, or to this date.
        output: Names and values, one figure, or the rate of each closure used. Default 'all'.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def dif_results(
    banks: _Range,
    pd: _Values,
    rho: _Values,
    confidence: _Values | None = None,
    *,
    recovery_risk: float | None = None,
    recovery_physical: float | None = None,
    recovery_investments: float | None = None,
    recovery_cash: float | None = None,
    claim_rate: float | None = None,
    liquidity_band: float | None = None,
    systemic: bool | None = None,
    freeze_trigger: float | None = None,
    freeze_dependence: float | None = None,
    factor_mean: float | None = None,
    factor_sd: float | None = None,
    copula_df: _Values | None = None,
    sampling: str | None = None,
    draws: _Values | None = None,
    seed: float | None = None,
    per_bank: bool | None = None,
    fund: _Values | None = None,
    assumed_lgd: _Values | None = None,
) -> pd.Series:
    """The target fund with its precision, the expected loss and the causes of failure, as names and
    values.

    The precision, `interval_low` to `interval_high`, is the 95% range of the simulation's sampling error. It
    says nothing of errors in PD, correlation or recoveries, which are far larger.
    Ratios are over total deposits, and the three shares are of failures. With the option `fund`, the last
    row is `exhaustion_probability`: the chance that the loss is greater than that fund. A warning
    says when the expected shortfall may be over 1% off, as with a giant bank that rarely fails.

    Arguments:
        banks: A table with total_deposits, insured_deposits, and either lgd or cash, risk_assets,
            investments and physical_assets. Optional: bank, total_assets, interbank_borrowing.
        pd: Probability of default as a fraction: one value, or one per bank, in order or beside their
            names.
        rho: Asset correlation, from 0 to below 1: one value, or one per bank, in order or beside their
            names.
        confidence: The chance that the fund covers the loss. Default 0.9997.

    Options, as keywords:
        recovery_risk: Share of risk assets recovered. Default 0.16.
        recovery_physical: Share of physical assets recovered. Default 0.65.
        recovery_investments: Share of investments recovered. Default 0.12.
        recovery_cash: Share of cash recovered. Default 1.0.
        claim_rate: Share of insured deposits that depositors claim. Default 1.0.
        liquidity_band: A return beyond this share of the failure point is a liquidity failure; 1 turns
            that off. Default 0.9.
        systemic: Whether a frozen interbank market brings down borrowers. Default True.
        freeze_trigger: The market freezes when failed banks hold this share of its borrowing. Default
            0.3.
        freeze_dependence: A bank that borrows this share of its assets fails in a freeze. Default 0.1.
        factor_mean: Mean of the common factor. Default 0.0.
        factor_sd: Standard deviation of the common factor. Default 1.0.
        copula_df: Degrees of freedom of a Student t copula; blank for normal.
        sampling: importance, or plain as in the paper. Default 'importance'.
        draws: Number of draws; blank lets FinStab choose.
        seed: Start of the random numbers. Default 2016.
        per_bank: Use a bank's own pd and rho where the table has such columns filled in. Default False.
        fund: Today's fund, in the unit of the deposits.
        assumed_lgd: Loss over insured deposits, for banks that have neither an lgd nor asset classes.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def dif_sensitivity(
    banks: _Range,
    pd: _Values,
    rho: _Values,
    confidence: _Values | None = None,
    *,
    recovery_risk: float | None = None,
    recovery_physical: float | None = None,
    recovery_investments: float | None = None,
    recovery_cash: float | None = None,
    claim_rate: float | None = None,
    liquidity_band: float | None = None,
    systemic: bool | None = None,
    freeze_trigger: float | None = None,
    freeze_dependence: float | None = None,
    factor_mean: float | None = None,
    factor_sd: float | None = None,
    copula_df: _Values | None = None,
    sampling: str | None = None,
    draws: _Values | None = None,
    seed: float | None = None,
    per_bank: bool | None = None,
    fund: _Values | None = None,
    assumed_lgd: _Values | None = None,
) -> pd.DataFrame:
    """The target ratio with correlation, PD, LGD and exposure each changed by -25, -10, +10 and +25%.

    All cases share their draws. As in section 8 of O'Keefe and Ufier (2016), LGD is changed through the
    loss rates on risk assets, physical assets and investments; a bank's own `lgd` is changed directly.
    No rate, PD or correlation goes above 1. Exposure is insured deposits, with total deposits unchanged.

    Arguments:
        banks: A table with total_deposits, insured_deposits, and either lgd or cash, risk_assets,
            investments and physical_assets. Optional: bank, total_assets, interbank_borrowing.
        pd: Probability of default as a fraction: one value, or one per bank, in order or beside their
            names.
        rho: Asset correlation, from 0 to below 1: one value, or one per bank, in order or beside their
            names.
        confidence: The chance that the fund covers the loss. Default 0.9997.

    Options, as keywords:
        recovery_risk: Share of risk assets recovered. Default 0.16.
        recovery_physical: Share of physical assets recovered. Default 0.65.
        recovery_investments: Share of investments recovered. Default 0.12.
        recovery_cash: Share of cash recovered. Default 1.0.
        claim_rate: Share of insured deposits that depositors claim. Default 1.0.
        liquidity_band: A return beyond this share of the failure point is a liquidity failure; 1 turns
            that off. Default 0.9.
        systemic: Whether a frozen interbank market brings down borrowers. Default True.
        freeze_trigger: The market freezes when failed banks hold this share of its borrowing. Default
            0.3.
        freeze_dependence: A bank that borrows this share of its assets fails in a freeze. Default 0.1.
        factor_mean: Mean of the common factor. Default 0.0.
        factor_sd: Standard deviation of the common factor. Default 1.0.
        copula_df: Degrees of freedom of a Student t copula; blank for normal.
        sampling: importance, or plain as in the paper. Default 'importance'.
        draws: Number of draws; blank lets FinStab choose.
        seed: Start of the random numbers. Default 2016.
        per_bank: Use a bank's own pd and rho where the table has such columns filled in. Default False.
        fund: Today's fund, in the unit of the deposits.
        assumed_lgd: Loss over insured deposits, for banks that have neither an lgd nor asset classes.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def dif_target(
    banks: _Range,
    pd: _Values,
    rho: _Values,
    confidence: _Values | None = None,
    *,
    recovery_risk: float | None = None,
    recovery_physical: float | None = None,
    recovery_investments: float | None = None,
    recovery_cash: float | None = None,
    claim_rate: float | None = None,
    liquidity_band: float | None = None,
    systemic: bool | None = None,
    freeze_trigger: float | None = None,
    freeze_dependence: float | None = None,
    factor_mean: float | None = None,
    factor_sd: float | None = None,
    copula_df: _Values | None = None,
    sampling: str | None = None,
    draws: _Values | None = None,
    seed: float | None = None,
    per_bank: bool | None = None,
    fund: _Values | None = None,
    assumed_lgd: _Values | None = None,
) -> float:
    """The target fund over total deposits: the smallest loss that is not exceeded with the chosen
    confidence.

    Arguments:
        banks: A table with total_deposits, insured_deposits, and either lgd or cash, risk_assets,
            investments and physical_assets. Optional: bank, total_assets, interbank_borrowing.
        pd: Probability of default as a fraction: one value, or one per bank, in order or beside their
            names.
        rho: Asset correlation, from 0 to below 1: one value, or one per bank, in order or beside their
            names.
        confidence: The chance that the fund covers the loss. Default 0.9997.

    Options, as keywords:
        recovery_risk: Share of risk assets recovered. Default 0.16.
        recovery_physical: Share of physical assets recovered. Default 0.65.
        recovery_investments: Share of investments recovered. Default 0.12.
        recovery_cash: Share of cash recovered. Default 1.0.
        claim_rate: Share of insured deposits that depositors claim. Default 1.0.
        liquidity_band: A return beyond this share of the failure point is a liquidity failure; 1 turns
            that off. Default 0.9.
        systemic: Whether a frozen interbank market brings down borrowers. Default True.
        freeze_trigger: The market freezes when failed banks hold this share of its borrowing. Default
            0.3.
        freeze_dependence: A bank that borrows this share of its assets fails in a freeze. Default 0.1.
        factor_mean: Mean of the common factor. Default 0.0.
        factor_sd: Standard deviation of the common factor. Default 1.0.
        copula_df: Degrees of freedom of a Student t copula; blank for normal.
        sampling: importance, or plain as in the paper. Default 'importance'.
        draws: Number of draws; blank lets FinStab choose.
        seed: Start of the random numbers. Default 2016.
        per_bank: Use a bank's own pd and rho where the table has such columns filled in. Default False.
        fund: Today's fund, in the unit of the deposits.
        assumed_lgd: Loss over insured deposits, for banks that have neither an lgd nor asset classes.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def dsib_banks(
    indicators: _Range,
    dates: _Values,
    weights: _Values | None = None,
    *,
    max_age_days: float | None = None,
    lag_days: float | None = None,
) -> pd.DataFrame:
    """A table of each bank's score by category and its rank at each date, from its latest report known by
    then.

    The columns are `date`, `bank`, `size`, `interconnectedness`, `substitutability`, `complexity`, `score`,
    `rank` and `reported`, the date of the figures used. A blank spoils every score at the dates that use it.
    An indicator whose weight is 0 needs no column.

    Arguments:
        indicators: A table with the columns date, bank, total_assets, net_interbank, total_credit,
            total_deposits, branches, foreign_subsidiaries.
        dates: One date, or a row or column of them. Blanks and repeats are skipped.
        weights: One per indicator, in that order or beside their names. Default 0.3, 0.15, 0.15, 0.15,
            0.125, 0.125.

    Options, as keywords:
        max_age_days: Days for which a bank's latest reported figures may be carried forward. Default
            200.
        lag_days: Days from a report's date until it is known. Default 0.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def dsib_classify(
    srisk: _Range,
    scores: _Range,
    top: _Values | None = None,
    watch: _Values | None = None,
    *,
    surplus: str | None = None,
) -> pd.DataFrame:
    """A table that says which banks are designated, which are on the watch list, and why.

    Designated: in the `top` under both approaches in every month. Watch list: in the `top` under either in
    any month, or within `watch` under both in every month. Otherwise: neither. Tied banks share the best rank.

    A bank whose class could change with a missing result, its own or another's, is `undetermined`. One whose
    `status` in the last month is failed is `failed`. The columns are `bank`, `class`, `srisk_months_in_top`,
    `score_months_in_top`, the last month's `srisk_share` and `score`, and `reason`.

    Arguments:
        srisk: SRISK by month: the table of SRISK_BANKS, or dates down and banks across.
        scores: Scores by month: the table of DSIB_BANKS, or dates down and banks across.
        top: The lowest rank that counts towards a designation. Default 8.
        watch: The lowest rank that counts as near it. Default: half as many again as top, so 12.

    Options, as keywords:
        surplus: A bank with no shortfall has no SRISK rank, or ranks by its surplus, least first.
            Default 'unranked'.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def dsib_ranks(
    srisk: _Range,
    scores: _Range,
    *,
    output: str | None = None,
    surplus: str | None = None,
) -> pd.DataFrame | Any:
    """The rankings by SRISK and by score side by side: banks down, two columns a month, the latest first.

    Equal figures share the best rank. A bank with no shortfall has the rank `none`, and one with no result
    has #N/A. The output `market` needs the table of SRISK_BANKS.

    Arguments:
        srisk: SRISK by month: the table of SRISK_BANKS, or dates down and banks across.
        scores: Scores by month: the table of DSIB_BANKS, or dates down and banks across.

    Options, as keywords:
        output: Both ranks; SRISK share and score; or ranks by beta and market value. Default 'ranks'.
        surplus: A bank with no shortfall has no SRISK rank, or ranks by its surplus, least first.
            Default 'unranked'.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def dsib_report(
    prices: _Range | None = None,
    index: _Values | None = None,
    market_values: _Range | None = None,
    liabilities: _Range | None = None,
    indicators: _Range | None = None,
    date: _Values | None = None,
    weights: _Values | None = None,
    *,
    method: str | None = None,
    k: float | None = None,
    window: float | None = None,
    level: float | None = None,
    threshold: _Values | None = None,
    min_tail_days: float | None = None,
    factor: float | None = None,
    fall: float | None = None,
    lag_days: float | None = None,
    max_age_days: float | None = None,
    surplus: str | None = None,
    fit_window: float | None = None,
    horizon: float | None = None,
    paths: _Values | None = None,
    seed: _Values | None = None,
    skip_days: _Values | None = None,
    net_separate_accounts: _Values | None = None,
    months: float | None = None,
    top: float | None = None,
    watch: _Values | None = None,
    output: str | None = None,
    findings: bool | None = None,
    covar_level: float | None = None,
    covar_window: float | None = None,
) -> pd.DataFrame | Any:
    """The tables of SRISK, scores, classes and their trend side by side, from one reading of the data.

    From the left: SRISK_BANKS and DSIB_BANKS at the date; DSIB_CLASSIFY; a row for each month with its `date`,
    `total_srisk`, `banks_short`, `banks_with_srisk`, `top_scores` (the sum of those in the top) and `entrants` (to
    that top); the findings of the first three tables and the next, if asked for; each bank's Delta CoVaR, alone and
    times its market value, with ranks, in the order of the first table; and DSIB_RANKS.

    Leave out the four market inputs or the indicators, and the tables that need them stay empty. A table that
    fails has its error in its first cell and spoils no other. Without prices, the months are those with reports.

    Arguments:
        prices: Daily share prices, with dates down the first column and banks' names in the header row.
        index: Two columns: dates and the level of the market index.
        market_values: Market values of equity, laid out like prices, or a table of date, bank and
            value.
        liabilities: Book liabilities by quarter, in the same unit and either layout.
        indicators: A table with the columns date, bank, total_assets, net_interbank, total_credit,
            total_deposits, branches, foreign_subsidiaries.
        date: The day of the assessment. Default: the last day of prices, or else of the indicators.
        weights: One per indicator, in that order or beside their names. Default: those of DSIB_SCORE.

    Options, as keywords:
        method: LRMES from mes, as in the paper; from beta; or simulated (GARCH and DCC). Default 'mes'.
        k: Required capital as a fraction of assets. Default 0.08.
        window: Daily returns behind each beta and MES. Default 252.
        level: The share of the market's worst days that make the tail. Default 0.05.
        threshold: A fixed market fall, such as 0.02, that makes a tail day, instead of the level.
        min_tail_days: Fewest tail days for an MES. Default 5.
        factor: Method mes: scales one day's loss to a crisis. Default 18.0.
        fall: Methods beta and simulated: the market's fall in a crisis. Default 0.4.
        lag_days: Days from a report's date until it is known. Default 0.
        max_age_days: Days for which a bank's latest reported figures may be carried forward. Default
            200.
        surplus: A bank with no shortfall has no SRISK rank, or ranks by its surplus, least first.
            Default 'unranked'.
        fit_window: Method simulated: the most daily returns to fit. Default 1250.
        horizon: Method simulated: trading days in a crisis. Default 126.
        paths: Method simulated: paths, if not those of LRMES_DCC.
        seed: Method simulated: the seed, if not that of LRMES_DCC.
        skip_days: Days whose moves are left out, as after a split or merger: dates, or firm:date, with
            commas between.
        net_separate_accounts: The share of the column separate_accounts, in a long table of
            liabilities, to take off them: 1 or TRUE for all, 0.6 to count 40%. If blank, none.
        months: Months in the table: the date, then earlier month ends. Default 1.
        top: The lowest rank that counts towards a designation. Default 8.
        watch: The lowest rank that counts as near it, if not half as many again as top.
        output: The last table, as in DSIB_RANKS. Default 'ranks'.
        findings: Give what FINSTAB_CHECK would say of each table, in pieces down a column. Default
            False.
        covar_level: The quantile that means distress in Delta CoVaR. Default 0.05.
        covar_window: The most daily returns behind each Delta CoVaR. Default 1250.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def dsib_score(
    indicators: _Range,
    weights: _Values | None = None,
    denominators: _Values | None = None,
    caps: _Values | None = None,
    categories: _Values | None = None,
    *,
    output: str | None = None,
    scheme: str | None = None,
) -> pd.Series | Any:
    """Each bank's score of systemic importance, as a column: its weighted share of each indicator's total.

    The default weights are those of the Central Bank of Nigeria and the NDIC. Net interbank counts by its size,
    whatever its sign. Without a header the six columns are taken in order. Other indicators need a weight each.

    Weights are rescaled to add to 1. A blank is an error for all banks, since it leaves a total unknown. An
    indicator whose weight is 0 needs no column.

    `scheme=basel` needs the columns `total_exposures`, `intra_financial_assets`, `intra_financial_liabilities`,
    `securities_outstanding`, `payments`, `custody`, `underwriting`, `trading_volume` (not in `basel_2013`),
    `otc_derivatives`, `trading_securities`, `level_3_assets`, `cross_border_claims` and `cross_border_liabilities`.
    It caps substitutability at 500. `scheme=eba` needs `total_assets`, `payments`, `private_deposits`,
    `private_loans`, `otc_derivatives`, both cross-border and both intra-financial columns, and
    `securities_outstanding`. Scores are not rounded.

    Arguments:
        indicators: A table with a row for each bank and the columns total_assets, net_interbank,
            total_credit, total_deposits, branches, foreign_subsidiaries.
        weights: One per indicator, in that order or beside their names. Default 0.3, 0.15, 0.15, 0.15,
            0.125, 0.125.
        denominators: The totals to divide by, such as Basel's global ones: one per indicator, in order
            or beside their names, or one for all. Default: the table's own totals.
        caps: Categories and their highest scores, in two columns or as "substitutability=500", in the
            unit of the score. The word none lifts a cap. Default: the scheme's.
        categories: Indicators and their categories, in two columns. Default: the scheme's.

    Options, as keywords:
        output: A column of scores; a table of their parts, with ranks; or each category's own score
            before any cap. Default 'score'.
        scheme: The indicators, weights and caps: Nigeria's, Basel's for G-SIBs since 2018 or before, or
            the EBA's for O-SIIs. All but the first give basis points. Default 'cbn'.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def equity_beta(
    returns: _Range,
    market: _Values,
    *,
    from_: _Values | None = None,
    to: _Values | None = None,
    skip_days: _Values | None = None,
    output: str | None = None,
) -> pd.Series | Any:
    """Each firm's beta, as a row: the slope of its returns on the market's, over the days that both have.

    Arguments:
        returns: Returns as fractions, days down and firms across. A header row and a first column of
            dates are optional.
        market: The market's returns: the same rows as returns, or dates and returns.

    Options, as keywords:
        from_: Use only dated rows from the start of this year, or from this date.
        to: Use only dated rows up to the end of this year, or to this date.
        skip_days: Days whose moves are left out, as after a split or merger: dates, or firm:date, with
            commas between.
        output: The slope, or the correlation with the market. Default 'beta'.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def equity_correlation(
    returns: _Range,
    *,
    output: str | None = None,
    min_days: float | None = None,
    from_: _Values | None = None,
    to: _Values | None = None,
    skip_days: _Values | None = None,
) -> float | Any:
    """The mean correlation over all pairs of firms, each pair on the days that both have.

    A firm that failed, never moved or has a bad cell is left out, with a warning.

    Arguments:
        returns: Returns as fractions, days down and firms across. A header row and a first column of
            dates are optional.

    Options, as keywords:
        output: The mean over pairs, or every pair with the names. Default 'mean'.
        min_days: Fewest days that a pair must share. Default 3.
        from_: Use only dated rows from the start of this year, or from this date.
        to: Use only dated rows up to the end of this year, or to this date.
        skip_days: Days whose moves are left out, as after a split or merger: dates, or firm:date, with
            commas between.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def equity_mes(
    returns: _Range,
    market: _Values,
    level: _Values | None = None,
    *,
    threshold: _Values | None = None,
    min_tail_days: float | None = None,
    from_: _Values | None = None,
    to: _Values | None = None,
    skip_days: _Values | None = None,
) -> pd.Series:
    """Each firm's marginal expected shortfall, as a row: its mean loss on the market's worst days.

    A loss is positive. The worst days are those at or below the market's `level` quantile.

    Arguments:
        returns: Returns as fractions, days down and firms across. A header row and a first column of
            dates are optional.
        market: The market's returns: the same rows as returns, or dates and returns.
        level: The share of the market's worst days that make the tail. Default 0.05.

    Options, as keywords:
        threshold: A fixed market fall, such as 0.02, that makes a tail day, instead of the level.
        min_tail_days: Fewest tail days for a result. Default 5.
        from_: Use only dated rows from the start of this year, or from this date.
        to: Use only dated rows up to the end of this year, or to this date.
        skip_days: Days whose moves are left out, as after a split or merger: dates, or firm:date, with
            commas between.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def equity_returns(
    prices: _Range,
    *,
    kind: str | None = None,
    gaps: str | None = None,
    order: str | None = None,
    labels: bool | None = None,
    from_: _Values | None = None,
    to: _Values | None = None,
) -> pd.DataFrame | Any:
    """Each firm's returns from its prices, oldest first, with one row fewer.

    Prices with dates may run in any order. A day without a price, and the day after it, give #N/A, which
    the other formulas take as a gap. A last price of 0 is a failure: a simple return of -1, then #N/A.

    Arguments:
        prices: Prices with days down and firms across. A header row and a first column of dates are
            optional.

    Options, as keywords:
        kind: Simple returns, or logarithms of the price ratio. Default 'simple'.
        gaps: Leave out the move across a gap, or put it on the day it ends. Default 'skip'.
        order: How prices without dates run. Default 'oldest_first'.
        labels: Repeat the header row and the dates, where prices has them. Default True.
        from_: Use only dated rows from the start of this year, or from this date.
        to: Use only dated rows up to the end of this year, or to this date.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def equity_vol(
    returns: _Range,
    periods_per_year: _Values | None = None,
    *,
    from_: _Values | None = None,
    to: _Values | None = None,
    skip_days: _Values | None = None,
) -> pd.Series:
    """Each firm's yearly volatility, as a row: the sample standard deviation of its returns, scaled to a
    year.

    Arguments:
        returns: Returns as fractions, days down and firms across. A header row and a first column of
            dates are optional.
        periods_per_year: Returns in a year. Default: from the dates (252, 52, 12 or 4), or 252 without
            dates.

    Options, as keywords:
        from_: Use only dated rows from the start of this year, or from this date.
        to: Use only dated rows up to the end of this year, or to this date.
        skip_days: Days whose moves are left out, as after a split or merger: dates, or firm:date, with
            commas between.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def finstab_check(
    formula_name: _Values,
    argument_1: _Values | None = None,
    argument_2: _Values | None = None,
    argument_3: _Values | None = None,
    argument_4: _Values | None = None,
    argument_5: _Values | None = None,
    argument_6: _Values | None = None,
    argument_7: _Values | None = None,
    argument_8: _Values | None = None,
    argument_9: _Values | None = None,
) -> str:
    """What is wrong or odd in the inputs of a formula, in words, or OK.

    Each finding is one line that starts with `Error:` or `Warning:`, errors first and notes on layout last.

    Arguments:
        formula_name: The name of a FinStab formula, as text, such as "DIF_TARGET".
        argument_1: Argument 1 of that formula.
        argument_2: Argument 2 of that formula.
        argument_3: Argument 3 of that formula.
        argument_4: Argument 4 of that formula.
        argument_5: Argument 5 of that formula.
        argument_6: Argument 6 of that formula.
        argument_7: Argument 7 of that formula.
        argument_8: Argument 8 of that formula.
        argument_9: Argument 9 of that formula.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def finstab_columns(
    formula_name: _Values,
    argument_1: _Values | None = None,
    argument_2: _Values | None = None,
    argument_3: _Values | None = None,
    argument_4: _Values | None = None,
    argument_5: _Values | None = None,
    argument_6: _Values | None = None,
    argument_7: _Values | None = None,
    argument_8: _Values | None = None,
    argument_9: _Values | None = None,
) -> pd.DataFrame:
    """What a formula takes each column of its ranges for, and which columns it does not use.

    A row for each column: `argument`, `column`, `heading` and `role`. A range that was refused may be absent.

    Arguments:
        formula_name: The name of a FinStab formula, as text, such as "DIF_TARGET".
        argument_1: Argument 1 of that formula.
        argument_2: Argument 2 of that formula.
        argument_3: Argument 3 of that formula.
        argument_4: Argument 4 of that formula.
        argument_5: Argument 5 of that formula.
        argument_6: Argument 6 of that formula.
        argument_7: Argument 7 of that formula.
        argument_8: Argument 8 of that formula.
        argument_9: Argument 9 of that formula.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def finstab_errors(
) -> pd.DataFrame:
    """Recent errors and warnings in plain words, newest first.

    It is not volatile: enter it again, or press Explain errors, to see newer ones.
    """

def finstab_locate(
    findings: _Values,
    places: _Values,
) -> str:
    """The findings of FINSTAB_CHECK, with each argument's row and column turned into the address of the
    cell.

    Arguments:
        findings: The text that FINSTAB_CHECK gives.
        places: Each argument's range, as text, such as "banks=Banks!A5:H99; pd=Inputs!C9".

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def finstab_version(
) -> str:
    """The release of FinStab that is calculating.
    """

def fsi_compare(
    data: _Range,
    indicators: _Range,
    home: _Values | None = None,
    earlier: _Range | None = None,
    *,
    output: str | None = None,
    method: str | None = None,
    quantiles: float | None = None,
    ties: str | None = None,
    missing: str | None = None,
    unlisted: str | None = None,
    limit: _Values | None = None,
) -> pd.DataFrame | Any:
    """Countries' ranks as in FSI_RANK, with each indicator's sign found by its name, or a home country's
    standing.

    An indicator without a sign is an error. A figure that a gap prevents is empty text, with a warning.

    `standings` lists the countries, best first. `place` gives the home country's overall rank, and `profile`
    its indicators, by the share of the other countries that it beats. The first of those may still be worse than
    the median, so `strengths` adds the side: better, worse or at the median. Where nearer zero is better, its
    median is that of the distances from zero. `change` splits the move in the sum of ranks by indicator, in parts
    that add up. The earlier figures are ranked among today's countries, on today's indicators. `figures` and
    `ranks` follow Tables 3 and 4 of Geršl and Heřmánek (2008). `signs` shows what was found for each indicator.

    Arguments:
        data: Countries down and indicators across, or the reverse, all with their names.
        indicators: A row for each indicator, in any order: indicator and sign (higher, lower, zero or
            exclude). Optional: group, description, source.
        home: The name of the country to describe.
        earlier: Earlier figures, laid out like the data.

    Options, as keywords:
        output: The table to return. They are described above. Default 'standings'.
        method: Score each indicator by rank, or by quantile group. 1 is best. Default 'rank'.
        quantiles: The number of groups of the quantile method. Default 4.
        ties: Equal figures share the average, the best or the worst of their ranks. Not used by the
            quantile method. Default 'average'.
        missing: A country with a gap has no sum and no overall rank, or its other ranks are rescaled,
            or it comes last on that indicator. Default 'error'.
        unlisted: An indicator that the list lacks is an error, or is left out with a warning. Default
            'error'.
        limit: Show at most this many rows of standings, signs or change. The standings keep the home
            country, and the rest of a change is added up.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def fsi_rank(
    data: _Range,
    signs: _Values,
    *,
    method: str | None = None,
    quantiles: float | None = None,
    ties: str | None = None,
    missing: str | None = None,
    output: str | None = None,
) -> pd.DataFrame | Any:
    """Countries' ranks on soundness indicators: a rank per indicator, rank_sum and overall_rank. 1 is
    best.

    Equal sums share the best of their places. The column of an excluded indicator is empty.

    Arguments:
        data: Countries down and indicators across. A header row and a first column of countries are
            optional.
        signs: Which is better, for each indicator: 1 or higher, -1 or lower, abs or zero (nearer zero).
            exclude leaves the indicator out.

    Options, as keywords:
        method: Score each indicator by rank, or by quantile group. 1 is best. Default 'rank'.
        quantiles: The number of groups of the quantile method. Default 4.
        ties: Equal figures share the average, the best or the worst of their ranks. Not used by the
            quantile method. Default 'average'.
        missing: A country with a gap has #N/A for its sum and overall rank, or its other ranks are
            rescaled, or it comes last on that indicator. Default 'error'.
        output: A row for each row of the data, or the countries best first: country, rank_sum,
            overall_rank and the number of gaps. Default 'ranks'.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def growth_at_risk(
    growth: _Range,
    conditions: _Range,
    level: _Values | None = None,
    *,
    horizon: float | None = None,
    output: str | None = None,
    real_time: bool | None = None,
    min_periods: float | None = None,
    limit: _Values | None = None,
    to: _Values | None = None,
) -> pd.Series | Any:
    """Growth-at-risk: for each period, a low quantile of mean growth over the next periods. It is fitted
    in sample.

    The quantile regression has a constant, today's growth and today's conditions, and is solved exactly. The
    result is in the unit of growth, and a fall is negative. A period without all of its inputs is empty.

    One fit to the whole sample gives every period's value, so only the latest is a forecast. With `real_time`,
    each period has its own fit, to the outcomes known by then. The conditions must then be real-time too.

    `output=backtest` counts how often the real-time quantile was breached, with a test that allows for overlapping
    horizons. Every output warns if it fails. Several levels give a column each, in their order, and each period's
    quantiles are sorted so that they do not cross. Headings then end in the level, as in `real_time_0.05`.

    Arguments:
        growth: The growth of GDP in each period, in any unit. Periods are optional.
        conditions: One or more financial indices. If both ranges have dates they are matched by period,
            and otherwise row for row, oldest first.
        level: The quantile, as a fraction, or a row or column of several. Default 0.05.

    Options, as keywords:
        horizon: Growth is averaged over this many periods ahead. Default 4.
        output: A bare column beside growth; each term's coefficient; newest first, period, time (in
            years), growth, outcome (the mean that followed), in_sample and real_time; or the real-time
            quantile's record: level, forecasts, breaches, rate, expected_rate, p_value and verdict.
            Default 'quantile'.
        real_time: Fit each period's quantile to the outcomes known in that period alone. Default False.
        min_periods: The known outcomes that the first real-time fit needs. Default 40.
        limit: Make real-time fits for only this many periods, the latest.
        to: Leave out the periods that end after this date. It needs dated periods.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def interbank_clearing(
    banks: _Range,
    exposures: _Range,
    shock: _Values | None = None,
    *,
    alpha: float | None = None,
    beta: float | None = None,
    output: str | None = None,
    balance: str | None = None,
) -> pd.DataFrame | Any:
    """A table of what each bank pays after a shock, and who defaults in which round (Eisenberg and Noe).

    The columns are `bank`, `owed` and `payment` (to all creditors, who rank equally), `shortfall`,
    `interbank_loss` (on its own loans), `equity`, `defaults` (1 or 0) and `round`. A bank in round 0 defaults from
    the shock alone, and one in a later round because others do not pay.

    `output=summary` has `defaults`, `shock_defaults`, `contagion_defaults`, `rounds`, `shock_loss`,
    `interbank_loss`, `external_loss` (that of outside creditors) and `default_costs`.

    Arguments:
        banks: A table with bank, external_assets, and external_liabilities or capital. External means
            all but the loans in exposures.
        exposures: A grid with lenders down and borrowers across; or a table of lender, borrower and
            amount; or a table of bank, lending and borrowing, from which the loans are estimated.
        shock: The share of external assets that is lost: one for all banks, or one for each, in order
            or beside their names. Default 0.

    Options, as keywords:
        alpha: The share of its external assets that a bank in default realises.
        beta: The share of its receipts from banks that it realises. Default 1.
        output: Every bank; those in default, by round; or the totals.
        balance: Where total lending and borrowing differ by over 0.1%: refuse, or keep this one and
            scale the other to it. Default 'refuse'.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def interbank_contagion(
    banks: _Range,
    exposures: _Values,
    *,
    method: str | None = None,
    lgd: float | None = None,
    output: str | None = None,
    bank: _Values | None = None,
    balance: str | None = None,
) -> pd.DataFrame | Any:
    """A table of what each bank's failure brings down through its debts to other banks.

    The columns are `bank`, `further_failures`, `further_loss` (all banks' losses on loans, not capped at
    capital), `further_stress` (the share of all capital that the other banks lose, or their stress by `weight`)
    and `rounds` (the last in which a bank falls). A bank falls when its loss reaches its capital.

    `output=rounds` has `first_failure`, `round`, `bank`, `capital` and the final `loss`; the first failure is
    round 0. `output=losses` has `bank`, `capital`, `loss`, `stress` and `round`, empty for a bank that stands.

    Arguments:
        banks: A table with bank and capital, the loss that a bank can bear. Optional: weight, for
            further_stress; lending and borrowing, to check the loans against.
        exposures: A grid with lenders down and borrowers across; or a table of lender, borrower and
            amount; or a table of bank, lending and borrowing, from which the loans are estimated.

    Options, as keywords:
        method: Only failed banks pass on losses (Furfine); every loss is passed on in proportion
            (DebtRank, 2015); or each bank passes on its first loss alone (DebtRank, 2012). Default
            'cascade'.
        lgd: The share of a loan that is lost when its borrower fails. Default 1.
        output: A row for each first failure; who falls in which round; or each bank's loss when `bank`
            fails. Default 'summary'.
        bank: The one bank that fails first. Otherwise each does in turn.
        balance: Where total lending and borrowing differ by over 0.1%: refuse, or keep this one and
            scale the other to it. Default 'refuse'.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def interbank_matrix(
    lending: _Values,
    borrowing: _Values,
    banks: _Values | None = None,
    *,
    output: str | None = None,
    balance: str | None = None,
) -> pd.DataFrame | Any:
    """The maximum-entropy grid of loans between banks, from each one's totals. Rows lend, and columns
    borrow.

    Given names, the grid has them down its side and across its top. It spreads loans as evenly as the totals
    allow. Real networks are sparser, and contagion in them may be greater or less.

    Arguments:
        lending: Each bank's total loans to the others. Names may stand before them.
        borrowing: Each bank's total debt to the others, in the same order or beside names.
        banks: The banks' names, if they do not stand beside the amounts. Default: none.

    Options, as keywords:
        output: A grid, or a table of lender, borrower and amount. Default 'grid'.
        balance: Where total lending and borrowing differ by over 0.1%: refuse, or keep this one and
            scale the other to it. Default 'refuse'.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def lrmes(
    mes: _Values,
    factor: _Values | None = None,
) -> float | pd.Series | Any:
    """Long-run marginal expected shortfall: the share of its equity that a firm loses in a crisis.

    LRMES = 1 - exp(-factor x mes), element by element. The factor 18 was devised for days on which the
    market falls by more than 2%.

    A loss is positive. The NDIC paper prints MES as a negative return, so change the sign of its figures.
    A `mes` below -0.01 or above 1 is #NUM!. One from -0.01 to below 0, as a defensive firm may have, or
    above 0.25 gets its result and a warning.

    Arguments:
        mes: Marginal expected shortfall: the mean daily loss on the market's worst days, as a positive
            fraction.
        factor: Scales one day to a six-month crisis. Default 18.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def lrmes_beta(
    beta: _Values,
    fall: _Values | None = None,
) -> float | pd.Series | Any:
    """The share of its equity that a firm loses in a crisis, from its beta.

    LRMES = 1 - exp(beta x ln(1 - fall)), element by element. A `beta` below 0 or above 5 gets its result and
    a warning.

    Arguments:
        beta: The slope of the firm's returns on the market's: see EQUITY_BETA.
        fall: The market's fall in a crisis, as a positive fraction. Default 0.4.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def lrmes_dcc(
    returns: _Range,
    market: _Values,
    *,
    horizon: float | None = None,
    fall: float | None = None,
    paths: float | None = None,
    seed: float | None = None,
    from_: _Values | None = None,
    to: _Values | None = None,
    skip_days: _Values | None = None,
) -> pd.DataFrame:
    """Each firm's mean loss in a market crisis, simulated from GJR-GARCH and DCC fits, with its standard
    error.

    A table with a row for each firm, as of the last day (Brownlees and Engle, 2017). The fitted parameters
    are those of 100 x log(1 + r); `beta` is the GARCH weight of past variance, not the market beta. A gain
    of more than 100% on a path counts as 100%, and `capped` is the share of crises in which that happened.
    `crisis_probability` is the model's chance of the fall. A firm without an answer has errors in its row.

    Arguments:
        returns: Simple daily returns as fractions, oldest first, with firms across: 250 days or more. A
            header row and a first column of dates are optional.
        market: The market's simple returns: the same rows as returns, or dates and returns.

    Options, as keywords:
        horizon: Trading days that the crisis lasts. Default 126.
        fall: The market's fall over the horizon that makes a crisis. Default 0.4.
        paths: Paths of the market, drawn by importance sampling. Four times as many halve the standard
            error. Default 5000.
        seed: Start of the random numbers. Default 2017.
        from_: Use only dated rows from the start of this year, or from this date.
        to: Use only dated rows up to the end of this year, or to this date.
        skip_days: Days whose moves are left out, as after a split or merger: dates, or firm:date, with
            commas between.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def macro_break(
    scores: _Range,
    *,
    min_periods: float | None = None,
    output: str | None = None,
) -> pd.Series | Any:
    """A column with 1 for each period below the least-squares break in the sorted scores, else 0.

    Sorted scores always have a break, so it divides the periods and does not prove a crisis. A gap gives #N/A.

    Arguments:
        scores: One score for each period, low in bad times. A header and a first column of periods are
            optional.

    Options, as keywords:
        min_periods: Fewest periods on each side of the break. Default 1.
        output: A flag for each period, the score midway across the break, or names and values. Default
            'flags'.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def macro_pca(
    data: _Range,
    *,
    output: str | None = None,
    anchor: _Values | None = None,
    anchor_sign: str | None = None,
    gaps: str | None = None,
    series: _Values | None = None,
    periods: str | None = None,
    from_: _Values | None = None,
    to: _Values | None = None,
) -> pd.DataFrame | Any:
    """The first principal component of standardised series: its share explained, sign, loadings and
    scores.

    The anchor's loading is positive, so let it be a series that rises in good times: low scores are then bad
    times. Series with gaps, or that never move, are left out and named, in the result and in a warning.

    Arguments:
        data: Series with periods down and a header, or with years across as the World Bank publishes
            them.

    Options, as keywords:
        output: Everything, or one part. Default 'all'.
        anchor: The series that fixes the sign. By default the first one used.
        anchor_sign: The sign of the anchor's loading. Use negative if it rises in bad times. Default
            'positive'.
        gaps: What to do about a series with gaps. Default 'drop_series'.
        series: Use only these series: names or codes, with | between them.
        periods: How periods run. auto finds years or dates in the first row. Default 'auto'.
        from_: Use only periods from the start of this year, or from this date.
        to: Use only periods up to the end of this year, or to this date.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def merton_assets(
    equity: _Values,
    equity_vol: _Values,
    debt: _Values,
    rate: _Values,
    horizon: _Values | None = None,
    drift: _Values | None = None,
) -> float | pd.Series | Any:
    """The market value of a firm's assets that its equity implies, in the unit of equity.

    Arguments:
        equity: Market value of equity, in any unit.
        equity_vol: Yearly volatility of equity, as a fraction.
        debt: Liabilities due at the horizon, in the same unit as equity.
        rate: Yearly risk-free rate, compounded continuously, as a fraction.
        horizon: Years until the debt is due. Default 1.
        drift: Has no effect here. It is taken so that all MERTON_ calls look alike.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def merton_asset_vol(
    equity: _Values,
    equity_vol: _Values,
    debt: _Values,
    rate: _Values,
    horizon: _Values | None = None,
    drift: _Values | None = None,
) -> float | pd.Series | Any:
    """The yearly volatility of a firm's assets that its equity implies.

    Arguments:
        equity: Market value of equity, in any unit.
        equity_vol: Yearly volatility of equity, as a fraction.
        debt: Liabilities due at the horizon, in the same unit as equity.
        rate: Yearly risk-free rate, compounded continuously, as a fraction.
        horizon: Years until the debt is due. Default 1.
        drift: Has no effect here. It is taken so that all MERTON_ calls look alike.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def merton_compare(
    firms: _Range,
    market_values: _Range,
    liabilities: _Range,
    rate: _Values,
    date: _Values | None = None,
    long_term: _Range | None = None,
    earlier: _Values | None = None,
    prices: _Range | None = None,
    *,
    window: float | None = None,
    barrier: str | None = None,
    between_reports: str | None = None,
    reporting_lag: float | None = None,
    max_report_age: float | None = None,
    method: str | None = None,
    horizon: float | None = None,
    periods_per_year: _Values | None = None,
    drift: str | None = None,
    window_debt: str | None = None,
    min_returns: float | None = None,
    max_stale: float | None = None,
    skip_days: _Values | None = None,
    firm_rows: _Values | None = None,
    sector_rows: _Values | None = None,
) -> pd.DataFrame:
    """MERTON_SYSTEM and MERTON_FIRMS at two dates, with their checks, in one call that reads the data
    once.

    Five tables lie one below another, each with its header: facts; sectors and firms at `date`; sectors and firms
    at `earlier`. The facts are the two dates, the numbers of firms and sectors, and each date's findings as
    FINSTAB_CHECK words them, running across the row in pieces of 255 characters. If `earlier` cannot be
    calculated, its tables are empty and its findings say why.

    Arguments:
        firms: A table with firm and sector. If it is blank, every firm of market_values counts, in no
            sector.
        market_values: Market values of equity, with dates down the first column and firms across. A
            blank is a day without a price; 0 from some day on is a failure.
        liabilities: Total liabilities in the same unit: dates down and firms across, or a table of
            date, firm and liabilities.
        rate: Yearly risk-free rate, compounded continuously, as a fraction: one value, or dates and
            rates.
        date: The later date. If blank, the last of market_values, or a quarter end up to three days
            after it.
        long_term: The long-term part of the liabilities, laid out alike. Only the barrier
            half_long_term uses it.
        earlier: The date to compare with. If blank, the end of the quarter before.
        prices: Share prices adjusted for splits, with dates down and firms across. If given, they set
            the volatility, so that a merger or a share issue is no return. Default: none.

    Options, as keywords:
        window: Returns up to the date that the fit uses. Default 250.
        barrier: total liabilities, or half_long_term: short-term plus half of long-term. Default
            'total'.
        between_reports: Liabilities between reports: interpolate, or carry the last forward. No later
            report is used. Default 'interpolate'.
        reporting_lag: Days from a report's date until it is known. Default 0.
        max_report_age: Days for which liabilities, or a dated rate, may be carried forward. Default
            400.
        method: iterative (KMV), mle (likelihood) or naive (Bharath and Shumway). Default 'iterative'.
        horizon: Years until the debt is due. Default 1.0.
        periods_per_year: Rows of market values in a year. If blank, dates decide: 252, 52, 12 or 4.
            Default 252.0.
        drift: The growth of assets in DD and PD: fitted, or the rate (risk-neutral). Default 'rate'.
        window_debt: dated uses each day's debt and rate. latest holds the last ones through the window,
            so that only share prices move assets. Default 'dated'.
        min_returns: A firm with fewer returns gets no result. Default 20.
        max_stale: A firm with no price, or the same one, for this many rows gets no result. Default 20.
        skip_days: Days whose moves are left out, as after a split or merger: dates, or firm:date, with
            commas between.
        firm_rows: Room for this many firms in each table, so that the next keeps its place.
        sector_rows: Room for this many sectors, besides All.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def merton_dd(
    equity: _Values,
    equity_vol: _Values,
    debt: _Values,
    rate: _Values,
    horizon: _Values | None = None,
    drift: _Values | None = None,
) -> float | pd.Series | Any:
    """Merton's distance to default: how many standard deviations a firm's assets lie above its debt.

    Assets V and their volatility s solve equity = V N(d1) - debt x exp(-rate x horizon) N(d2) and
    equity_vol x equity = N(d1) s V. Then DD = (ln(V / debt) + (drift - s^2 / 2) x horizon) / (s
    sqrt(horizon)). It works element by element, and a solve that does not converge is #NUM!.

    An `equity_vol` above 5, or a `rate` of 1 or more, is taken for a percentage and is #NUM!. An
    `equity_vol` outside 0.05 to 2, a `rate` outside -0.05 to 0.2 or a `drift` outside -0.5 to 0.5 gets its
    result and a warning.

    Arguments:
        equity: Market value of equity, in any unit.
        equity_vol: Yearly volatility of equity, as a fraction.
        debt: Liabilities due at the horizon, in the same unit as equity.
        rate: Yearly risk-free rate, compounded continuously, as a fraction.
        horizon: Years until the debt is due. Default 1.
        drift: Expected yearly return on assets, as a fraction. Default: the rate.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def merton_firms(
    firms: _Range,
    market_values: _Range,
    liabilities: _Range,
    rate: _Values,
    date: _Values | None = None,
    long_term: _Range | None = None,
    prices: _Range | None = None,
    *,
    window: float | None = None,
    barrier: str | None = None,
    between_reports: str | None = None,
    reporting_lag: float | None = None,
    max_report_age: float | None = None,
    method: str | None = None,
    horizon: float | None = None,
    periods_per_year: _Values | None = None,
    drift: str | None = None,
    window_debt: str | None = None,
    min_returns: float | None = None,
    max_stale: float | None = None,
    skip_days: _Values | None = None,
) -> pd.DataFrame:
    """MERTON_KMV's figures for a list of firms at one date, from market values and liabilities by date.

    Firms are matched by name, and dates may run either way. Nothing dated after `date` is used. Unlike
    MERTON_KMV, the drift defaults to the rate, since a fitted drift counts new borrowing as growth.

    With `prices`, the fit takes each firm's prices times its latest number of shares, so market values are needed
    at month ends only. A firm without prices keeps its market values, and has the flag `no prices`.

    Arguments:
        firms: A table with firm and sector. If it is blank, every firm of market_values counts, in no
            sector.
        market_values: Market values of equity, with dates down the first column and firms across. A
            blank is a day without a price; 0 from some day on is a failure.
        liabilities: Total liabilities in the same unit: dates down and firms across, or a table of
            date, firm and liabilities.
        rate: Yearly risk-free rate, compounded continuously, as a fraction: one value, or dates and
            rates.
        date: The last day of the window. Default: the last date of market_values.
        long_term: The long-term part of the liabilities, laid out alike. Only the barrier
            half_long_term uses it.
        prices: Share prices adjusted for splits, with dates down and firms across. If given, they set
            the volatility, so that a merger or a share issue is no return. Default: none.

    Options, as keywords:
        window: Returns up to the date that the fit uses. Default 250.
        barrier: total liabilities, or half_long_term: short-term plus half of long-term. Default
            'total'.
        between_reports: Liabilities between reports: interpolate, or carry the last forward. No later
            report is used. Default 'interpolate'.
        reporting_lag: Days from a report's date until it is known. Default 0.
        max_report_age: Days for which liabilities, or a dated rate, may be carried forward. Default
            400.
        method: iterative (KMV), mle (likelihood) or naive (Bharath and Shumway). Default 'iterative'.
        horizon: Years until the debt is due. Default 1.0.
        periods_per_year: Rows of market values in a year. If blank, dates decide: 252, 52, 12 or 4.
            Default 252.0.
        drift: The growth of assets in DD and PD: fitted, or the rate (risk-neutral). Default 'rate'.
        window_debt: dated uses each day's debt and rate. latest holds the last ones through the window,
            so that only share prices move assets. Default 'dated'.
        min_returns: A firm with fewer returns gets no result. Default 20.
        max_stale: A firm with no price, or the same one, for this many rows gets no result. Default 20.
        skip_days: Days whose moves are left out, as after a split or merger: dates, or firm:date, with
            commas between.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def merton_kmv(
    equity: _Range,
    debt: _Values,
    rate: _Values,
    prices: _Range | None = None,
    *,
    method: str | None = None,
    horizon: float | None = None,
    periods_per_year: _Values | None = None,
    drift: str | None = None,
    window_debt: str | None = None,
    min_returns: float | None = None,
    max_stale: float | None = None,
    skip_days: _Values | None = None,
) -> pd.DataFrame:
    """Each firm's assets, asset volatility, drift, DD, PD and implicit put, fitted to its daily market
    values.

    The figures are for the last period, and DD uses the fitted drift. `zero_share` is the share of returns
    that are 0. `flag` says why a firm has no result (#N/A, or #NUM! if it did not converge), or why its result
    needs care. One such firm never stops the rest.

    Arguments:
        equity: Daily market values of equity, with periods down and firms across. Oldest first, unless
            the first column holds dates. A blank is a day without a price.
        debt: The default barrier, in the same unit: one value, one per firm, or a block like equity.
        rate: Yearly risk-free rate, compounded continuously, as a fraction: one value, or one per
            period.
        prices: Share prices adjusted for splits, with dates down and firms across. If given, they set
            the volatility, so that a merger or a share issue is no return. Default: none.

    Options, as keywords:
        method: iterative (KMV), mle (likelihood) or naive (Bharath and Shumway). Default 'iterative'.
        horizon: Years until the debt is due. Default 1.0.
        periods_per_year: Rows of market values in a year. If blank, dates decide: 252, 52, 12 or 4.
            Default 252.0.
        drift: The growth of assets in DD and PD: fitted, or the rate (risk-neutral). Default 'fitted'.
        window_debt: dated uses each day's debt and rate. latest holds the last ones through the window,
            so that only share prices move assets. Default 'dated'.
        min_returns: A firm with fewer returns gets no result. Default 20.
        max_stale: A firm with no price, or the same one, for this many rows gets no result. Default 20.
        skip_days: Days whose moves are left out, as after a split or merger: dates, or firm:date, with
            commas between.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def merton_pd(
    equity: _Values,
    equity_vol: _Values,
    debt: _Values,
    rate: _Values,
    horizon: _Values | None = None,
    drift: _Values | None = None,
) -> float | pd.Series | Any:
    """Merton's probability of default by the horizon, N(-DD). With no drift it is risk-neutral.

    Arguments:
        equity: Market value of equity, in any unit.
        equity_vol: Yearly volatility of equity, as a fraction.
        debt: Liabilities due at the horizon, in the same unit as equity.
        rate: Yearly risk-free rate, compounded continuously, as a fraction.
        horizon: Years until the debt is due. Default 1.
        drift: Expected yearly return on assets, as a fraction. Default: the rate.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def merton_put(
    equity: _Values,
    equity_vol: _Values,
    debt: _Values,
    rate: _Values,
    horizon: _Values | None = None,
    drift: _Values | None = None,
) -> float | pd.Series | Any:
    """The implicit put: the creditors' expected loss, discounted and risk-neutral, in the unit of equity.

    Put = debt x exp(-rate x horizon) N(-d2) - V N(-d1).

    Arguments:
        equity: Market value of equity, in any unit.
        equity_vol: Yearly volatility of equity, as a fraction.
        debt: Liabilities due at the horizon, in the same unit as equity.
        rate: Yearly risk-free rate, compounded continuously, as a fraction.
        horizon: Years until the debt is due. Default 1.
        drift: Has no effect here. It is taken so that all MERTON_ calls look alike.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def merton_sectors(
    firms: _Range,
    *,
    correlation: float | None = None,
    horizon: float | None = None,
) -> pd.DataFrame:
    """By sector and in all: mean, asset-weighted, median and portfolio DD and PD, and the expected loss.

    A firm without a result is left out, and counted in `left_out`. The portfolio figures treat a sector as
    one firm. A table holds no co-movement, so they assume none is diversified away unless you set
    `correlation`; MERTON_SYSTEM measures it from prices.

    Arguments:
        firms: A table with assets, dd and pd, as MERTON_KMV or MERTON_FIRMS gives. Optional: firm,
            sector, put, equity, and for the portfolio figures asset_vol and debt or drift.

    Options, as keywords:
        correlation: Between firms' assets, for the portfolio figures. Default 1.0.
        horizon: Years until the debt is due. Default 1.0.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def merton_spread(
    equity: _Values,
    equity_vol: _Values,
    debt: _Values,
    rate: _Values,
    horizon: _Values | None = None,
    drift: _Values | None = None,
) -> float | pd.Series | Any:
    """The yearly credit spread of a firm's debt over the rate, as a fraction, compounded continuously.

    Spread = -ln(1 - put / (debt x exp(-rate x horizon))) / horizon.

    Arguments:
        equity: Market value of equity, in any unit.
        equity_vol: Yearly volatility of equity, as a fraction.
        debt: Liabilities due at the horizon, in the same unit as equity.
        rate: Yearly risk-free rate, compounded continuously, as a fraction.
        horizon: Years until the debt is due. Default 1.
        drift: Has no effect here. It is taken so that all MERTON_ calls look alike.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def merton_stress(
    firms: _Range,
    shocks: _Range,
    exposures: _Values | None = None,
    *,
    output: str | None = None,
    horizon: float | None = None,
) -> pd.DataFrame | Any:
    """DD, PD and the implicit put before shocks, after them, and after one round of losses passed to
    lenders.

    Columns that end in `_shocked` follow the shocks alone; those in `_stressed` also take `passed_loss`, the
    rise in borrowers' puts times the exposures, off the lender's assets. A sector's DD and PD are weighted by
    assets before the shocks.

    Arguments:
        firms: A table with assets, asset_vol, drift, equity, debt and rate, as MERTON_FIRMS gives.
            Optional: firm, sector.
        shocks: A table with applies_to (a firm, a sector or All) and any of share_price, volatility and
            liabilities (-0.3 is a fall of 30%) and rate (0.02 adds two points).
        exposures: Lenders down, borrowers across, each a firm or a sector: the share of the borrower's
            liabilities that the lender holds. Default: none.

    Options, as keywords:
        output: A row for each firm, or for each sector and for all. Default 'firms'.
        horizon: Years until the debt is due. Default 1.0.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def merton_system(
    firms: _Range,
    market_values: _Range,
    liabilities: _Range,
    rate: _Values,
    date: _Values | None = None,
    long_term: _Range | None = None,
    prices: _Range | None = None,
    *,
    window: float | None = None,
    barrier: str | None = None,
    between_reports: str | None = None,
    reporting_lag: float | None = None,
    max_report_age: float | None = None,
    method: str | None = None,
    horizon: float | None = None,
    periods_per_year: _Values | None = None,
    drift: str | None = None,
    window_debt: str | None = None,
    min_returns: float | None = None,
    max_stale: float | None = None,
    skip_days: _Values | None = None,
) -> pd.DataFrame:
    """MERTON_SECTORS's figures at one date, with the portfolio DD fitted to each sector's summed market
    values.

    It takes the arguments of MERTON_FIRMS. A firm without a result is left out, and counted in `left_out`.

    Arguments:
        firms: A table with firm and sector. If it is blank, every firm of market_values counts, in no
            sector.
        market_values: Market values of equity, with dates down the first column and firms across. A
            blank is a day without a price; 0 from some day on is a failure.
        liabilities: Total liabilities in the same unit: dates down and firms across, or a table of
            date, firm and liabilities.
        rate: Yearly risk-free rate, compounded continuously, as a fraction: one value, or dates and
            rates.
        date: The last day of the window. Default: the last date of market_values.
        long_term: The long-term part of the liabilities, laid out alike. Only the barrier
            half_long_term uses it.
        prices: Share prices adjusted for splits, with dates down and firms across. If given, they set
            the volatility, so that a merger or a share issue is no return. Default: none.

    Options, as keywords:
        window: Returns up to the date that the fit uses. Default 250.
        barrier: total liabilities, or half_long_term: short-term plus half of long-term. Default
            'total'.
        between_reports: Liabilities between reports: interpolate, or carry the last forward. No later
            report is used. Default 'interpolate'.
        reporting_lag: Days from a report's date until it is known. Default 0.
        max_report_age: Days for which liabilities, or a dated rate, may be carried forward. Default
            400.
        method: iterative (KMV), mle (likelihood) or naive (Bharath and Shumway). Default 'iterative'.
        horizon: Years until the debt is due. Default 1.0.
        periods_per_year: Rows of market values in a year. If blank, dates decide: 252, 52, 12 or 4.
            Default 252.0.
        drift: The growth of assets in DD and PD: fitted, or the rate (risk-neutral). Default 'rate'.
        window_debt: dated uses each day's debt and rate. latest holds the last ones through the window,
            so that only share prices move assets. Default 'dated'.
        min_returns: A firm with fewer returns gets no result. Default 20.
        max_stale: A firm with no price, or the same one, for this many rows gets no result. Default 20.
        skip_days: Days whose moves are left out, as after a split or merger: dates, or firm:date, with
            commas between.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def pd_logit(
    ratios: _Range,
    coefficients: _Range | None = None,
) -> pd.Series:
    """Each bank's probability of failure from its ratios, as a column with one cell for each row below the
    header.

    A bad ratio spoils only its own bank. Without a header, the columns are taken in the coefficients' order.

    Arguments:
        ratios: Banks down, ratios across, found by name. The default model needs liquid_assets,
            overheads, net_fixed_assets, noncore_funding and nonperforming_assets, as fractions of total
            assets.
        coefficients: Terms and their coefficients, with an intercept, such as PD_LOGIT_FIT gives.
            Default: Table 2F of O'Keefe and Ufier (2016).

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def pd_logit_fit(
    failed: _Values,
    ratios: _Range,
    *,
    method: str | None = None,
    stepwise: bool | None = None,
    p_enter: float | None = None,
    p_remove: float | None = None,
    output: str | None = None,
) -> pd.DataFrame | Any:
    """A logit model of failure fitted to your history: each term with its coefficient, standard error and
    tests.

    `p_value` is Wald's; `lr_p_value`, from the likelihood ratio, is the sounder in a small sample. Where the
    ratios separate failures from survivors, `method` reads firth and `separated` is TRUE. Rows with a gap are
    left out, with a warning. `PD_LOGIT` takes the result as its coefficients.

    Arguments:
        failed: For each row of ratios, 1 if the bank failed in the period that followed, else 0.
        ratios: Banks and periods down, ratios across, with a header. Columns named bank, year, date or
            failed are not ratios.

    Options, as keywords:
        method: auto is maximum likelihood, with Firth's correction if the data are separated. Default
            'auto'.
        stepwise: Choose among the ratios by likelihood-ratio tests. Default False.
        p_enter: Stepwise: a ratio enters with a p-value below this. Default 0.05.
        p_remove: Stepwise: a ratio leaves with a p-value above this. Default 0.1.
        output: The terms, or figures of the whole fit. Default 'coefficients'.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def pd_rating(
    rating: _Values,
    state: _Values | None = None,
    *,
    scale: str | None = None,
    cap: bool | None = None,
) -> float | pd.Series | Any:
    """The one-year failure rate of banks with this rating, from Table 3F of O'Keefe and Ufier (2016).

    A, B and C are on both of Fitch's scales and mean different things: a long-term B lies in the individual
    bands D and D/E. With `scale=long_term` a rating gets the mean of the bands that list it.
    The result ends at the last rating; a blank before it gives #N/A.

    Arguments:
        rating: Fitch individual ratings: A, A/B, B and so on to E, or ALL for all banks. One cell or a
            range.
        state: current (default), through the cycle, or crisis. One cell or a range.

    Options, as keywords:
        scale: Ratings run from A to E, or from AAA to C. Default 'individual'.
        cap: Cap the rates of the bands A and A/B at that of B. Default True.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def signal_auroc(
    scores: _Range,
    events: _Range,
    *,
    direction: str | None = None,
    lead: float | None = None,
    output: str | None = None,
    min_lead: float | None = None,
) -> pd.Series | Any:
    """How well a score warns: the area under its ROC curve with DeLong's 95% interval, and its best
    threshold.

    An `auroc` of 0.5 is chance, and 1 is perfect. `threshold` maximises `hit_rate` less `false_alarm_rate`, and
    `noise_to_signal` is the second over the first. `events` and `non_events` count the rows scored, and `crises`
    the separate crises. With fewer than five of those, `verdict` says that they are too few to judge.

    With a `lead`, periods in crisis are dropped, and so are those too recent to judge. Leads overlap, which
    makes the interval too narrow. Score only what was known at the time, such as `BSSI_ZSCORE` with `real_time`.

    Arguments:
        scores: A score for each period or bank, such as an index, a gap or a PD. Labels are optional.
        events: 1 for an event and 0 for none; with a lead, 1 in each period of crisis. If both ranges
            have dates they are matched by period, and otherwise row for row.

    Options, as keywords:
        direction: Whether a high or a low score signals. A stability index: low. Default 'high'.
        lead: With a lead, events marks the periods in crisis, and a signal is right if one starts
            within this many periods. 0: events are scored as they stand. Default 0.
        output: Names and values, or the ROC curve: threshold, false_alarm_rate and hit_rate. Default
            'summary'.
        min_lead: Drop the periods nearer to a crisis than this, as too late to act on. Default 1.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def signal_compare(
    scores: _Range,
    crises: _Range,
    *,
    direction: str | None = None,
    lead_years: float | None = None,
    min_lead_years: float | None = None,
    output: str | None = None,
    to: _Values | None = None,
) -> pd.DataFrame | Any:
    """A table of how well several dated series warned of listed crises: a row each, with the figures of
    SIGNAL_AUROC.

    A period is in crisis if any of its days is. All others are calm, up to the last score or a later crisis, so
    the list must be complete. Each series is scored on the periods that it has. Leads overlap, which makes the
    intervals too narrow: read `verdict`, which counts each crisis once. The warnings are those of SIGNAL_AUROC,
    and name their series.

    Arguments:
        scores: A first column of months, quarters or years, and scores under their names.
        crises: A row for each crisis, with start and end: dates, quarters or years. The latest may have
            no end.

    Options, as keywords:
        direction: Whether a high or a low score signals. A stability index: low. Default 'high'.
        lead_years: A signal is right if a crisis starts within this time. Default 3.
        min_lead_years: Drop the periods nearer to a crisis than this. Default 0.
        output: A row for each score; the first score's ROC curve; or how each period counts, newest
            first: crisis, before, calm or dropped. Default 'table'.
        to: Leave out the periods that end after this date, and the crises that start after them.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def srisk(
    debt: _Values,
    equity: _Values,
    lrmes: _Values,
    k: _Values | None = None,
) -> float | pd.Series | Any:
    """The capital that a firm would lack in a crisis. A negative result is a surplus.

    SRISK = k x debt - (1 - k) x (1 - lrmes) x equity, element by element. A negative `lrmes`, down to -1,
    is a gain in the crisis: it gets its result and a warning.

    Arguments:
        debt: Book value of liabilities, in any unit.
        equity: Market value of equity, in the same unit. 0 for a failed firm.
        lrmes: The share of equity lost in a crisis, as a fraction: see LRMES.
        k: Required capital as a fraction of assets. Default 0.08.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def srisk_banks(
    prices: _Range,
    index: _Values,
    market_values: _Range,
    liabilities: _Range,
    date: _Values | None = None,
    firms: _Range | None = None,
    *,
    method: str | None = None,
    k: float | None = None,
    window: float | None = None,
    level: float | None = None,
    threshold: _Values | None = None,
    min_tail_days: float | None = None,
    factor: float | None = None,
    fall: float | None = None,
    lag_days: float | None = None,
    max_age_days: float | None = None,
    surplus: str | None = None,
    fit_window: float | None = None,
    horizon: float | None = None,
    paths: _Values | None = None,
    seed: _Values | None = None,
    skip_days: _Values | None = None,
    net_separate_accounts: _Values | None = None,
    months: float | None = None,
) -> pd.DataFrame:
    """A table of each bank's beta, MES, LRMES, SRISK, share and ranks at a date, from data up to that
    date.

    The columns are `date`, `bank`, `beta`, `mes`, `lrmes`, `std_error` (of a simulated LRMES), `market_value`,
    `liabilities`, `srisk`, `share`, `rank`, `beta_rank`, `market_value_rank` and `status`. The largest SRISK
    comes first. Equal figures share the best rank, and a bank with no shortfall has the rank `none`.

    A bank that has failed, is not yet listed or lacks data has errors and a `status` that says why. The shares
    and ranks are among the others.

    With `firms`, the columns `name`, `sector` and `k` follow. With `net_separate_accounts`, a last column `netted`
    has the amount taken off, and `liabilities` is what is left.

    Arguments:
        prices: Daily share prices, with dates down the first column and banks' names in the header row.
        index: Two columns: dates and the level of the market index.
        market_values: Market values of equity, laid out like prices, or a table of date, bank and
            value.
        liabilities: Book liabilities by quarter, in the same unit and either layout.
        date: The day of the assessment. Default: the last day of prices.
        firms: A table with firm, and any of name, sector and k, the firm's own capital ratio. A blank
            k, or a firm that is not listed, takes the option's.

    Options, as keywords:
        method: LRMES from mes, as in the paper; from beta; or simulated (GARCH and DCC). Default 'mes'.
        k: Required capital as a fraction of assets. Default 0.08.
        window: Daily returns behind each beta and MES. Default 252.
        level: The share of the market's worst days that make the tail. Default 0.05.
        threshold: A fixed market fall, such as 0.02, that makes a tail day, instead of the level.
        min_tail_days: Fewest tail days for an MES. Default 5.
        factor: Method mes: scales one day's loss to a crisis. Default 18.0.
        fall: Methods beta and simulated: the market's fall in a crisis. Default 0.4.
        lag_days: Days from a report's date until it is known. Default 0.
        max_age_days: Days for which a bank's latest reported figures may be carried forward. Default
            200.
        surplus: A bank with no shortfall has no SRISK rank, or ranks by its surplus, least first.
            Default 'unranked'.
        fit_window: Method simulated: the most daily returns to fit. Default 1250.
        horizon: Method simulated: trading days in a crisis. Default 126.
        paths: Method simulated: paths, if not those of LRMES_DCC.
        seed: Method simulated: the seed, if not that of LRMES_DCC.
        skip_days: Days whose moves are left out, as after a split or merger: dates, or firm:date, with
            commas between.
        net_separate_accounts: The share of the column separate_accounts, in a long table of
            liabilities, to take off them: 1 or TRUE for all, 0.6 to count 40%. If blank, none.
        months: Months in the table: the date, then earlier month ends. Default 1.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def srisk_share(
    srisk: _Values,
) -> pd.Series:
    """Each firm's share of the system's capital shortfall. A firm with a surplus has 0.

    A blank or an error spoils only that firm, and the others share the shortfall that is known, with a
    warning. If no firm is short, every share is 0, with a warning.

    Arguments:
        srisk: Each firm's SRISK, as a row or a column.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def srisk_surcharge(
    shares: _Values,
    cost: _Values,
) -> float | pd.Series | Any:
    """Each firm's part of a bail-out's cost: share x cost, element by element.

    Shares are not rescaled, so those of some of the banks bear only their part. A row or a column of shares
    that adds to more than 1 gets a warning.

    Arguments:
        shares: Each firm's share as a fraction: see SRISK_SHARE and DSIB_SCORE.
        cost: The cost of a bail-out, in any unit.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def stability_index(
    data: _Range,
    indicators: _Range,
    group_weights: _Range | None = None,
    *,
    output: str | None = None,
    method: str | None = None,
    signs: str | None = None,
    unlisted: str | None = None,
    base_periods: _Values | None = None,
    missing: str | None = None,
    volatility: str | None = None,
    to: _Values | None = None,
    period: _Values | None = None,
    limit: _Values | None = None,
    weight_spread: float | None = None,
    coverage: float | None = None,
    draws: float | None = None,
    seed: float | None = None,
    real_time: bool | None = None,
    min_periods: float | None = None,
) -> pd.DataFrame | Any:
    """The z-score or chained stability index, with each indicator's sign, weight and group found by its
    name.

    An indicator matches a row's `indicator` or `description`, whatever the case and punctuation. One without a
    sign is an error. If no indicator has a weight, they count equally, with a warning; if only some have,
    that is an error. The same holds for the groups' weights. The chained index needs each indicator's kind,
    rate or level. A figure that a gap prevents is empty text, with a warning.

    `index` gives period, time (in years, for a chart), the index and each group's, newest first. `weight_band`
    and `data` are laid out alike. `reading` describes the latest period that has an index. `change` and
    `group_change` split its move since the one before into parts that add up. `weights` shows what was found
    for each indicator, or what it still needs. `scores` and `subindices` follow Appendices 2 to 4 of
    Sere-Ejembi and others (2014). `signals` gives period, the index and each indicator's score, newest first:
    with `real_time`, it is ready for SIGNAL_COMPARE.

    Arguments:
        data: Indicators under their names, with periods down or across, oldest or newest first.
        indicators: A row for each indicator, in any order: indicator and sign (1, -1, abs or exclude).
            Optional: weight, group, kind, country, description, source.
        group_weights: A table of group and weight. Default: equal, with a warning.

    Options, as keywords:
        output: The table to return. They are described above. Default 'index'.
        method: The index of BSSI_ZSCORE, or that of CBM_INDEX. Default 'zscore'.
        signs: The signs of the list, or a plus for all, as in Sere-Ejembi and others (2014). Default
            'listed'.
        unlisted: An indicator that the list lacks is an error, or is left out with a warning. Default
            'error'.
        base_periods: Take means and standard deviations from this many first periods, so that a new
            period changes no earlier figure. Default: all periods.
        missing: A period with a gap has no index, or the remaining weights are rescaled. Default
            'error'.
        volatility: Take each indicator's standard deviation from its changes, as the Conference Board
            does, or from its values, as the figures of Sere-Ejembi and others (2014) imply. Default
            'changes'.
        to: Leave out the periods after this one, or those that end after this date.
        period: The period that reading and the changes describe, and with which scores and subindices
            end. It changes no figure of the index. With real_time, no later period is used. Default:
            the latest.
        limit: Show at most this many periods, the latest, or this many rows of weights or of a change.
            The rest of a change is added up.
        weight_spread: For weight_band: each weight is multiplied by a random factor within this much of
            1. Default 0.5.
        coverage: For weight_band: the share of the draws inside the band. Default 0.9.
        draws: For weight_band: the number of random sets of weights. Default 2000.
        seed: For weight_band: start of the random numbers. Default 2016.
        real_time: Take each period's means and standard deviations from the periods up to it, so that
            later data changes nothing. With base_periods, they stay fixed after those. Default False.
        min_periods: For real_time: the values that an indicator needs for its first z-score. Earlier
            periods are empty. Default 8.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def stress_capital(
    banks: _Range,
    shocks: _Range,
    minimum: _Values | None = None,
    *,
    leverage_minimum: float | None = None,
    relief: float | None = None,
    capital_column: _Values | None = None,
    output: str | None = None,
    scenario: _Values | None = None,
) -> pd.DataFrame | Any:
    """Each bank's loss in a scenario, its capital ratio before and after, its shortfall and its breaking
    point.

    The columns are `bank`, `loss` (the sum of column times rate), `capital_after`, `ratio_before`, `ratio_after`,
    `shortfall` (the capital that would restore the minimum), `breaking_point` and `status`. The breaking point is
    the multiple of the scenario that takes a bank to its minimum: 0 if it is there already, and empty if the scenario
    costs it nothing. The status is `passes`, `short`, `insolvent` or `no result`. A bank with no risk-weighted assets
    is judged on its assets, and its status ends in `(leverage)`. A blank amount spoils that bank alone.

    `output=causes` has `bank` and a column for each cause. `output=system` has names and values: `banks` and
    `left_out`, `on_leverage`, `loss`, `capital_before`, `capital_after`, `ratio_before`, `ratio_after`,
    `leverage_before`, `leverage_after`, `short_before`, `short` (with the `insolvent`), `short_share` (of assets),
    `shortfall`, `first_to_break` and its `breaking_point`. Its ratios are ratios of sums. They cover the banks with
    risk-weighted assets, if there are any, and its leverage covers those with assets.

    Arguments:
        banks: A table with bank, capital, rwa or assets or both, and the columns that the shocks name.
            Optional: own_minimum, for a bank that has one.
        shocks: A table with column, a heading of banks, and loss_rate, the share of it that is lost. A
            negative rate is a gain. Optional: cause, scenario.
        minimum: The least capital over risk-weighted assets. Default 0.08.

    Options, as keywords:
        leverage_minimum: The least capital over assets, for a bank with no risk-weighted assets.
            Default 0.03.
        relief: The share of a loss that also leaves the ratio's denominator. At 0 that stays as it was.
            Default 0.0.
        capital_column: The heading of the capital to test, such as tier1. Blank for the column named
            capital.
        output: A row for each bank; each bank's loss by cause; or the totals. Default 'banks'.
        scenario: The one to take, where the table has a column scenario with several.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def stress_liquidity(
    banks: _Range,
    flows: _Range,
    days: _Values | None = None,
    *,
    output: str | None = None,
    scenario: _Values | None = None,
) -> pd.DataFrame | Any:
    """Each bank's outflow and inflow in a run, its gap at the end, and the days that it survives.

    The columns are `bank`, `outflow`, `inflow`, `gap` (outflow less inflow, at least 0) and `days_survived`. A bank
    survives a day if its inflows so far cover its outflows so far, and closes on the first day that they do not.

    `output=days` has each bank's inflows less its outflows so far, from `day_1` on. `output=system` has names and
    values: `banks` and `left_out`, `outflow`, `inflow`, `gap`, `cash_needed` (the sum of each bank's widest gap),
    `illiquid` (the banks that do not survive), `first_illiquid` and `fewest_days`.

    Arguments:
        banks: A table with bank, and the columns that the flows name.
        flows: A table with column, a heading of banks, and outflow or inflow: the share of what is left
            that is withdrawn, or turned into cash, each day. Optional: haircut, the share of an inflow
            lost; scenario.
        days: The length of the run. Default 5.

    Options, as keywords:
        output: A row for each bank; each bank's net cash day by day; or the totals. Default 'banks'.
        scenario: The one to take, where the table has a column scenario with several.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def vasicek_fit(
    failures: _Values,
    banks: _Values,
    years: _Values | None = None,
    *,
    from_: _Values | None = None,
    to: _Values | None = None,
    output: str | None = None,
    confidence: float | None = None,
    persistence: _Values | None = None,
    state_years: float | None = None,
) -> pd.Series | Any:
    """PD and asset correlation from yearly counts of failures, with 95% intervals, as names and values.

    The fit is by maximum likelihood. The intervals allow for bad years that come in runs, so give the years in
    order, or name them. With no failures, `rho` is #N/A. A warning says when the years fitted hold no crisis.

    `output=backtest` gives every year, even outside `from` and `to`: its failure rate, its `percentile` in the
    fitted distribution, its `tail_probability` (as `VASICEK_TAIL`), and `limit_rate`, the failure rate that the fit
    does not exceed with the chosen confidence.

    `output=states` gives the `pd` and `rho` of Current, Through the cycle and Crisis, and the years behind each.
    `limit_rate` is then the state's own, for very many banks. Under the fit, a year with the state's PD comes
    once in `state_one_in` years, and one with its limit once in `limit_one_in`.

    Arguments:
        failures: The number of banks that failed in each year, with 0 for none.
        banks: The number of banks at the start of each year, or one number for all.
        years: The year of each count. Needed for the options from and to.

    Options, as keywords:
        from_: Use only years from the start of this year, or from this date.
        to: Use only years up to the end of this year, or to this date.
        output: Names and values; where each year fell in the fitted distribution; or the states of the
            economy. Default 'fit'.
        confidence: The limit of the back-test or a state is not exceeded with this chance. Default
            0.9997.
        persistence: Correlation of one year's economy with the next. If blank, the intervals take it
            from the counts, and the states take 0.7.
        state_years: The years in the states Current and Crisis. Default 3.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def vasicek_pd(
    pd: _Values,
    rho: _Values,
    confidence: _Values | None = None,
) -> float | pd.Series | Any:
    """The default rate in the stressed state of Vasicek's one-factor model: not exceeded with this
    confidence.

    N((N^-1(pd) + sqrt(rho) N^-1(confidence)) / sqrt(1 - rho)), element by element. `VASICEK_UL` explains
    the sign.

    Arguments:
        pd: Probability of default, as a fraction from 0 to 1.
        rho: Asset correlation, from 0 to below 1.
        confidence: Confidence level, as a fraction. Default 0.999.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def vasicek_tail(
    failures: _Values,
    banks: _Values,
    pd: _Values,
    rho: _Values,
) -> float | pd.Series | Any:
    """The chance of at least this many failures in a year, in Vasicek's one-factor model.

    It works element by element, and is exact for the number of banks given: it does not take them as very many.

    Arguments:
        failures: A number of failures in one year.
        banks: The number of banks at the start of the year.
        pd: Probability of default, as a fraction from 0 to 1.
        rho: Asset correlation, from 0 to below 1.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """

def vasicek_ul(
    pd: _Values,
    lgd: _Values,
    rho: _Values,
    ead: _Values | None = None,
    confidence: _Values | None = None,
) -> float | pd.Series | Any:
    """Unexpected loss in Vasicek's one-factor model: the loss at a confidence level, less the expected
    loss.

    UL = (N((N^-1(pd) + sqrt(rho) N^-1(confidence)) / sqrt(1 - rho)) - pd) x lgd x ead. It is 0 at a `pd`
    of 0 or 1, and works element by element. There is no maturity adjustment.

    O'Keefe and Ufier (2016) print a minus before sqrt(rho) in equations 7D to 10D. For a `pd` of 2% and
    a `rho` of 0.4542 that gives a stressed default rate of 1e-8. The plus used here gives 0.5156.

    Arguments:
        pd: Probability of default, as a fraction from 0 to 1.
        lgd: Loss given default, as a fraction of the exposure.
        rho: Asset correlation, from 0 to below 1.
        ead: Exposure at default, in any unit. Default 1.
        confidence: Confidence level, as a fraction. Default 0.999.

    A spreadsheet's error is FormulaError here, or NaN where it spoils one element.
    """
