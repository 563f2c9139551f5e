"""CoVaR and Connectedness, at the data date."""

import textwrap

import numpy as np

from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.figures import labelled_bars
from finstab_xl.books.kit.listing import (
    FINE_SHARE,
    RANK,
    SHARE,
    WORDS,
    leading_bars,
    list_banks,
)
from finstab_xl.books.kit.money import Money
from finstab_xl.books.kit.page import TEXT_COLUMN, Page
from finstab_xl.books.kit.words import MINUS, capitalised, date_in_words, in_a_list
from finstab_xl.books.systemic_banks.spillovers import network_members
from finstab_xl.books.systemic_banks.study import SystemicStudy
from finstab_xl.cells.values import Grid
from finstab_xl.layout import look
from finstab_xl.models.systemic.connectedness import directions

_PRINTED_GIVERS, _MOST_BARS, _LABEL_WIDTH = 13, 14, 12


def covar_page(context: Context, study: SystemicStudy) -> Page | None:
    known = [own for own in study.covar.banks if isinstance(own["delta_covar"], float)] if study.covar else []
    if not (study.covar and known):
        return None
    money, noun = context.money, study.roster.noun
    page = Page(context, "covar", "Delta CoVaR beside SRISK", [24, 9, 7, 8, 7, 9, 7, 7, 17])
    first = max(known, key=lambda own: own["delta_covar"])
    name, days = study.roster.name(first["bank"]), max(own["covar_days"] for own in known)
    page.lead(
        f"When {name} is in distress, the market's loss on a bad day is "
        f"{100 * first['delta_covar']:.2f} percentage points larger."
    )
    differs = f" Run history takes {study.covar.window:,} at every date, so it differs." * (
        days > study.covar.window
    )
    page.note(
        f"Delta CoVaR ignores size and leverage, and designates no {noun}. It rests on up to {days:,} returns.{differs}"
    )
    names, deltas = [study.roster.name(own["bank"]) for own in known], [own["delta_covar"] for own in known]
    page.charts(
        leading_bars(
            f"{name} has the highest Delta CoVaR",
            "The market's further loss in a day",
            names,
            deltas,
            FINE_SHARE,
        ),
        height=140,
    )
    finer = Money(shift=money.shift, decimals=money.decimals + 2).number_format
    columns: dict[str, tuple[str, str | look.Style]] = {
        "srisk": ("SRISK", money.number_format),
        "rank": ("Its rank", RANK),
        "delta_covar": ("Delta CoVaR", FINE_SHARE),
        "covar_rank": ("Its rank", RANK),
        "covar_amount": ("Times market value", finer),
        "covar_amount_rank": ("Its rank", RANK),
        "covar_days": ("Returns", look.COUNT),
        "covar_status": ("Status", WORDS),
    }
    rows = [[study.roster.name(own["bank"]), *(own[key] for key in columns)] for own in study.covar.banks]
    list_banks(
        page, [(capitalised(noun), TEXT_COLUMN), *columns.values()], rows, "covar_results", f"All {noun}s"
    )
    return page


def connectedness_page(context: Context, study: SystemicStudy) -> Page | None:
    if not (study.connectedness and (network := study.connectedness.now)):
        return None
    options, noun = study.connectedness.options, study.roster.noun
    names = list(map(study.roster.name, network_members(network)))
    received, given = directions(network.shares)
    net, width = given - received, max(min(len(names) + 1, _PRINTED_GIVERS), 8)
    page = Page(
        context,
        "network",
        "Connectedness: whose shocks move whom",
        [22, *[8.8] * width],
        landscape=True,
        money=Money(),
    )
    page.sheet.widths |= dict.fromkeys(range(width + 1, len(names) + 2), 8.8)
    when = f"At {date_in_words(study.connectedness.date)}, " * (study.connectedness.date != context.date)
    page.lead(
        f"{when}{network.total:.0%} of the variance of these {len(names)} {noun}s' returns comes from one another. "
        f"Unrelated {noun}s would show about {network.chance:.0%}."
    )
    whose = (
        "those named on Inputs" if study.connectedness.named else f"the largest by {options['network_by']}"
    )
    if absent := [study.roster.name(name) for at, name in enumerate(network.names) if at not in network.kept]:
        whose += f", but for {in_a_list(absent)}, which cannot take part"
    page.note(
        f"The {noun}s are {whose}. Each row splits one's variance by where its shocks come from, and the total is in "
        f"the corner. Diebold and Yilmaz's method: {options['network_window']} returns, {options['lags']} lags, "
        f"{options['horizon']} days ahead, {options['method']} shocks."
    )
    rows: Grid = [
        [name, *line, own]
        for name, line, own in zip(names, network.shares.tolist(), received.tolist(), strict=True)
    ]
    rows += [["To others", *given.tolist(), network.total], ["Net", *net.tolist(), None]]
    is_wide = len(names) >= _PRINTED_GIVERS
    if not is_wide:
        page.table(
            ["Receiver", *names, "From others"],
            rows,
            [TEXT_COLUMN, *[SHARE] * (len(names) + 1)],
            "connectedness_table",
        )
    order = np.argsort(-net, kind="stable").tolist()
    order = order if len(order) <= _MOST_BARS else [*order[: _MOST_BARS // 2], *order[-_MOST_BARS // 2 :]]
    decimals = int(np.abs(net).max() <= 0.1)
    figure = labelled_bars(
        f"{names[order[0]]} passes on most, and {names[order[-1]]} takes in most",
        "Variance given to the others, less that received from them; percentage points",
        [
            names[at] if is_wide else textwrap.fill(names[at], _LABEL_WIDTH, break_long_words=False)
            for at in order
        ],
        [round(points, decimals) and points for points in (100 * net[order]).tolist()],
        f"+0.0;{MINUS}0.0;0" if decimals else f"+0;{MINUS}0;0",
        [look.NAVY if net[at] > 0 else look.PALE for at in order],
        across=is_wide,
    )
    page.charts(figure, height=260 if is_wide else 126)
    if is_wide:
        page.note(page.sheet_only("The whole table follows on the sheet. It is too wide to print."))
        page.end_print()
        page.table(
            ["Receiver", *names, "From others"],
            rows,
            [TEXT_COLUMN, *[SHARE] * (len(names) + 1)],
            "connectedness_table",
        )
    return page
