"""Change: why the distance and the expected loss moved since the baseline, and which firms moved most."""

import textwrap
from itertools import takewhile

from finstab_xl.books.distance_to_default.change import DistanceMove
from finstab_xl.books.distance_to_default.pages.formats import (
    DD,
    DD_CHANGE,
    DISTANCE_UNIT,
    PD,
    distance_text,
    shown_change,
)
from finstab_xl.books.distance_to_default.study import DistanceStudy
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.figures import Figure, labelled_bars, waterfall
from finstab_xl.books.kit.firm_moves import firm_moves
from finstab_xl.books.kit.money import amounts_format
from finstab_xl.books.kit.page import TEXT_COLUMN, Page
from finstab_xl.books.kit.words import MINUS, MONTHS, decimals_for, in_a_list, sentences
from finstab_xl.cells.values import Grid
from finstab_xl.layout import look

_MOVERS, _MOST_SETTINGS, _LETTERS = 10, 3, 9
_MOST_GONE, _LOSS_MOVERS = 5, 3
_TELLING = 0.1  # standard deviations


def baseline_words(context: Context, study: DistanceStudy) -> str:
    if (move := study.move) is None:
        return "There is no earlier run or date to compare with."
    example = move.run and move.run.example and not context.this_run.example
    basis = ", on today's data" if move.run is None else ", which used EXAMPLE DATA" if example else ""
    return sentences(
        f"Every {'comparison is with' if study.rival_run else 'change is since'} {move.title}{basis}.",
        f"The expected loss was {context.money.text(move.loss.before)}."
        if move.loss and context.money.shown(move.loss.before)
        else "",
        f"These settings differ, and their effect is included: {in_a_list(move.settings, _MOST_SETTINGS)}."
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
        f"The change in who is counted {'lifts' if effect > 0 else 'lowers'} the distance by {abs(effect):.2f}."
        if effect
        else "",
    )


def weights_words(study: DistanceStudy) -> str:
    """A firm's weight falls with its assets, so its collapse can lift the system's distance."""
    dd = study.move.dd if study.move else None
    if dd is None or dd.own >= 0 or dd.weights < max(-dd.own / 2, _TELLING):
        return ""
    return (
        f"The firms' own distances fell by {-dd.own:.2f}, but the weaker firms now weigh less, which lifts the "
        f"system's by {dd.weights:.2f}."
    )


def _on_two_lines(name: str) -> str:
    """Level labels do not wrap by themselves."""
    return "\n".join(textwrap.wrap(name, _LETTERS, break_long_words=False))


def _fits_under_a_bar(name: str) -> bool:
    lines = _on_two_lines(name).split("\n")
    return len(lines) <= 2 and max(map(len, lines)) <= _LETTERS


def _largest_loss_moves(move: DistanceMove) -> list[str]:
    return sorted(move.in_both, key=lambda key: -abs(move.after[key].put - move.before[key].put))


def _loss_steps(move: DistanceMove) -> list[tuple[str, float]]:
    """The firms that moved most, by name if there is room. Rises come first, so that no running total is below 0."""
    changes = {key: move.after[key].put - move.before[key].put for key in move.in_both}
    largest = _largest_loss_moves(move)[:2]
    named = list(takewhile(lambda key: _fits_under_a_bar(move.names[key]), largest))
    steps = [(move.names[key], changes.pop(key)) for key in named]
    if named:
        steps.append(("Other firms", sum(changes.values())))
    else:
        steps.append(("Firms that rose", sum(own for own in changes.values() if own > 0)))
        steps.append(("Firms that fell", sum(own for own in changes.values() if own < 0)))
    joined, left = (len(own) > len(move.in_both) for own in (move.after, move.before))
    steps.append(
        (
            "Joined or left" if joined and left else "Firms joined" if joined else "No longer counted",
            move.loss.membership if move.loss else 0,
        )
    )
    return sorted(steps, key=lambda own: own[1] < 0)


def loss_change_figure(context: Context, study: DistanceStudy) -> Figure | None:
    """None if no step is large enough to show."""
    if (move := study.move) is None or move.loss is None:
        return None
    money = context.money.fitted(max(move.loss.before, move.loss.after))
    start, end = money.scaled(move.loss.before), money.scaled(move.loss.after)
    decimals = min(max(decimals_for(own, 3) for own in (start, end)), decimals_for(max(start, end), 4), 4)
    steps = [
        (name, money.scaled(own)) for name, own in _loss_steps(move) if round(money.scaled(own), decimals)
    ]
    if not steps:
        return None
    change, then, now = move.loss.after - move.loss.before, move.date, study.now.date
    ends = [f"Run {move.run.number}" if move.run else "Then", "Now"]
    if then and (then.year, then.month) != (now.year, now.month):
        ends = [f"{MONTHS[own.month - 1][:3]} {own.year}" for own in (then, now)]
    title = f"The expected loss {'rose' if change > 0 else 'fell'} by {money.text(abs(change))}"
    if study.rival_run:
        title = f"The expected loss is {money.text(abs(change))} {'higher' if change > 0 else 'lower'}"
        ends[1] = "This run"
    return waterfall(
        title if round(end - start, decimals) else "The expected loss is unchanged, on balance",
        f"Change by firm; {money.label}",
        [_on_two_lines(name) for name in (ends[0], *(name for name, _ in steps), ends[1])],
        start,
        [step for _, step in steps],
        end,
        decimals,
    )


def _largest_moves(move: DistanceMove) -> list[str]:
    return sorted(move.in_both, key=lambda key: -round(abs(move.after[key].dd - move.before[key].dd), 9))[
        :_MOVERS
    ]


def _movers_figure(study: DistanceStudy, move: DistanceMove) -> Figure | None:
    changes = {key: shown_change(move.after[key].dd - move.before[key].dd) for key in move.in_both}
    keys = sorted(filter(changes.get, _largest_moves(move)), key=changes.__getitem__)
    if len(changes) < 2 or not keys:
        return None
    shorter = sum(own < 0 for own in changes.values())
    count, verbs = (
        (shorter, ("fell", "is shorter"))
        if shorter
        else (sum(map(bool, changes.values())), ("rose", "is longer"))
    )
    share = "all" if count == len(changes) else f"{count:,} of"
    return labelled_bars(
        f"The distance {verbs[bool(study.rival_run)]} for {share} {len(changes):,} firms",
        f"The largest changes in the distance to default; {DISTANCE_UNIT}",
        [move.names[key] for key in keys],
        [changes[key] for key in keys],
        DD_CHANGE,
        [look.RED if changes[key] < 0 else look.BLUE for key in keys],
        across=True,
    )


def _write_movers(page: Page, move: DistanceMove) -> None:
    """A firm that has lost its result comes first. No firm that moved the expected loss most is left off."""
    rows: Grid = []
    gone = [own for own in move.before if own not in move.after][:_MOST_GONE]
    by_loss = _largest_loss_moves(move)[:_LOSS_MOVERS] if move.loss else []
    for key in dict.fromkeys([*gone, *_largest_moves(move), *by_loss]):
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
        "Own risk is the change in each firm's distance. Weights are their shares of assets, which shrink as a firm "
        "weakens. Both cover the firms with a result both times."
    )


def distance_change_page(context: Context, study: DistanceStudy) -> Page | None:
    if (move := study.move) is None:
        return None
    page = Page(context, "change", "What has changed", (24, *[10] * 7))
    then, now = distance_text(move.dd.before), distance_text(move.dd.after)
    went = f"stayed at {now}" if then == now else f"gone from {then} to {now}"
    went = f"is {now}, against {then} in {study.rival_run}" if study.rival_run else f"has {went}"
    page.lead(
        sentences(f"The system's distance to default {went}.", moves_words(study), weights_words(study))
    )
    page.note(baseline_words(context, study))
    page.section("By cause")
    _write_causes(page, move)
    if figure := _movers_figure(study, move):
        page.charts(figure, height=36 + 15 * len(figure.categories))
    page.section("The firms that moved most")
    _write_movers(page, move)
    blanks = "A firm with blanks now has no result." if len(move.before) > len(move.in_both) else ""
    page.note(
        sentences(
            "The largest moves in distance, then any others among the largest in expected loss.", blanks
        )
    )
    return page
