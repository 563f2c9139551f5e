"""Growth at risk: the fan ahead, the fan over the past, and the real-time record."""

import numpy as np

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.figures import Figure
from finstab_xl.books.kit.page import TEXT_COLUMN, Page
from finstab_xl.books.kit.words import MINUS, capitalised, count_of, exact_percent, in_a_list, sentences
from finstab_xl.books.stability_index.growth import GrowthOutlook
from finstab_xl.books.stability_index.pages.charts import (
    as_shown,
    minus_format,
    period_fan,
    period_line,
    period_lines,
)
from finstab_xl.books.stability_index.periods import ShownPeriods
from finstab_xl.books.stability_index.study import StabilityStudy
from finstab_xl.cells.values import transposed
from finstab_xl.layout import look
from finstab_xl.measures.warning.growth_at_risk import ENOUGH_IN_TAIL

_LEAST_PAST, _SIGNIFICANT = 8, 0.05


def _decimals(growth: GrowthOutlook) -> int:
    """Growth may be typed as fractions."""
    return 3 if np.nanmax(np.abs(growth.growth)) < 0.5 else 1


def _figure_words(growth: GrowthOutlook, value: float) -> str:
    decimals = _decimals(growth)
    return f"{round(value, decimals) + 0:.{decimals}f}".replace("-", MINUS)


def _ahead(growth: GrowthOutlook) -> str:
    noun = growth.periods.noun
    return f"the next {count_of(growth.horizon, noun) if growth.horizon > 1 else noun}"


def _bands(growth: GrowthOutlook) -> str:
    return f"50% and {exact_percent(1 - 2 * growth.fan_levels[0])} bands"


def _is_thin(growth: GrowthOutlook) -> bool:
    return growth.fitted_periods * growth.backtest.chance < ENOUGH_IN_TAIL


def _backtest_fault(growth: GrowthOutlook) -> str:
    test = growth.backtest
    if not (test.forecasts and test.p_value < _SIGNIFICANT):
        return ""
    return "understated" if test.breaches > test.chance * test.forecasts else "overstated"


def growth_words(growth: GrowthOutlook | None) -> str:
    if growth is None:
        return ""
    test, given = growth.backtest, in_a_list(["today's growth", *growth.conditions])
    fault = _backtest_fault(growth)
    return sentences(
        f"From {growth.periods.names[-1]}, the estimated chance is {exact_percent(growth.level)} that growth over "
        f"{_ahead(growth)} averages below {_figure_words(growth, growth.at_risk)}, given {given}.",
        "The history is too short to rely on this." if _is_thin(growth) else "",
        f"Such forecasts were breached in {test.breaches} of {test.forecasts} past {growth.periods.noun}s "
        f"({test.breaches / test.forecasts:.0%}){f', so they {fault} the risk' if fault else ''}."
        if test.forecasts
        else "",
    )


def growth_fan_figure(growth: GrowthOutlook | None, *, wide: bool) -> Figure | None:
    if growth is None:
        return None
    ends, first = growth.periods.ends, max(len(growth.growth) - max(_LEAST_PAST, 2 * growth.horizon), 0)
    if ends:  # the axis starts with a year
        first = [own.year for own in ends].index(ends[first].year)
    past, coming, known = growth.periods[first:], growth.coming[1:], growth.growth[first:]
    periods = ShownPeriods(past.names + coming.names, past.ends + coming.ends, past.step)
    edges = np.vstack([np.tile(known[:, None], 4), np.delete(growth.coming_fan, 2, axis=1)])
    median = np.concatenate([np.full(len(known) - 1, np.nan), known[-1:], growth.coming_fan[:, 2]])
    lines = [
        period_line("Growth", np.append(known, np.full(growth.horizon, np.nan)), look.NAVY),
        period_line("Median", median, look.NAVY, dashed=True),
    ]
    low, high = (_figure_words(growth, own) for own in growth.coming_fan[-1, [0, -1]].tolist())
    what = "Mean growth to" if growth.horizon > 1 else "Growth in"
    title = f"{what} {coming.names[-1]}: {low} to {high}"
    chance = exact_percent(1 - 2 * growth.fan_levels[0])
    title += f", with a chance of {chance}" if wide else f" ({chance})"
    if _is_thin(growth):
        title = "Growth's history is too short to rely on this fan"
    elif fault := _backtest_fault(growth):
        title = f"This fan has {fault} the risk to growth"
    unit = f"Growth, then its mean to each date; {_bands(growth)}"
    if wide:
        unit = (
            f"{growth.heading} to {past.names[-1]}, then its mean from there to each date: "
            f"median (dashed), {_bands(growth)}"
        )
    return period_fan(title, unit, periods, edges, lines, 6)


def _past_figure(growth: GrowthOutlook) -> Figure:
    spread = np.nanstd(growth.past_fan, axis=0)
    title = "The fan's lower and upper edges move about as much"
    if max(spread[0], spread[-1]) > 1.25 * min(spread[0], spread[-1]):
        more, less = ("lower", "upper") if spread[0] > spread[-1] else ("upper", "lower")
        title = f"The fan's {more} edge moves more than its {less} edge"
    return period_fan(
        title,
        f"Mean growth over {_ahead(growth)}: {_bands(growth)} fitted in sample, and what followed (line)",
        growth.periods,
        np.delete(growth.past_fan, 2, axis=1),
        [period_line("What followed", growth.outcomes, look.NAVY, thin=True)],
    )


def _record_figure(study: StabilityStudy, growth: GrowthOutlook) -> Figure:
    test = growth.backtest
    return period_lines(
        f"Real-time forecasts were breached {test.breaches / test.forecasts:.0%} of the time, against "
        f"{exact_percent(test.chance)} expected",
        f"The {exact_percent(growth.level)} quantile, as fitted at each date, and the mean growth that followed",
        growth.periods,
        [
            period_line(
                "Actual",
                np.where(np.isnan(growth.real_time), np.nan, growth.outcomes),
                look.NAVY,
                thin=True,
            ),
            period_line("At risk", growth.real_time, look.RED, thin=True),
        ],
        study.crises,
    )


def growth_at_risk_page(context: Context, study: StabilityStudy) -> Page | None:
    if (growth := study.growth) is None:
        return None
    page = Page(context, "growth", "Growth-at-risk", (29, *[11] * 6))
    page.lead(growth_words(growth))
    figures = [growth_fan_figure(growth, wide=True), _past_figure(growth)]
    figures += [_record_figure(study, growth)] if growth.backtest.forecasts else []
    for figure in filter(None, figures):
        page.charts(figure, height=112)
    page.gap()
    levels = [growth.level, *growth.fan_levels]
    fits = dict(
        sorted((round(own, 12), fit.tolist()) for own, fit in zip(levels, growth.coefficients, strict=True))
    )
    terms = [
        "Constant",
        "Today's growth",
        *(capitalised(name) if name.startswith("the ") else name for name in growth.conditions),
    ]
    page.table(
        [f"Coefficients, on {growth.fitted_periods} {growth.periods.noun}s", *map(exact_percent, fits)],
        transposed([terms, *(as_shown(own, 4) for own in fits.values())]),
        [TEXT_COLUMN, *[minus_format(4)] * len(fits)],
        "growth_coefficients",
    )
    crossed = growth.level == growth.fan_levels[0] and not np.isclose(growth.past_fan[-1, 0], growth.at_risk)
    page.note(
        sentences(
            "Figures are in the unit of the sheet Growth. Only the latest in-sample value is a forecast.",
            "The index is the real-time one, with economic signs."
            if "the index" in growth.conditions
            else "",
            "Today the quantiles cross, and the fan sorts them, so its edge is not the figure above."
            if crossed
            else "",
        )
    )
    page.cut_if_long(len(growth.growth), "periods")
    decimals, series = (
        _decimals(growth) + 1,
        (growth.growth, growth.outcomes, growth.in_sample, growth.real_time),
    )
    page.table(
        ["Period", "Growth", "Mean that followed", "At risk,\nin sample", "At risk,\nreal-time"],
        transposed([growth.periods.names, *(as_shown(own, decimals) for own in series)])[::-1],
        [TEXT_COLUMN, *[minus_format(decimals)] * 4],
        "growth_table",
    )
    return page
