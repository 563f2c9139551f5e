"""SRISK change: the move since the baseline, by cause and by bank."""

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.figures import Figure, waterfall
from finstab_xl.books.kit.firm_moves import firm_moves
from finstab_xl.books.kit.listing import list_banks
from finstab_xl.books.kit.page import TEXT_COLUMN, Page
from finstab_xl.books.kit.words import capitalised, in_a_list, month_label, percent_in_words, sentences
from finstab_xl.books.systemic_banks.change import CAUSES, ShortfallChange, baseline_title
from finstab_xl.books.systemic_banks.market import MarketStudy
from finstab_xl.books.systemic_banks.study import SystemicStudy

NOW = "Now"
# Each of `CAUSES` under a bar, and in a title.
_LABELS = ("Debt", "Market\nvalue", "Expected\nloss", "Capital\nratio", "Joined", "Failed\nor left")
_REASONS = ("debt", "market values", "expected losses", "the capital ratio", "new entrants", "exits")
_METHOD = (
    "A shortfall is SRISK, or 0 for a surplus. Expected loss (LRMES) is the share of market value (equity) that a "
    "crisis would take. "
    "Each cause's effect is averaged over every order in which the four could change, so the parts add up. "
    "One that lacks a result or has a new heading counts as having left."
)


def end_labels(change: ShortfallChange, market: MarketStudy) -> tuple[str, str]:
    if change.run and not (change.date and month_label(change.date) != month_label(market.date)):
        return f"Run {change.run.number}", NOW
    return month_label(change.date or market.date), month_label(market.date)


def move_words(then: float, now: float) -> str:
    """From a figure above 0."""
    move = now / then - 1
    if abs(move) < 5e-4:
        return "unchanged"
    return f"{'up' if move > 0 else 'down'} {percent_in_words(abs(move))}"


def shortfall_waterfall(context: Context, study: SystemicStudy) -> Figure | None:
    if not (study.change and study.market):
        return None
    money = context.money
    then, *parts, now = map(money.scaled, study.change.totals)
    shown = [at for at, part in enumerate(parts) if round(part, money.decimals)]
    if not shown:
        return None
    before, after = end_labels(study.change, study.market)
    if round(now - then, money.decimals):
        main = max(shown, key=lambda at: parts[at] * (now - then))
        title = f"The {'rise' if now > then else 'fall'} comes most from {_REASONS[main]}"
    else:
        title = "The changes cancel out"
    names = [before, *(_LABELS[at] for at in shown), after]
    unit = f"Change by cause; {money.label}"
    return waterfall(title, unit, names, then, [parts[at] for at in shown], now, money.decimals)


def shortfall_change_words(context: Context, study: SystemicStudy) -> str:
    if not (change := study.change):
        return "There is no earlier run or quarter to compare with."
    money, move = context.money, float(change.table[0, -1] - change.table[0, 0])
    largest = (
        f"The largest move is a {'rise' if move > 0 else 'fall'} of {money.text(abs(move))} at "
        f"{study.roster.name(change.banks[0])}."
        if money.shown(move)
        else "No shortfall has changed."
    )
    then, now = money.text(change.totals[0]), money.text(change.totals[-1])
    moved = f"stayed at {now}" if then == now else f"gone from {then} to {now}"
    settings = in_a_list([own[0].lower() + own[1:] for own in change.settings])
    return sentences(
        f"The shortfall has {moved} since {baseline_title(change.run, change.date)}.",
        settings and f"That includes the effect of changed settings: {settings}.",
        largest,
    )


def moved_firms(study: SystemicStudy, market: MarketStudy) -> str:
    banks, before = market.now.banks, study.change.counted if study.change else None
    statuses = {
        name: None if ok else flag
        for name, ok, flag in zip(banks.names, banks.usable, banks.flags, strict=True)
    }
    return firm_moves(statuses, before, dict(zip(market.headings, market.names, strict=True)))


def shortfall_change_page(context: Context, study: SystemicStudy) -> Page | None:
    if not (study.change and study.market):
        return None
    change, money = study.change, context.money
    page = Page(context, "change", "The change in the shortfall, by cause", [26, *[8.1] * (len(CAUSES) + 2)])
    page.lead(sentences(shortfall_change_words(context, study), moved_firms(study, study.market)))
    page.note(_METHOD)
    if figure := shortfall_waterfall(context, study):
        page.charts(figure, height=140)
    # In the workbook, what would show as a signed 0 is 0.
    shown = money.shown if context.run.live else float
    rows = [
        [study.roster.name(name), *(shown(own) if own < 0 else own for own in line)]
        for name, line in zip(change.banks, change.table.tolist(), strict=True)
    ]
    # Results that leave the workbook keep the headings that scripts read.
    causes, noun = (_LABELS, study.roster.noun) if context.run.live else (CAUSES, "bank")
    columns = [
        (capitalised(noun), TEXT_COLUMN),
        *((own, money.number_format) for own in ("Shortfall then", *causes, "Shortfall now")),
    ]
    list_banks(
        page, columns, [[f"All {noun}s", *change.totals], *rows], "srisk_change", "The largest change first"
    )
    return page
