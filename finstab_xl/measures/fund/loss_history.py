"""A history of yearly losses, and the target that DIF_LDA draws from it."""

from typing import TYPE_CHECKING, Any

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.cache import cached
from finstab_xl.cells import options as option
from finstab_xl.cells.blocks import read_periods
from finstab_xl.cells.dates import is_date, months_in, to_date
from finstab_xl.cells.numbers import FRACTION
from finstab_xl.cells.periods import calendar_labels
from finstab_xl.cells.results import name_value_table
from finstab_xl.errors import BadValue, Missing, OutOfRange
from finstab_xl.measures.fund.failure_history import RUNS
from finstab_xl.models.fund.persistence import autocorrelation
from finstab_xl.notices import warn

if TYPE_CHECKING:
    from finstab_xl.models.fund.lda import Fit

_LAWS = ("lognormal", "gamma")
# The distributions disagree when one target is this many times the other, and the gap is this share of the mean loss.
_TIMES_APART, _LEAST_GAP = 1.5, 0.1
# A lead in log-likelihood that makes the history 20 times as likely under one distribution.
_CLEAR_LEAD = 3.0

LDA_OPTIONS = {
    "distribution": option.choice(
        *_LAWS, "empirical", help="The distribution of a loss's size, or the history's own quantile."
    ),
    "output": option.choice(
        "target", "all", help="The target ratio, or names and values with its 95% interval."
    ),
}


def read_loss_history(loss_ratios: Any) -> Floats:
    block = read_periods(loss_ratios, "loss_ratios", FRACTION)
    losses = block.single()
    for index in np.flatnonzero(np.isnan(losses)).tolist():
        raise block.locate(Missing("found no figure, expected a loss, or 0 for a year without one"), 0, index)
    labels = calendar_labels(block.labels or ())[0]
    dated = [to_date(cell).year for cell in labels if months_in(cell) == 12 and is_date(cell)]
    if len(dated) == len(losses) and (np.diff(np.sort(dated)) != 1).any():
        raise BadValue(
            "found years missing or repeated, expected each once, with 0 for no loss", "loss_ratios"
        )
    _screen_runs(losses[np.argsort(dated)] if len(dated) == len(losses) else losses)
    return losses


def _screen_runs(losses: Floats) -> None:
    """Losses are so skewed that their ranks are compared."""
    ordered = np.sort(losses)
    ranks = np.searchsorted(ordered, losses) + np.searchsorted(ordered, losses, side="right")
    found = autocorrelation(np.arange(len(losses), dtype=float), ranks.astype(float))
    if found > max(RUNS, 2.5 / np.sqrt(len(losses))):
        warn(
            f"bad years come in runs (autocorrelation {found:.2f}). The interval takes years as independent, so it "
            "is too narrow, and a fund must outlast a whole run: compare DIF_FUND_RISK",
            "loss_ratios",
        )


def _both_fits(losses: Floats, level: float) -> dict[str, "Fit"]:
    """Each distribution's fit, or none for a history that has only an empirical quantile."""
    from finstab_xl.models.fund import lda

    try:
        return {law: lda.fit(losses, level, law == "gamma") for law in _LAWS}
    except OutOfRange:
        return {}


def fitted_targets(losses: Floats, level: float) -> dict[str, float]:
    """Each distribution's target as DIF_LDA gives it, without the interval that takes most of its time."""
    return {law: min(fit.target, 1.0) for law, fit in _both_fits(losses, level).items()}


def _warn_if_laws_disagree(fits: dict[str, "Fit"], mean_loss: float) -> None:
    smaller, larger = sorted(fit.target for fit in fits.values())
    if larger <= _TIMES_APART * smaller or larger - smaller <= _LEAST_GAP * mean_loss:
        return
    targets = " and ".join(
        f"the {law} gives " + ("over 100%" if fit.target > 1 else f"{100 * fit.target:.3g}%")
        for law, fit in fits.items()
    )
    lognormal, gamma = (fits[law].log_likelihood for law in _LAWS)
    verdict = (
        "The data cannot choose between them"
        if abs(lognormal - gamma) < _CLEAR_LEAD
        else f"The data favour the {'lognormal' if lognormal > gamma else 'gamma'}"
    )
    warn(
        f"the distributions disagree: {targets}. {verdict} (log-likelihoods {lognormal:.1f} and {gamma:.1f}). "
        "Report both, or lower the confidence",
        "loss_ratios",
    )


def lda_result(losses: Floats, level: float, options: dict[str, Any]) -> Any:
    from finstab_xl.models.fund import lda

    years, law = len(losses), options["distribution"]
    found = (
        lda.empirical(losses, level)
        if law == "empirical"
        else cached(lda.fitted, losses, level, law == "gamma")
    )
    target, low, high = (min(figure, 1.0) for figure in (found.target, found.low, found.high))
    fits = _both_fits(losses, level)
    if law in fits:
        _warn_if_laws_disagree(fits, float(losses.mean()))
    if level > years / (years + 1):
        warn(
            f"{years} years support a confidence of {years / (years + 1):.1%} at most. At {100 * level:.6g}% the "
            f"target rests on the {law} law, and its 95% interval is {low:.2%} to {high:.2%}",
            "loss_ratios",
        )
    if found.target > 1:
        warn(
            "the fitted target is above all deposits and is capped at 1: the distribution does not suit",
            "loss_ratios",
        )
    if options["output"] == "target":
        return target
    results: dict[str, Any] = {
        "target_ratio": target,
        "interval_low": low,
        "interval_high": high,
        "mean_loss_ratio": losses.mean(),
        "worst_loss_ratio": losses.max(),
        "supported_confidence": years / (years + 1),
        "years": years,
        "loss_years": int((losses > 0).sum()),
        "years_needed": lda.years_needed(level),
    }
    results |= {f"{name}_target": fitted_targets(losses, level).get(name) for name in _LAWS}
    results |= {f"{name}_log_likelihood": fits[name].log_likelihood if fits else None for name in _LAWS}
    return name_value_table(results)
