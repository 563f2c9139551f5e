"""Growth at risk: the fan ahead, the fan over the past, and the real-time record."""

import numpy as np

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.figures import Figure
from finstab_xl.books.kit.page import TEXT_COLUMN, Page
from finstab_xl.books.kit.words import MINUS, count_of, exact_percent, in_a_list, sentences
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

_LEAST_PAST = 8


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


def growth_words(growth: GrowthOutlook | None) -> str:
    if growth is None:
        return ""
    test, is_thin = growth.backtest, growth.fitted_periods * growth.backtest.chance < ENOUGH_IN_TAIL
    return sentences(
        f"Given {in_a_list(growth.conditions)} in {growth.periods.names[-1]}, growth over {_ahead(growth)} "
        f"averages below {_figure_words(growth, growth.at_risk)} with a chance of {exact_percent(growth.level)}.",
        "The history is too short to rely on this." if is_thin else "",
        f"Such forecasts were breached in {test.breaches} of {test.forecasts} past {growth.periods.noun}s "
        f"({test.breaches / test.forecasts:.0%})."
        if test.forecasts
        else "",
    )


def growth_fan_figure(growth: GrowthOutlook | None, *, wide: bool) -> Figure | None:
    if growth is None:
        return None
    recent = slice(-max(_LEAST_PAST, 2 * growth.horizon), None)
    past, coming = growth.periods[recent], growth.coming[1:]
    periods = ShownPeriods(past.names + coming.names, past.ends + coming.ends)
    known = growth.growth[recent]
    edges = np.vstack([np.tile(known[:, None], 4), np.delete(growth.coming_fan, 2, axis=1)])
    line = period_line("Growth, then its median", np.concatenate([known, growth.coming_fan[:, 2]]), look.NAVY)
    low, high = (_figure_words(growth, own) for own in growth.coming_fan[-1, [0, -1]].tolist())
    unit = f"Growth, then its mean to each date; {_bands(growth)}"
    if wide:
        unit = f"{growth.heading} to {past.names[-1]}, then its mean from there to each date: median, {_bands(growth)}"
    return period_fan(
        f"Growth should average {low} to {high}", unit, periods, edges, [line], 9 if wide else 5
    )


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
        f"The {exact_percent(growth.level)} quantile, fitted to the outcomes known at each date",
        growth.periods,
        [
            period_line(
                "What followed",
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
    terms = ["Constant", "Today's growth", *(name[:1].upper() + name[1:] for name in growth.conditions)]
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
        ["Period", "Growth", "Mean that followed", "At risk, in sample", "At risk, real-time"],
        transposed([growth.periods.names, *(as_shown(own, decimals) for own in series)])[::-1],
        [TEXT_COLUMN, *[minus_format(decimals)] * 4],
        "growth_table",
    )
    return page
