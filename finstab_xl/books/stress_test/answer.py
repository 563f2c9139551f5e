"""A scenario's outcome in sentences, for the pages and the command line."""

from finstab_xl.books.kit.money import Money
from finstab_xl.books.kit.words import MINUS, capitalised, count_of, percent_in_words, sentences
from finstab_xl.books.stress_test.chain import ScenarioOutcome
from finstab_xl.books.stress_test.scenarios import UNNAMED


def banks_that(count: int, one: str, several: str) -> str:
    """ "no bank fails", "one bank fails", "three banks fail"."""
    return f"{count_of(count, 'bank') if count else 'no bank'} {several if count > 1 else one}"


def in_scenario(outcome: ScenarioOutcome) -> str:
    return "In your scenario" if outcome.name == UNNAMED else f"In the scenario {outcome.name}"


def ratio_text(ratio: float) -> str:
    return f"{round(ratio, 3) + 0:.1%}".replace("-", MINUS)


def size_words(outcome: ScenarioOutcome) -> str:
    return "assets" if outcome.test.with_assets.any() else "risk-weighted assets"


def short_banks_words(outcome: ScenarioOutcome, money: Money) -> str:
    totals, test = outcome.totals, outcome.test
    short, banks, counted = totals["short"], totals["banks"], (" counted" if totals["left_out"] else "")
    if not short:
        left_out = f", but {banks_that(totals['left_out'], 'has', 'have')} no result" if counted else ""
        return f"{in_scenario(outcome)}, every bank{counted} keeps its minimum capital{left_out}."
    who = f"{short:,} of {banks:,} banks{counted}" if banks > 1 else f"the bank{counted}"
    they, s = ("It", "s") if short == 1 else ("They", "")
    share = f"hold{s} {percent_in_words(totals['short_share'])} of {size_words(outcome)} and "
    if test.with_assets.any() and (test.short & ~test.with_assets).any():
        share = ""  # it would leave out the very banks
    need = f"{they} {share}need{s} {money.text(totals['shortfall'])}"
    return f"{in_scenario(outcome)}, {who} fall{s} short of capital. {need}."


def failure_words(outcome: ScenarioOutcome, money: Money) -> str:
    failed, cost = int(outcome.failed.sum()), outcome.cost
    who = banks_that(failed, "fails", "fail")
    who = f"In all, {who}" if who[0].isdigit() else capitalised(who)
    if not (failed and cost):
        return f"{who}."
    return f"{who}, and the fund would pay out {'at least ' if cost['left_out'] else ''}{money.text(cost['payout'])}."


def stress_answer(outcome: ScenarioOutcome, money: Money) -> str:
    has_news = outcome.totals["short"] or outcome.failed.any()
    run = "" if outcome.totals["short"] else run_words(outcome, money)
    return sentences(
        short_banks_words(outcome, money), run, failure_words(outcome, money) if has_news else ""
    )


def loss_words(outcome: ScenarioOutcome, money: Money) -> str:
    totals = outcome.totals
    if not outcome.test.causes:
        return "The scenario has no shock to capital."
    verb = "lose" if totals["loss"] >= 0 else "gain"
    what = "capital ratio" if outcome.test.on_rwa.any() else "leverage ratio"
    before, after, move = totals["ratio_before"], totals["ratio_after"], ""
    if after is not None:
        some = 0 < totals["on_leverage"] < totals["banks"]
        goes = f"those with risk-weighted assets see their {what} go" if some else f"their {what} goes"
        move = f", and {goes} from {ratio_text(before)} to {ratio_text(after)}"
    already, insolvent, failed = totals["short_before"], totals["insolvent"], int(outcome.failed_before.sum())
    return sentences(
        f"The banks {verb} {money.text(abs(totals['loss']))}{move}.",
        f"{capitalised(banks_that(already, 'is', 'are'))} short before any shock." if already else "",
        f"{capitalised(banks_that(failed, 'starts', 'start'))} under the line of failure." if failed else "",
        f"{capitalised(banks_that(insolvent, 'ends', 'end'))} with capital below zero." if insolvent else "",
    )


def run_words(outcome: ScenarioOutcome, money: Money) -> str:
    if (run := outcome.run) is None:
        return ""
    totals, start = run.totals, f"In a run of {count_of(run.days, 'day')}"
    if not (count := totals["illiquid"]):
        return f"{start}, every bank{' counted' if run.faults else ''} has cash enough."
    spread = len(set(run.survived[run.illiquid].tolist())) > 1
    first = f"{', the first' if spread else ''} on day {totals['fewest_days'] + 1}"
    need = f"{'it' if count == 1 else 'they'} would need {money.text(totals['cash_needed'])} to last"
    return f"{start}, {banks_that(count, 'runs', 'run')} out of cash{first}; {need}."


def resource_words(outcome: ScenarioOutcome, money: Money) -> str:
    """Whether the fund could pay, and what it would have left."""
    if not (cost := outcome.cost):
        return "The fund's payout is not calculated; Checks says why." if outcome.failed.any() else ""
    if cost["left_out"]:
        return "The fund's whole cost is not known."
    if not cost["banks"]:
        return ""
    gap, loss, after = cost["cash_gap"], cost["loss"], cost["fund_after"]
    cash = "" if gap is None else "The fund can meet the payout from its own means."
    if gap:
        cash = f"With all its means, the fund is still {money.text(gap)} short of the payout."
    elif cost["must_raise"]:
        cash = "The fund can meet the payout only with its levy or credit lines."
    left = (
        ""
        if after is None
        else f", which leaves {'a deficit of ' if after < 0 else ''}{money.text(abs(after))}"
    )
    return sentences(
        cash,
        ""
        if loss is None
        else f"After recoveries {'it' if cash else 'the fund'} loses {money.text(loss)}{left}.",
    )


def left_out_words(outcome: ScenarioOutcome) -> str:
    counts = {
        "the totals": outcome.totals["left_out"],
        "the run": outcome.run and len(outcome.run.faults.keys() - outcome.test.faults.keys()),
        "the payout": outcome.cost and outcome.cost["left_out"],
    }
    told = [
        f"{capitalised(banks_that(count, 'is', 'are'))} left out of {what}, for a blank or bad amount."
        for what, count in counts.items()
        if count
    ]
    return sentences(*told, "Checks says which." if told else "")
