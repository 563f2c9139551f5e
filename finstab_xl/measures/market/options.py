"""The options that say when a report counts. Each answers to two names."""

from dataclasses import replace

from finstab_xl.cells import options as option
from finstab_xl.cells.numbers import whole

_LAG, _AGE = ("reporting_lag", "lag_days"), ("max_report_age", "max_age_days")
REPORTING_LAG = replace(
    option.number(0, whole(0, 730), "Days from a report's date until it is known."), names=_LAG
)


def max_report_age(default: int, what: str) -> option.Option:
    help = f"Days for which {what} may be carried forward."
    return replace(option.number(default, whole(0, 100_000), help), names=_AGE)
