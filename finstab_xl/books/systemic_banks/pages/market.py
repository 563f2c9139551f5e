"""Market: each bank's SRISK, the sectors, and the range across methods."""

import numpy as np

from finstab_xl.books.kit.calls import records
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.figures import Figure, Trace, grouped_bars, labelled_bars
from finstab_xl.books.kit.listing import (
    FINE_SHARE,
    RANK,
    SHARE,
    WORDS,
    leading_bars,
    list_banks,
)
from finstab_xl.books.kit.page import TEXT_COLUMN, Page
from finstab_xl.books.kit.words import (
    capitalised,
    count_of,
    exact_percent,
    in_a_list,
    percent_in_words,
    sentences,
)
from finstab_xl.books.systemic_banks.market import METHOD_TITLES, MarketStudy
from finstab_xl.books.systemic_banks.pages.change import end_labels, move_words
from finstab_xl.books.systemic_banks.study import SystemicStudy
from finstab_xl.layout import look

_BY_METHOD = {"mes": "by MES", "beta": "by beta", "simulated": "by simulation"}
_MOST_NAMED = 3
SURPLUS = "A negative figure is a surplus."


def shortfall_words(context: Context, market: MarketStudy) -> str:
    srisk, noun = market.now.srisk, market.roster.noun
    short, known = int((srisk > 0).sum()), int(np.isfinite(srisk).sum())
    lack = context.money.text(market.total) if short else ""
    if known == 1:
        name = market.names[int(np.nanargmax(srisk))]
        return f"In a crisis, {name} would {f'lack {lack} of' if short else 'not lack'} capital."
    if not short:
        return f"In a crisis, none of the {known} {noun}s would lack capital."
    first = int(np.nanargmax(srisk))
    share = "all of it" if short == 1 else f"{srisk[first] / market.total:.0%}"
    return (
        f"In a crisis, {short} of {known} {noun}s would lack {lack} of capital. "
        f"{market.names[first]} accounts for {share}."
    )


def method_words(market: MarketStudy) -> str:
    settings, ratios = market.settings, sorted(set(market.ratios.tolist()))
    k = " to ".join(map(exact_percent, dict.fromkeys((ratios[0], ratios[-1]))))
    loss = {
        "mes": f"is scaled up from the market's worst days among the last {settings.window:,} (MES)",
        "beta": f"follows from its beta and a market fall of {exact_percent(settings.fall)}",
        "simulated": f"is simulated for a market fall of {exact_percent(settings.fall)} in {settings.horizon} days",
    }[settings.method]
    share = settings.net_separate_accounts
    netted = f"{exact_percent(share)} of separate accounts is netted." if share else ""
    return sentences(
        f"The shortfall (SRISK) is the capital needed to hold {k} of assets after a crisis. "
        f"Each {market.roster.noun}'s loss {loss}.",
        netted,
    )


def firms_figure(context: Context, market: MarketStudy) -> Figure | None:
    srisk, money = market.now.srisk, context.money
    short = np.flatnonzero(srisk > 0)
    if not len(short):
        return None
    largest = np.sort(srisk[short])[::-1][: max(min(_MOST_NAMED, len(short) - 1), 1)]
    who = capitalised(count_of(len(largest), market.roster.noun))
    title = f"{who} {'makes' if len(largest) == 1 else 'make'} {largest.sum() / market.total:.0%} of the shortfall"
    names, amounts = [market.names[at] for at in short], list(map(money.scaled, srisk[short]))
    return leading_bars(title, f"Shortfall; {money.label}", names, amounts, money.scaled_format)


def sectors_figure(context: Context, market: MarketStudy) -> Figure | None:
    sums, money = {name: float(own[0]) for name, own in market.by_sector([market.now]).items()}, context.money
    if not (sums and market.total):
        return None
    first = next(iter(sums))
    title = f"{first}: {sums[first] / market.total:.0%} of the shortfall"
    amounts = list(map(money.scaled, sums.values()))
    return leading_bars(
        title, f"Shortfall by sector; {money.label}", list(sums), amounts, money.scaled_format
    )


def methods_figure(context: Context, study: SystemicStudy, market: MarketStudy) -> Figure | None:
    now, money = market.totals_by_method(market.date), context.money
    then = study.change.methods if study.change else {}
    if len(now) < 2 or not any(now.values()):
        return None
    names, unit = [METHOD_TITLES[own] for own in now], f"Shortfall by method; {money.label}"
    amounts = list(map(money.scaled, now.values()))
    if study.change and all(then.get(own) for own in now):
        first, *others = (move_words(then[own], now[own]) + f" {_BY_METHOD[own]}" for own in now)
        title = capitalised(in_a_list([first, *others]))
        before, after = end_labels(study.change, market)
        traces = [
            Trace(before, [money.scaled(then[own]) for own in now], look.PALE),
            Trace(after, amounts, look.NAVY),
        ]
        return grouped_bars(title, unit, names, traces, money.scaled_format)
    gap = percent_in_words(1 - min(amounts) / max(amounts))
    colors = [look.NAVY if own == market.settings.method else look.PALE for own in now]
    return labelled_bars(
        f"The lowest method gives {gap} less", unit, names, amounts, money.scaled_format, colors
    )


def market_page(context: Context, study: SystemicStudy) -> Page | None:
    if not (market := study.market):
        return None
    money, noun = context.money, study.roster.noun
    form = money.number_format
    wide = max(len(f"{money.scaled(np.nanmax(market.now.liabilities)):,.{money.decimals}f}") + 1, 9)
    columns: dict[str, tuple[str, str | look.Style, float]] = {
        "bank": (capitalised(noun), TEXT_COLUMN, 24),
        "beta": ("Beta", "0.00", 5),
        "mes": ("MES", FINE_SHARE, 7),
        "lrmes": ("LRMES", SHARE, 6.5),
        **({"std_error": ("Its error", SHARE, 5)} if market.settings.method == "simulated" else {}),
        "market_value": ("Market\nvalue", form, wide),
        "liabilities": ("Liabilities", form, wide),
        "srisk": ("SRISK", form, wide),
        "share": ("Share", SHARE, 6.5),
        "rank": ("Rank", RANK, 5),
        "status": ("Status", WORDS, 13),
    }
    page = Page(context, "market", f"SRISK by {noun}", [own[2] for own in columns.values()])
    page.holds_inputs(columns["market_value"][0], columns["liabilities"][0])
    page.lead(shortfall_words(context, market))
    banks = records(market.table([market.date]))
    doubted = any(own["status"] != "ok" and isinstance(own["srisk"], float) for own in banks)
    page.note(
        sentences(
            method_words(market),
            f"{SURPLUS} LRMES is the share of equity lost.",
            f"A {noun} with a figure and another status than ok is counted; Checks says what is in doubt."
            * doubted,
        )
    )
    if figure := firms_figure(context, market):
        page.charts(figure, height=140)
    rows = [[study.roster.name(own[key]) if key == "bank" else own[key] for key in columns] for own in banks]
    list_banks(page, [own[:2] for own in columns.values()], rows, "market_results", f"All {noun}s")
    return page
