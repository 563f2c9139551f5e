"""Network, Contagion and Clearing."""

from dataclasses import replace

import numpy as np

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.figures import Figure
from finstab_xl.books.kit.listing import RANK, SHARE, leading_bars, list_banks
from finstab_xl.books.kit.money import Money
from finstab_xl.books.kit.network_chart import NetworkMember, network
from finstab_xl.books.kit.page import TEXT_COLUMN, Page
from finstab_xl.books.kit.words import capitalised, count_of, exact_percent, percent_in_words, sentences
from finstab_xl.books.systemic_banks import inputs as declared
from finstab_xl.books.systemic_banks.interbank import InterbankStudy
from finstab_xl.books.systemic_banks.study import SystemicStudy
from finstab_xl.layout import look

_MOST_NODES, _MOST_LINKS, _MOST_ESTIMATED = 20, 50, 40
_METHODS = {"cascade": "Only failed banks pass on losses"}


def interbank_money(context: Context, interbank: InterbankStudy) -> Money:
    """With a decimal, since the smallest banks may be a thousandth of the largest."""
    money = context.money.fitted(float(interbank.loans.sum(axis=0).max()))
    return replace(money, decimals=max(money.decimals, 1))


def contagion_words(context: Context, study: SystemicStudy, interbank: InterbankStudy) -> str:
    worst = interbank.failures[0]
    name, loss = study.roster.name(worst["bank"]), context.money.text(worst["further_loss"])
    if not worst["further_failures"]:
        costliest = f"The failure of {name} would cost its lenders {loss}." if worst["further_loss"] else ""
        return sentences("No one failure would bring down another bank.", costliest)
    fallen = count_of(int(worst["further_failures"]), "other bank")
    return f"The failure of {name} would bring down {fallen}, with losses of {loss} on interbank loans."


def contagion_basis(context: Context, interbank: InterbankStudy) -> str:
    inputs = context.inputs
    spread = _METHODS.get(
        inputs[declared.CONTAGION_METHOD], "Every bank passes on losses in proportion (DebtRank)"
    )
    return (
        "Each bank fails in turn, and its lenders lose "
        f"{exact_percent(inputs[declared.CONTAGION_LGD])} of their loans. "
        f"{spread}. The loans are {'as reported' if interbank.reported else 'estimated from totals'}. "
        "Runs and fire sales are left out."
    )


def stress_words(interbank: InterbankStudy) -> str:
    return (
        "weighted stress of the other banks"
        if interbank.weighted
        else "share of all capital that others lose"
    )


def contagion_figure(study: SystemicStudy, interbank: InterbankStudy) -> Figure | None:
    harmful = [own for own in interbank.failures if own["further_stress"] > 0]
    if not harmful:
        return None
    names, values = (
        [study.roster.name(own["bank"]) for own in harmful],
        [own["further_stress"] for own in harmful],
    )
    title = f"The failure of {names[int(np.argmax(values))]} does most harm"
    return leading_bars(title, capitalised(stress_words(interbank)), names, values, SHARE)


def network_figure(study: SystemicStudy, interbank: InterbankStudy) -> Figure | None:
    """The traced failure and those that it brings down, then the banks with most loans."""
    both = interbank.loans + interbank.loans.T
    if not both.any():
        return None
    sizes, fallen = both.sum(axis=0), [interbank.banks.index(own["bank"]) for own in interbank.rounds]
    largest = [at for at in np.argsort(-sizes, kind="stable").tolist() if sizes[at]]
    chosen = sorted(
        list(dict.fromkeys([*fallen[: _MOST_NODES // 2], *largest]))[:_MOST_NODES], key=lambda at: -sizes[at]
    )
    colors = dict.fromkeys(fallen, look.AMBER) | dict.fromkeys(fallen[:1], look.RED)
    names = [study.roster.name(interbank.banks[at]) for at in chosen]
    nodes = [
        NetworkMember(name, float(sizes[at]), colors.get(at, look.NAVY))
        for name, at in zip(names, chosen, strict=True)
    ]
    among = np.triu(both[np.ix_(chosen, chosen)])
    links = sorted(
        ((one, other, float(among[one, other])) for one, other in np.argwhere(among).tolist()),
        key=lambda own: -round(own[2], 9),
    )
    first = study.roster.name(interbank.banks[fallen[0]]) if fallen else ""
    amber = len(set(fallen[1:]) & set(chosen))
    falling = "the amber banks fall" if amber else "no other falls"
    if amber < len(fallen[1:]):
        falling = f"the {amber} in amber and {len(fallen) - 1 - amber} more fall"
    unit = sentences(
        f"{len(chosen)} of {len(sizes)} banks." if len(chosen) < len(sizes) else "",
        f"Lines are {f'the {_MOST_LINKS} largest ' if len(links) > _MOST_LINKS else ''}loans, either "
        "way; dots grow with a bank's loans.",
        first and f"If {first} (red) fails, {falling}.",
    )
    title = f"{names[0]} is party to {percent_in_words(sizes[chosen[0]] / interbank.loans.sum())} of interbank lending"
    return network(title, unit, nodes, links[:_MOST_LINKS])


def network_page(context: Context, study: SystemicStudy) -> Page | None:
    if not (interbank := study.interbank):
        return None
    money = interbank_money(context, interbank)
    page = Page(context, "interbank", "The interbank network", [24, *[11] * 6], money=money)
    page.lead(contagion_words(context, study, interbank))
    if figure := network_figure(study, interbank):
        page.charts(figure, height=288)
    if not interbank.rounds:
        return page
    columns = [
        ("Bank", TEXT_COLUMN),
        ("Round", RANK),
        ("Capital", money.number_format),
        ("Loss", money.number_format),
    ]
    rows = [
        [study.roster.name(own["bank"]), own["round"], own["capital"], own["loss"]]
        for own in interbank.rounds
    ]
    page.holds_inputs("Capital")
    list_banks(page, columns, rows, "contagion_rounds", f"Who falls after {rows[0][0]}")
    return page


def contagion_page(context: Context, study: SystemicStudy) -> Page | None:
    if not (interbank := study.interbank):
        return None
    money = interbank_money(context, interbank)
    page = Page(
        context, "contagion", "What each bank's failure brings down", [32, 14, 16, 17, 11], money=money
    )
    page.note(f"{contagion_basis(context, interbank)} A bank falls when its loss reaches its capital.")
    if figure := contagion_figure(study, interbank):
        page.charts(figure, height=140)
    columns = {
        "further_failures": ("Further failures", RANK),
        "further_loss": ("Loss on loans", money.number_format),
        "further_stress": (capitalised(stress_words(interbank)), SHARE),
        "rounds": ("Rounds", RANK),
    }
    rows = [[study.roster.name(own["bank"]), *(own[key] for key in columns)] for own in interbank.failures]
    list_banks(
        page,
        [("If this bank fails", TEXT_COLUMN), *columns.values()],
        rows,
        "contagion_results",
        "The worst first",
    )
    return page


def clearing_words(context: Context, interbank: InterbankStudy) -> str:
    if not (banks := interbank.clearing):
        return ""
    rounds = [own["round"] for own in banks if own["defaults"]]
    shock = (
        "each bank's own shock"
        if interbank.shock is None
        else f"a loss of {exact_percent(interbank.shock)} on external assets"
    )
    if not rounds:
        return f"After {shock}, every bank would pay in full."
    return (
        f"After {shock}, {len(rounds)} of {len(banks)} banks would default: {rounds.count(0)} from the shock and "
        f"{len(rounds) - rounds.count(0)} by contagion. "
        f"{context.money.text(sum(own['shortfall'] for own in banks))} would go unpaid."
    )


def clearing_page(context: Context, study: SystemicStudy) -> Page | None:
    if not (study.interbank and study.interbank.clearing):
        return None
    money = interbank_money(context, study.interbank)
    page = Page(context, "clearing", "Payments after a shock", [24, 9, *[12] * 5], money=money)
    page.lead(clearing_words(context, study.interbank))
    page.note(
        "Each bank pays what it can, and all its creditors rank equally (Eisenberg and Noe). Round 0 defaults from "
        "the shock alone, and later rounds because others do not pay."
    )
    amounts = {
        "owed": "Owed",
        "payment": "Paid",
        "shortfall": "Shortfall",
        "interbank_loss": "Loss on its loans",
        "equity": "Equity left",
    }
    page.holds_inputs(amounts["owed"], amounts["payment"])
    columns = [
        ("Bank", TEXT_COLUMN),
        ("Defaults in round", RANK),
        *((own, money.number_format) for own in amounts.values()),
    ]
    rows = [
        [study.roster.name(own["bank"]), own["round"], *(own[key] for key in amounts)]
        for own in study.interbank.clearing
    ]
    list_banks(page, columns, rows, "clearing_results")
    return page


def estimate_page(context: Context, study: SystemicStudy) -> Page | None:
    if not (interbank := study.interbank) or interbank.estimate is None:
        return None
    shown = np.sort(
        np.argsort(-(interbank.estimate.sum(axis=0) + interbank.estimate.sum(axis=1)), kind="stable")[
            :_MOST_ESTIMATED
        ]
    )
    money, names = (
        context.money.fitted(float(interbank.estimate.max())),
        [study.roster.name(interbank.banks[at]) for at in shown],
    )
    width = min(max(len(names), 8), 15)
    page = Page(
        context,
        "estimate",
        "Loans estimated from each bank's totals",
        [20, *[7.9] * width],
        landscape=True,
        money=money,
    )
    page.sheet.widths |= dict.fromkeys(range(width + 1, len(names) + 1), 7.9)
    page.note(
        sentences(
            "Rows lend and columns borrow. Maximum entropy spreads loans as evenly as the totals "
            "allow; real networks are sparser.",
            f"Contagion and clearing use {'the reported loans, not these' if interbank.reported else 'these loans'}.",
            f"The sheet has the {len(names)} banks with most loans."
            if len(names) < len(interbank.banks)
            else "",
            f"The first {width} borrowers are printed." if len(names) > width else "",
        )
    )
    rows = [
        [name, *line]
        for name, line in zip(names, interbank.estimate[np.ix_(shown, shown)].tolist(), strict=True)
    ]
    list_banks(
        page,
        [("Lender", TEXT_COLUMN), *((name, money.number_format) for name in names)],
        rows,
        "network_estimate",
    )
    return page
