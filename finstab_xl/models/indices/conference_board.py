"""The Conference Board's chained index: Sere-Ejembi and others (2014), equations 8 to 14."""

import numpy as np

from finstab_xl.arrays import Bools, Floats, Ints
from finstab_xl.errors import Missing, OutOfRange
from finstab_xl.models.indices.composite import Composite, IndexScheme, moments, rescaled_weights


def chained_index(
    values: Floats,
    is_level: Bools,
    scheme: IndexScheme,
    *,
    volatility_of_levels: bool = False,
    base_periods: int | None = None,
    rescale: bool = False,
) -> Composite:
    """The weighted mean of the groups' chained levels, each 1 in the first period that all of them have.

    A group has no level in a period with a gap, and its chain resumes with the change since its last
    level. With `rescale` it has one wherever any of its indicators has a change.
    """
    oriented = scheme.oriented(values)
    _check_levels(np.where(scheme.absolute, np.abs(values), values), is_level & scheme.counted)
    deviation = _deviation(
        oriented[:base_periods], is_level, scheme.counted, volatility_of_levels, base_periods
    )
    oriented = np.where(np.isnan(deviation), np.nan, oriented)

    groups = [np.flatnonzero(scheme.groups == group) for group in range(len(scheme.group_weights))]
    enough = np.any if rescale else np.all
    observed = np.column_stack([enough(~np.isnan(oriented[:, members]), axis=1) for members in groups])
    complete = observed[:, scheme.group_weights > 0].all(axis=1)
    if not complete.any():
        raise Missing("found a gap in every period, expected one period from which the index can start")
    start = int(complete.argmax())

    changes, parts = np.full((2, *values.shape), np.nan)
    subindices = np.full(observed.shape, np.nan)
    for group, members in enumerate(groups):
        own = oriented[:, members]
        periods = _linked(own, start + np.flatnonzero(observed[start:, group]))
        if not periods.size:
            continue
        factors = rescaled_weights(np.nan_to_num(1 / deviation[members]))  # equation 10
        raw = _changes(own[periods], is_level[members])
        adjusted = raw * rescaled_weights(np.where(np.isnan(raw), 0.0, factors))  # equation 11
        _check_steps(adjusted, periods[1:], members)
        changes[np.ix_(periods[1:], members)] = adjusted
        subindices[periods, group], parts[np.ix_(periods, members)] = _chain(np.nan_to_num(adjusted), factors)

    contributions = np.where(
        scheme.counted, parts * rescaled_weights(scheme.group_weights)[scheme.groups], 0.0
    )
    weighted = np.where(scheme.group_weights > 0, subindices * rescaled_weights(scheme.group_weights), 0.0)
    # Dividing by the first value, 1 but for rounding, makes the index start on its threshold exactly.
    index = weighted.sum(axis=1)
    return Composite(index / index[start], subindices, changes, contributions)


def _changes(values: Floats, is_level: Bools) -> Floats:
    """Each indicator's change from one period to the next.

    Equation 9 and its footnote. Sizes in the divisor keep a rise positive in a series below zero.
    """
    difference = np.diff(values, axis=0)
    with np.errstate(invalid="ignore"):
        return np.where(is_level, 200 * difference / (np.abs(values[1:]) + np.abs(values[:-1])), difference)


def _deviation(
    base: Floats, is_level: Bools, needed: Bools, of_levels: bool, base_periods: int | None
) -> Floats:
    where = " in the base periods" if base_periods else ""
    deviation = moments(base, needed, f"values{where}")[1]
    if of_levels:
        return deviation
    size = np.where(is_level, 200.0, np.abs(np.nan_to_num(base)).max(axis=0))
    return moments(_changes(base, is_level), needed, f"changes{where}", size)[1]


def _linked(values: Floats, periods: Ints) -> Ints:
    """The periods that share an indicator with the last one kept, so that a change can be measured."""
    present = ~np.isnan(values)
    if present[periods].all(axis=0).any():
        return periods
    kept = list(periods[:1])
    for period in periods[1:]:
        if (present[period] & present[kept[-1]]).any():
            kept.append(period)
    return np.array(kept, dtype=np.int64)


def _chain(adjusted: Floats, factors: Floats) -> tuple[Floats, Floats]:
    """A group's levels, and each indicator's part: its factor at the start, plus its part of each move."""
    step = adjusted.sum(axis=1)  # equation 12
    levels = np.cumprod(np.append(1.0, (200 + step) / (200 - step)))  # equation 14, which prints S1 for St
    # The move is 2 S L / (200 - S), which is shared out as S is.
    moves = adjusted * (2 * levels[:-1] / (200 - step))[:, None]
    return levels, np.cumsum(np.vstack([factors, moves]), axis=0)


def _check_levels(values: Floats, is_level: Bools) -> None:
    """A symmetric change to, from or across zero is 200, whatever the size of the move."""
    for column in np.flatnonzero(is_level).tolist():
        periods = np.flatnonzero(~np.isnan(values[:, column]))
        series = values[periods, column]
        if (wrong := np.flatnonzero(np.sign(series) * np.sign(series[:1]) <= 0)).size:
            number = series[wrong[0]]
            found = f"a change of sign, to {number:.12g}" if number else "0, which makes a step of 200"
            raise OutOfRange(
                f"found {found}, expected a level to stay on one side of zero; make its kind rate",
                row=int(periods[wrong[0]]) + 1,
                column=column + 1,
            )


def _check_steps(adjusted: Floats, periods: Ints, members: Ints) -> None:
    steps = np.nansum(adjusted, axis=1)
    if (wrong := np.flatnonzero(np.abs(steps) >= 200)).size:
        link = wrong[0]
        raise OutOfRange(
            f"found a step of {steps[link]:.6g} in its group, expected one between -200 and 200; "
            "if it is an amount, make its kind level",
            row=int(periods[link]) + 1,
            column=int(members[np.nanargmax(adjusted[link] * np.sign(steps[link]))]) + 1,
        )
