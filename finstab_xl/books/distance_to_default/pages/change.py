"""Change: why the distance and the expected loss moved since the baseline, and which firms moved most."""

from finstab_xl.books.distance_to_default.change import DistanceMove
from finstab_xl.books.distance_to_default.pages.formats import (
    DD,
    DD_CHANGE,
    DISTANCE_UNIT,
    PD,
    amounts_format,
    distance_text,
    shown_change,
)
from finstab_xl.books.distance_to_default.study import DistanceStudy
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.figures import Figure, labelled_bars, waterfall
from finstab_xl.books.kit.firm_moves import firm_moves
from finstab_xl.books.kit.page import TEXT_COLUMN, Page
from finstab_xl.books.kit.words import MINUS, MONTHS, decimals_for, in_a_list, sentences
from finstab_xl.cells.values import Grid
from finstab_xl.layout import look

_MOVERS, _MOST_SETTINGS = 10, 3


def baseline_words(context: Context, study: DistanceStudy) -> str:
    if (move := study.move) is None:
        return "There is no earlier run or date to compare with."
    example = move.run and move.run.example and not context.this_run.example
    basis = ", on today's data" if move.run is None else ", which used EXAMPLE DATA" if example else ""
    return sentences(
        f"Every change is since {move.title}{basis}.",
        f"Part of it comes from other settings: {in_a_list(move.settings, _MOST_SETTINGS)}."
        if move.settings
        else "",
        "" if move.loss else "Amounts in two units are not compared.",
    )


def moves_words(study: DistanceStudy) -> str:
    """Who failed, left or joined, and what that does to the system's distance."""
    statuses, market, move = study.now.statuses, study.market, study.move
    lacks = {
        own: None if statuses.usable[at] else statuses.flags[at] for at, own in enumerate(market.headings)
    }
    before = [own.firm for own in move.before.values()] if move else None
    effect = round(move.dd.membership, 2) if move else 0
    return sentences(
        firm_moves(lacks, before, dict(zip(market.headings, market.names, strict=True))),
        f"That {'lifts' if effect > 0 else 'lowers'} the system's distance by {abs(effect):.2f}."
        if effect
        else "",
    )


def _loss_steps(move: DistanceMove) -> dict[str, float]:
    """Rises come first, so that the running total never falls below 0."""
    changes = {key: move.after[key].put - move.before[key].put for key in move.in_both}
    steps = {
        "Firms that rose": sum(own for own in changes.values() if own > 0),
        "Firms joined": sum(own.put for key, own in move.after.items() if key not in changes),
        "Firms that fell": sum(own for own in changes.values() if own < 0),
        "Firms gone": -sum(own.put for key, own in move.before.items() if key not in changes),
    }
    return {name: float(step) for name, step in steps.items()}


def loss_change_figure(context: Context, study: DistanceStudy) -> Figure | None:
    """None if no step is large enough to show."""
    if (move := study.move) is None or move.loss is None:
        return None
    money = context.money.fitted(max(move.loss.before, move.loss.after))
    start, end = money.scaled(move.loss.before), money.scaled(move.loss.after)
    decimals = min(decimals_for(max(start, end), 3), 4)
    steps = {
        name: money.scaled(own)
        for name, own in _loss_steps(move).items()
        if round(money.scaled(own), decimals)
    }
    if not steps:
        return None
    change, then, now = move.loss.after - move.loss.before, move.date, study.now.date
    ends = [f"Run {move.run.number}" if move.run else "Then", "Now"]
    if then and (then.year, then.month) != (now.year, now.month):
        ends = [f"{MONTHS[own.month - 1][:3]} {own.year}" for own in (then, now)]
    return waterfall(
        f"The expected loss {'rose' if change > 0 else 'fell'} by {money.text(abs(change))}"
        if round(end - start, decimals)
        else "The expected loss is unchanged, on balance",
        f"Change by group of firms; {money.label}",
        [ends[0], *steps, ends[1]],
        start,
        list(steps.values()),
        end,
        decimals,
    )


def _largest_moves(move: DistanceMove) -> list[str]:
    return sorted(move.in_both, key=lambda key: -round(abs(move.after[key].dd - move.before[key].dd), 9))[
        :_MOVERS
    ]


def _movers_figure(move: DistanceMove) -> Figure | None:
    changes = {key: shown_change(move.after[key].dd - move.before[key].dd) for key in move.in_both}
    keys = sorted(filter(changes.get, _largest_moves(move)), key=changes.__getitem__)
    if len(changes) < 2 or not keys:
        return None
    return labelled_bars(
        f"The distance fell for {sum(own < 0 for own in changes.values()):,} of {len(changes):,} firms",
        f"The largest changes in the distance to default; {DISTANCE_UNIT}",
        [move.names[key] for key in keys],
        [changes[key] for key in keys],
        DD_CHANGE,
        [look.RED if changes[key] < 0 else look.BLUE for key in keys],
        across=True,
    )


def _write_movers(page: Page, move: DistanceMove) -> None:
    """A firm that has lost its result comes first."""
    rows: Grid = []
    for key in [*(own for own in move.before if own not in move.after), *_largest_moves(move)][:_MOVERS]:
        old, new = move.before[key], move.after.get(key)
        distances = [old.dd, new and new.dd, new and shown_change(new.dd - old.dd)]
        losses = [old.put if move.loss else None, new and new.put]
        rows.append([move.names[key], *distances, old.pd, new and new.pd, *losses])
    amount = amounts_format(page.money, (cell for row in rows for cell in row[-2:]))
    header = [
        "Firm",
        "Distance then",
        "Distance now",
        "Change",
        "Chance then",
        "Chance now",
        "Loss then",
        "Loss now",
    ]
    page.table(header, rows, [TEXT_COLUMN, DD, DD, DD_CHANGE, PD, PD, amount, amount])


def _write_causes(page: Page, move: DistanceMove) -> None:
    losses = list(move.loss or [None] * len(move.dd))
    amount = amounts_format(page.money, losses)
    digits = amount.partition(";")[0]
    top, step = page.row, f"+{digits};{MINUS}{digits};{digits}"
    page.table(["Cause", "Distance", "Expected loss"], [], [TEXT_COLUMN, DD, amount])
    page.rows([["Then", move.dd.before, losses[0]]], [TEXT_COLUMN, DD, amount], bold=True)
    causes = zip(
        ("Firms' own risk", "Their weights", "Firms in or out"), move.dd[1:4], losses[1:4], strict=True
    )
    page.rows([[name, shown_change(dd), loss] for name, dd, loss in causes], [TEXT_COLUMN, DD_CHANGE, step])
    page.rows([["Now", move.dd.after, losses[-1]]], [TEXT_COLUMN, DD, amount], bold=True)
    page.sheet.names["distance_change"] = page.sheet.area(top, 0, page.row - top, 3)
    page.note(
        "Own risk and weights cover the firms with a result both times. Each moves at the mean of the other."
    )


def distance_change_page(context: Context, study: DistanceStudy) -> Page | None:
    if (move := study.move) is None:
        return None
    page = Page(context, "change", "What has changed", (27, *[9.5] * 7))
    then, now = distance_text(move.dd.before), distance_text(move.dd.after)
    went = f"stayed at {now}" if then == now else f"gone from {then} to {now}"
    page.lead(sentences(f"The system's distance to default has {went}.", moves_words(study)))
    page.note(baseline_words(context, study))
    page.section("By cause")
    _write_causes(page, move)
    if figure := _movers_figure(move):
        page.charts(figure, height=36 + 15 * len(figure.categories))
    page.section("The firms that moved most")
    _write_movers(page, move)
    page.note(
        "Chance is that of default, and loss is the expected loss. A firm with blanks now has no result."
    )
    return page
