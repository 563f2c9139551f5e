"""Change: why the capital needed has moved since an earlier run, by cause and by bank."""

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.figures import Figure, waterfall
from finstab_xl.books.kit.listing import WORDS, Columns, list_banks
from finstab_xl.books.kit.money import amounts_format
from finstab_xl.books.kit.page import TEXT_COLUMN, Page
from finstab_xl.books.kit.words import capitalised, in_a_list, month_label, sentences
from finstab_xl.books.stress_test.answer import banks_that
from finstab_xl.books.stress_test.pages.shared import bank_heading, bank_money, near_money, scenario_page
from finstab_xl.books.stress_test.study import StressStudy


def capital_change_words(study: StressStudy) -> str:
    if (move := study.move) is None:
        return ""
    then, now = (study.money.text(own.totals["shortfall"]) for own in (move.before, study.main))
    run, need = move.since.dated_title, "The capital needed"
    if move.before.name != move.shown_then:
        run, need = f"{run}, whose Summary showed {move.shown_then}", "The capital needed in this scenario"
    elif move.before.name != study.main.name:
        run = f"{run}, in its scenario {move.before.name}"
    dropped = sum(own is None for *_, own in move.banks)
    return sentences(
        f"{need} is now {now}. It was {then} in {run}." if move.has_news else f"{need} is as in {run}.",
        f"Changed settings: {in_a_list([own.lower() for own in move.settings])}." if move.settings else "",
        (
            f"{capitalised(banks_that(dropped, 'that was short is', 'that were short are'))} no longer counted."
            if dropped
            else ""
        ),
    )


def capital_change_figure(context: Context, study: StressStudy) -> Figure | None:
    """None if no cause is large enough to show."""
    if (move := study.move) is None:
        return None
    then, now = move.before.totals["shortfall"], study.main.totals["shortfall"]
    money = near_money(study.money, max(then, now))
    if not (steps := {name: money.scaled(step) for name, step in move.steps.items() if money.shown(step)}):
        return None
    dates = move.since.date, context.this_run.date
    ends = [month_label(own) for own in dates if own]
    first, last = ends if len(set(ends)) == 2 else (f"Run {move.since.number}", "Now")
    moved = f"{'rose' if now > then else 'fell'} by {money.text(abs(now - then))}"
    return waterfall(
        f"The capital needed {moved if money.shown(now - then) else 'is unchanged, on balance'}",
        f"Change by cause; {money.label}",
        [first, *steps, last],
        money.scaled(then),
        list(steps.values()),
        money.scaled(now),
        money.decimals,
    )


def _what_happened(then: float | None, now: float | None) -> str | None:
    if then is None or now is None:
        return "Not counted then" if then is None else "Not counted now"
    return "Newly short" if not then else None if now else "No longer short"


def stress_change_page(context: Context, study: StressStudy) -> Page | None:
    if (move := study.move) is None or not move.has_news:
        return None
    money = bank_money(context, [own or 0.0 for _, *amounts in move.banks for own in amounts])
    page = scenario_page(context, study.main, "change", "What has changed", (40, 11, 11, 11, 22), money)
    page.lead(capital_change_words(study))
    if figure := capital_change_figure(context, study):
        page.charts(figure, height=170)
    page.note(
        sentences(
            "Today's inputs replace the earlier ones in turn: the banks with their loans, the scenario, and the",
            "settings. Each bar is the effect of one step. Another order would split the change a little differently.",
        )
    )
    rows = [
        [name, then, now, (now or 0.0) - (then or 0.0), _what_happened(then, now)]
        for name, then, now in move.banks
    ]
    amount = amounts_format(money, (cell for row in rows for cell in row))
    columns: Columns = [
        (bank_heading(money), TEXT_COLUMN),
        ("Needed then", amount),
        ("Needed now", amount),
        ("Change", amount),
        (None, WORDS),
    ]
    list_banks(page, columns, rows, "changed_banks", "The banks whose need has changed")
    return page
