"""Change: why the target moved since an earlier run, by cause and by bank."""

from statistics import median

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.figures import Figure, waterfall
from finstab_xl.books.kit.page import COLUMN_HEADING, TEXT_COLUMN, Page
from finstab_xl.books.kit.text import SMALL
from finstab_xl.books.kit.words import MINUS, MONTHS, decimals_for, in_a_list, sentences, short_names
from finstab_xl.books.target_fund.change import CAUSES, TargetMove
from finstab_xl.books.target_fund.pages.basis import in_users_terms
from finstab_xl.books.target_fund.study import FINE_PERCENT, FundStudy
from finstab_xl.cells.values import Grid

_NAMED = 3
_SHORT = {
    "Correlation": "Correl.",
    "Recoveries": "Recovery",
    "Other settings": "Settings",
    "Precision": "Other",
}


def _decimals(start: float, change: float) -> int:
    """One more for a small change, if the rounded figures would not add up."""
    decimals = max(decimals_for(100 * (start + change), 3), 1)
    then, step, now = (round(100 * own * 10**decimals) for own in (start, change, start + change))
    return decimals + (0 < abs(step) < 20 and then + step != now)


def _ends(context: Context, move: TargetMove) -> tuple[str, str]:
    """The labels of the first and last bar."""
    then, now = move.since.date, context.this_run.date
    if then and now and (then.year, then.month) != (now.year, now.month):
        return f"{MONTHS[then.month - 1][:3]} {then.year}", f"{MONTHS[now.month - 1][:3]} {now.year}"
    return f"Run {move.since.number}", "Now"


def change_figure(context: Context, study: FundStudy, *, wide: bool = False) -> Figure | None:
    """None if no cause is large enough to show."""
    if (move := study.move) is None:
        return None
    start, parts = move.over(study.over_insured)
    decimals = _decimals(start, sum(parts))
    steps = {
        in_users_terms(study, name): 100 * part
        for name, part in zip(CAUSES, parts, strict=True)
        if round(100 * part, decimals)
    }
    if not steps:
        return None
    total = 100 * sum(parts)
    shown = round(100 * start + total, decimals) - round(100 * start, decimals)  # as the labels give it
    moved = (
        f"{'rose' if shown > 0 else 'fell'} by {abs(shown):.{decimals}f} points"
        if shown
        else "is unchanged, on balance"
    )
    crowded = len(steps) > 2 and not wide
    first, last = _ends(context, move)
    names = [first, *(_SHORT.get(name, name) if crowded else name for name in steps), last]
    return waterfall(
        f"The target {moved}",
        f"Change by cause; % of {study.base}",
        names,
        100 * start,
        list(steps.values()),
        100 * start + total,
        decimals,
    )


def change_words(context: Context, study: FundStudy) -> str:
    if (move := study.move) is None:
        return ""
    start, parts = move.over(study.over_insured)
    then, now = (f"{100 * own:.{_decimals(start, sum(parts))}f}%" for own in (start, start + sum(parts)))
    since = (
        "Since "
        f"{move.since.dated_title}{', on EXAMPLE DATA,' if move.since.example and not context.this_run.example else ''}"
    )
    texts = [
        f"{since} the target has stayed at {now}."
        if then == now
        else f"{since} the target has gone from {then} to {now}."
    ]
    was, amount = sum(own.part[0] or 0 for own in move.banks), study.result.target_amount
    if was and (earlier := context.money.text(was)) != context.money.text(amount):
        texts.append(f"Its amount was {earlier}.")
    for status in ("Joined", "Left"):
        if names := [own.name for own in move.banks if own.status == status]:
            texts.append(f"{in_a_list(short_names(names), _NAMED)} {status.lower()}.")
    most = max(move.banks, key=lambda own: abs(own.change), default=None)
    if most and abs(most.change) > 1e-3 * study.result.target_amount:
        texts.append(
            f"The part of {most.name} moved most, "
            f"{'up' if most.change > 0 else 'down'} by {context.money.text(abs(most.change))}."
        )
    return sentences(*texts)


def _by_bank(page: Page, move: TargetMove) -> None:
    page.section("By bank")
    page.note(
        "A bank's part is its share of the tail, times the target. Banks are matched by an identifier such "
        "as id or cert. With none they are matched by name, and one that was renamed leaves and joins."
    )
    page.cut_if_long(len(move.banks), "banks")
    amount, digits = page.money.number_format, page.money.number_format.partition(";")[0]
    formats = [TEXT_COLUMN, amount, amount, amount, amount, f"+{digits};{MINUS}{digits};{digits}", "General"]
    rows: Grid = [
        [own.name, *own.insured, *own.part, page.money.shown(own.change), own.status] for own in move.banks
    ]
    header = [
        "Bank",
        "Insured deposits, then",
        "Insured deposits, now",
        "Part in the target, then",
        "Part in the target, now",
        "Change in its part",
        "Entry or exit",
    ]
    page.holds_inputs(*header[1:3])
    page.table(header, rows, formats, "fund_change_by_bank")
    sums = [sum(row[at] or 0 for row in rows) for at in range(1, 5)]
    page.rows([["All banks", *sums, sums[3] - sums[2]]], formats[:6], bold=True)


def change_page(context: Context, study: FundStudy) -> Page | None:
    if (move := study.move) is None:
        return None
    amounts = [own for bank in move.banks for own in bank.part if own]
    # One bank may dwarf the rest, whose figures should still show.
    typical = max(median(amounts), max(amounts) / 100) if amounts else 0
    page = Page(
        context, "change", "Why the target changed", (28, *[10] * 6), money=context.money.fitted(typical)
    )
    is_repeat = move.since.date == context.date and context.this_run.agrees_with(move.since)
    if is_repeat and not any(page.money.shown(own.change) for own in move.banks):
        page.end_report()
    page.lead(change_words(context, study))
    if figure := change_figure(context, study, wide=True):
        page.charts(figure, height=120)
    page.gap()
    start, parts = move.over(study.over_insured)
    top, step = page.row, f"+0.000%;{MINUS}0.000%;0.000%"
    page.spanned(
        ["Cause", f"Over {study.base}", None],
        [COLUMN_HEADING.but(align="left"), COLUMN_HEADING, COLUMN_HEADING],
        (1, 1, 5),
    )
    page.rows([["Earlier target", start]], [TEXT_COLUMN, FINE_PERCENT], bold=True)
    page.sheet.grid(page.row, 2, [[words] for words in CAUSES.values()], SMALL.but(indented=True, wrap=False))
    for name, part in zip(CAUSES, parts, strict=True):
        cause = in_users_terms(study, name) if context.inputs.format >= 3 else name
        page.rows([[cause, part]], [TEXT_COLUMN, step if abs(part) >= 5e-6 else "0.000%;0.000%"])
    page.rows(
        [["Target now", study.stated(study.result.target_ratio)]], [TEXT_COLUMN, FINE_PERCENT], bold=True
    )
    page.sheet.names["fund_change"] = page.sheet.area(top, 0, page.row - top, 2)
    page.note(
        "Each part is the cause's mean effect over every order in which the causes could change (its Shapley value)."
    )
    if move.banks:
        _by_bank(page, move)
    return page
