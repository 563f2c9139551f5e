"""Summary: a board's questions, answered on one page."""

import numpy as np

from finstab_xl.books.kit.checks import write_verdict
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.page import Page
from finstab_xl.books.kit.summary import start_summary, write_standing
from finstab_xl.books.kit.text import SMALL
from finstab_xl.books.kit.words import capitalised, count_of, in_a_list, sentences, signed
from finstab_xl.books.stability_index.inputs import NIGERIAN_STUDY
from finstab_xl.books.stability_index.pages.charts import as_shown, minus_format
from finstab_xl.books.stability_index.pages.credit import credit_gap_figure, credit_gap_words
from finstab_xl.books.stability_index.pages.growth import growth_fan_figure, growth_words
from finstab_xl.books.stability_index.pages.heat import heat_words
from finstab_xl.books.stability_index.pages.index import index_history_figure, signs_words
from finstab_xl.books.stability_index.pages.moved import (
    baseline_sentence,
    contribution_figure,
    contributions_height,
    level_figure,
    name_for_bar,
)
from finstab_xl.books.stability_index.pages.signals import warning_record_words
from finstab_xl.books.stability_index.study import StabilityStudy
from finstab_xl.cells.values import Cell
from finstab_xl.layout import look

_MOST_GROUPS, _LONGEST_NAMES = 4, 60


def _tiles(study: StabilityStudy) -> list[tuple[Cell, str, str, str | None]]:
    index, form = study.index, minus_format(2, "+")
    place = 1 + int((index.values.round(12) > round(study.reading, 12)).sum())
    tiles: list[tuple[Cell, str, str, str | None]] = [
        (
            as_shown([study.reading], 2)[0],
            form,
            f"Index in {index.periods.names[index.latest]}",
            "latest_index",
        )
    ]
    if study.move:
        tiles.append(
            (as_shown([study.move.change], 2)[0], form, f"Change {study.baseline_words}", "index_move")
        )
    tiles.append(
        (f"{place} of {len(index.known)}", "General", "Rank in history; 1 is highest", "summary_place")
    )
    if study.band is not None and len(index.indicators) > 1:
        low, high = (signed(own, 2) for own in study.band[index.latest, :2].tolist())
        tiles.append((f"{low} to {high}", "General", "Its range, with other weights", "summary_range"))
    return tiles


def _change_words(study: StabilityStudy) -> str:
    if (move := study.move) is None:
        return ""
    groups = [f"{own.name} {signed(own.change, 3)}" for own in move.groups if round(own.change, 3)]
    gaps = np.isnan(study.index.named.block.values[[move.since, move.until]])
    changed = [name_for_bar(study.index.indicators[at]) for at in np.flatnonzero(gaps[0] != gaps[1]).tolist()]
    return sentences(
        baseline_sentence(study, move),
        f"By group: {in_a_list(groups, _MOST_GROUPS)}." if groups and len(move.groups) > 1 else "",
        f"Only one of the two periods has a figure for {in_a_list(changed, 3)}, which itself moves the index."
        if changed
        else "",
    )


def _basis_words(study: StabilityStudy) -> str:
    index, base = study.index, study.index.options["base_periods"]
    names, lacking = index.periods.names[:base], int(np.isnan(index.named.block.values[index.latest]).sum())
    return sentences(
        f"{capitalised(count_of(len(index.indicators), 'indicator'))}, as z-scores against {names[0]} to {names[-1]}.",
        f"Gaps leave no index before {index.periods.names[index.known[0]]}." if index.known[0] else "",
        f"The latest reading lacks {count_of(lacking, 'indicator')}." if lacking else "",
        "" if base else "New data revise earlier readings.",
        "" if study.plus_signs else signs_words(study),
        f"Method: {NIGERIAN_STUDY}"
        + (f", whose list gives {index.from_study} of the indicators." if index.from_study else "."),
    )


def stability_summary(context: Context, study: StabilityStudy) -> Page:
    page, index = start_summary(context), study.index
    page.banner(study.headline, "summary_answer")
    if study.plus_signs:
        page.text(signs_words(study), SMALL.but(bold=True, color=look.RED), "summary_signs")
    page.gap(3)
    page.tiles(_tiles(study))
    warnings = sentences(
        credit_gap_words(study.gap),
        growth_words(study.growth),
        heat_words(study.heat, 2, _LONGEST_NAMES),
        warning_record_words(study.record),
    )
    height = 114 if warnings else 136
    if len(index.known) > 1:
        page.charts(index_history_figure(study), height=height)
    if study.move and (bars := contribution_figure(study, study.move, 5)):
        page.charts(bars, height=contributions_height(bars, 14 if warnings else 17))
    both = bool(study.growth and study.gap and study.gap.has_gap)
    outlook = list(
        filter(
            None, (credit_gap_figure(study, wide=not both), growth_fan_figure(study.growth, wide=not both))
        )
    )
    if last := outlook or list(filter(None, [level_figure(study, index.latest, 12, 12)])):
        page.charts(*last, height=height)
    page.section("Behind the figures")
    page.note(_change_words(study), "summary_change")
    page.note(warnings, "summary_warning")
    page.note(_basis_words(study), "summary_basis")
    write_standing(page)
    write_verdict(page)
    return page
