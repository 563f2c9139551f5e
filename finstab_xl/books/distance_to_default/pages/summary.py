"""Summary: how near the system is to default, who is nearest, and what has changed."""

from finstab_xl.books.distance_to_default.pages.change import (
    baseline_words,
    loss_change_figure,
    moves_words,
    weights_words,
)
from finstab_xl.books.distance_to_default.pages.firms import doubt_words
from finstab_xl.books.distance_to_default.pages.formats import (
    DD,
    DD_CHANGE,
    DISTANCE_UNIT,
    LIKELY_DEFAULT,
    PD,
    chance_decimals,
    distance_text,
    shown_change,
    title_name,
)
from finstab_xl.books.distance_to_default.pages.history import system_trend_figure
from finstab_xl.books.distance_to_default.pages.stress import stressed_loss_words
from finstab_xl.books.distance_to_default.study import DistanceStudy
from finstab_xl.books.kit.checks import write_verdict
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.figures import Figure, labelled_bars
from finstab_xl.books.kit.money import amounts_format
from finstab_xl.books.kit.page import COLUMN_HEADING, Page, column_style
from finstab_xl.books.kit.summary import start_summary, write_standing
from finstab_xl.books.kit.text import BODY, SMALL
from finstab_xl.books.kit.words import (
    MONTHS,
    capitalised,
    count_of,
    decimals_for,
    percent_in_words,
    sentences,
)
from finstab_xl.cells.values import Cell, Grid
from finstab_xl.layout import look
from finstab_xl.measures.merton.flags import NO_PRICES
from finstab_xl.panel import firm_key

_BARS, _ROWS = 6, 5
_SPANS = (4, 2, 2, 2, 2)


def _against_words(study: DistanceStudy) -> str:
    if (move := study.move) is None:
        return ""
    then, now, today = round(move.dd.before, 2), round(study.now.system["weighted_dd"], 2), study.now.date
    if study.rival_run:
        return f", {'as' if then == now else f'against {distance_text(then)}'} in {study.rival_run}"
    when = ""
    if move.date and (move.date.year, move.date.month) != (today.year, today.month):
        when = f" in {MONTHS[move.date.month - 1]}" + (
            f" {move.date.year}" if move.date.year != today.year else ""
        )
    if then == now:
        return f", as{when or ' before'}"
    return f", {'down' if now < then else 'up'} from {distance_text(then)}{when}"


def _answer(context: Context, study: DistanceStudy) -> str:
    system = study.now.system
    dd = system["weighted_dd"]
    subject = study.market.names[study.now.counted[0]] if system["firms"] == 1 else "The system"
    where = f"is {distance_text(dd)} {DISTANCE_UNIT} from default"
    if round(dd, 2) < 0:
        where = f"has a distance to default of {distance_text(dd)}"
    loss = _loss_text(context, system["expected_loss"])
    return f"{subject} {where}{_against_words(study)}. Its creditors' expected loss is {loss}."


def _loss_text(context: Context, loss: float) -> str:
    return context.money.text(loss) if loss >= 1e-4 else "close to nothing"


def _horizon_words(study: DistanceStudy, years: float | None = None) -> str:
    years = years or study.market.listed.options["horizon"]
    return count_of(int(years), "year") if years == int(years) else f"{years:g} years"


def _tiles(context: Context, study: DistanceStudy) -> list[tuple[Cell, str, str, str | None]]:
    system, move, money = study.now.system, study.move, context.money
    loss = system["expected_loss"]
    several = system["firms"] > 1
    words = [
        "Average distance to default" if several else "Distance to default",
        f"{'Average chance' if several else 'Chance'} of default\nin {_horizon_words(study)}",
        ", ".join(filter(None, ("Expected loss", money.unit))),
        "Firms counted",
    ]
    if move:
        pd = move.earlier_mean("pd") or 0
        before = (
            distance_text(move.dd.before),
            f"{pd:.{chance_decimals(pd)}%}"
            + (f" in {_horizon_words(study, move.horizon)}" if move.horizon else ""),
            move.loss and _loss_text(context, move.loss.before),
            f"{len(move.before):,}",
        )
        verb = f"{study.rival_run} had" if study.rival_run else "was"
        breaks = ("\n", "; ", "\n", "\n")
        words = [
            f"{own}{gap}{verb} {was}" if was else own
            for own, gap, was in zip(words, breaks, before, strict=True)
        ]
    figures = system["weighted_dd"], system["weighted_pd"], loss, system["firms"]
    formats = (
        DD,
        f"0.{'0' * chance_decimals(system['weighted_pd'])}%",
        amounts_format(money, [loss], 3, 11),
        look.COUNT,
    )
    return list(
        zip(figures, formats, words, ("system_dd", "system_pd", "system_loss", "firms_counted"), strict=True)
    )


def _nearest_figure(study: DistanceStudy) -> Figure | None:
    fit, firms = study.now.fit, study.now.counted[:_BARS]
    if len(firms) < 2:
        return None
    names, past = [study.market.names[at] for at in firms], int((fit.dd < 0).sum())
    return labelled_bars(
        f"{capitalised(count_of(past, 'firm'))} have {LIKELY_DEFAULT}"
        if past > 1
        else f"{title_name(names[0])} is nearest to default",
        f"The shortest distances to default; {DISTANCE_UNIT}",
        names,
        [shown_change(fit.dd[at]) for at in firms],
        DD,
        [look.RED if fit.dd[at] < 0 else look.BLUE for at in firms],
        across=True,
    )


def _losses_figure(study: DistanceStudy) -> Figure | None:
    put, total, doubtful = (
        study.now.fit.put,
        study.now.system["expected_loss"],
        study.doubt.firms if study.doubt else [],
    )
    firms = sorted(study.now.counted, key=lambda at: -put[at])[:_BARS]
    if len(firms) < 2 or total < 1e-9 * study.now.system["assets"]:
        return None
    firms = [at for place, at in enumerate(firms) if place < 3 or put[at] >= 0.005 * total]
    shares, names = [float(put[at] / total) for at in firms], [study.market.names[at] for at in firms]
    count = next((count for count in (1, 2) if sum(shares[:count]) > 0.5), min(3, len(firms)))
    who = f"{title_name(names[0])} makes" if count == 1 else f"{capitalised(count_of(count, 'firm'))} make"
    return labelled_bars(
        f"{who} {percent_in_words(sum(shares[:count]))} of the expected loss",
        "The largest shares of it" + ("; pale for a doubtful fit" if set(doubtful) & set(firms) else ""),
        names,
        shares,
        "0%" if decimals_for(100 * shares[-1], 1) == 0 else "0.0%",
        [look.PALE if at in doubtful else look.BLUE for at in firms],
        across=True,
    )


def _sector_rows(study: DistanceStudy) -> Grid:
    table, move = study.now.sectors, study.move
    places = sorted(
        (at for at, _ in enumerate(study.sectors) if table["firms"][at]), key=table["weighted_dd"].__getitem__
    )
    rows: Grid = []
    for at in places:
        name, dd, pd, loss = (
            table[key][at] for key in ("sector", "weighted_dd", "weighted_pd", "expected_loss")
        )
        then = move.earlier_mean("dd", name) if move else None
        rows.append([name, dd, None if then is None else shown_change(dd - then), pd, loss])
    return rows


def _firm_rows(study: DistanceStudy) -> Grid:
    fit, rows = study.now.fit, []
    for at in study.now.counted:
        then = study.move.before.get(firm_key(study.market.headings[at])) if study.move else None
        change = then and shown_change(fit.dd[at] - then.dd)
        rows.append(
            [study.market.names[at], float(fit.dd[at]), change, float(fit.pd[at]), float(fit.put[at])]
        )
    return rows


def _weakest(page: Page, study: DistanceStudy) -> None:
    by_sector = len(rows := _sector_rows(study)) > 1
    rows, noun = (rows, "sector") if by_sector else (_firm_rows(study), "firm")
    page.section(f"The weakest sector: {rows[0][0]}" if by_sector else "The firms nearest to default")
    first = f"The {_ROWS} weakest of {len(rows):,} {noun}s" if len(rows) > _ROWS else noun.capitalize()
    header = [
        first,
        "Distance to default",
        "Change" if study.move else None,
        "Chance of default",
        "Expected loss",
    ]
    page.spanned(header, [COLUMN_HEADING.but(align="left"), *[COLUMN_HEADING] * 4], _SPANS)
    chance = "0.0%" if all(chance_decimals(row[3]) == 1 for row in rows[:_ROWS]) else PD
    formats = DD, DD_CHANGE, chance, amounts_format(page.money, (row[-1] for row in rows), 3, 12)
    for row in rows[:_ROWS]:
        page.spanned(row, [BODY, *map(column_style, formats)], _SPANS)


def _basis_words(study: DistanceStudy) -> str:
    options, now = study.market.listed.options, study.now
    without = sum(NO_PRICES in now.flags_of(at) for at in now.counted)
    source = "share prices" if now.priced else "market values"
    source += f" (market values for {count_of(without, 'firm')})" if without else ""
    return sentences(
        f"Basis: Merton's model over {_horizon_words(study)}, with firms weighted by assets, and volatility from "
        f"{source}.",
        "Half of long-term liabilities count." if options["barrier"] != "total" else "",
        f"A shorter distance means more risk, and one below 0 {LIKELY_DEFAULT}. The chances",
        "use the fitted growth of assets," if options["drift"] == "fitted" else "are risk-neutral,",
        "and are not calibrated to any record of defaults.",
    )


def distance_summary(context: Context, study: DistanceStudy) -> Page:
    page = start_summary(context)
    page.banner(_answer(context, study), "summary_answer")
    page.gap(5)
    page.tiles(_tiles(context, study))
    page.text(doubt_words(context, study), SMALL.but(size=10, color=look.DARK_AMBER), "summary_doubt")
    page.text(sentences(moves_words(study), weights_words(study)), BODY, "summary_firms")
    page.text(
        stressed_loss_words(context.money, study.stress) if study.stress else "", BODY, "summary_stress"
    )
    wanted = (
        _nearest_figure(study),
        _losses_figure(study),
        system_trend_figure(study),
        loss_change_figure(context, study),
    )
    figures = list(filter(None, wanted))
    for at in range(0, len(figures), 2):
        page.charts(*figures[at : at + 2], height=126)
    _weakest(page, study)
    page.gap()
    page.note(baseline_words(context, study), "summary_change")
    page.note(_basis_words(study), "summary_basis")
    write_standing(page)
    write_verdict(page)
    return page
