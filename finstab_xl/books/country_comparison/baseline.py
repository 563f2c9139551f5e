"""The one baseline that change is measured from: a logged run, or else the part Earlier figures."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from finstab_xl.arrays import Floats
from finstab_xl.books.country_comparison.field import gaps_together
from finstab_xl.books.country_comparison.inputs import EARLIER, EARLIER_LABEL
from finstab_xl.books.kit.context import Context
from finstab_xl.books.kit.history import LoggedRun
from finstab_xl.books.kit.identity import COMPARE_WITH
from finstab_xl.books.kit.words import date_in_words
from finstab_xl.cells.values import Grid
from finstab_xl.errors import Missing
from finstab_xl.measures.indices.comparison import BETTER_WORDS, CountryField, earlier_field
from finstab_xl.measures.indices.listed import rows_for
from finstab_xl.notices import note, warn
from finstab_xl.panel import firm_key

# The tables that a run keeps: each country's sum, overall rank and figures; the indicators' signs; the rules.
_STANDINGS, _SIGNS, _RULES = "standings", "signs", "rules"
# Two runs differ if any rank does, wherever its row and column lie.
ALL_RANKS = "ranks"
_RULE_KEYS = ("method", "quantiles", "ties", "missing")


@dataclass(frozen=True)
class CountryBaseline:
    """`since` completes "since ...", with a date if it is `dated`. `run` is None for the part Earlier figures.

    `sums` and `overall` are those of `countries`. `figures` has theirs for each of today's indicators, and NaN for one
    that is `added`. The countries that have `left` count among `countries` only in a run.
    """

    since: str
    run: LoggedRun | None
    countries: Sequence[str]
    sums: Floats
    overall: Floats
    figures: Floats
    left: Sequence[str]
    added: Sequence[str] = ()
    dropped: Sequence[str] = ()
    other_rules: bool = False
    dated: bool = False

    @property
    def when(self) -> str:
        """ "on 30 June 2008", "in run 2"."""
        return f"{'on' if self.dated else 'in'} {self.since}"

    @property
    def placed(self) -> int:
        return int(np.isfinite(self.overall).sum())

    def rows_of(self, countries: Sequence[str]) -> list[int | None]:
        rows = {firm_key(name): row for row, name in enumerate(self.countries)}
        return [rows.get(firm_key(name)) for name in countries]


def _named_rows(names: Sequence[str], figures: Floats) -> Grid:
    cells = np.where(np.isnan(figures), None, figures).tolist()  # type: ignore[call-overload]
    return [[name, *line] for name, line in zip(names, cells, strict=True)]


def results_to_keep(field: CountryField, rules: Mapping[str, Any]) -> dict[str, Grid]:
    ranked = field.ranked
    figures = np.column_stack([ranked.ranking.sums, ranked.ranking.overall, field.values[:, ranked.columns]])
    indicators = [firm_key(field.listed.text(at, "indicator")) for at in ranked.columns]
    ranks = _named_rows(
        list(map(firm_key, ranked.names)), ranked.ranking.ranks[:, np.argsort(indicators)].round(6)
    )
    return {
        _STANDINGS: _named_rows(ranked.names, figures),
        ALL_RANKS: [["Country", *sorted(indicators)], *sorted(ranks, key=lambda line: line[0])],
        _SIGNS: [[field.listed.block.names[at], BETTER_WORDS[field.direction(at)]] for at in ranked.columns],
        _RULES: [[rules[key] for key in _RULE_KEYS]],
    }


def choose_baseline(context: Context, field: CountryField, rules: dict[str, Any]) -> CountryBaseline | None:
    inputs = context.inputs
    has_earlier = inputs.in_use(EARLIER)
    if (run := context.baseline) and _is_wanted(context, run, has_earlier=has_earlier):
        try:
            baseline = _from_run(context, run, field, rules)
        except Missing as failure:
            warn(f"change cannot be measured from {run.dated_title}: {failure.cause}")
        else:
            if run.date != context.date:
                _warn_if_same(field, baseline, run.dated_title)
            if has_earlier:
                note(
                    f"these figures are not used, since change is measured from {run.dated_title}",
                    EARLIER.name,
                )
            return baseline
    if has_earlier:
        with context.optional("the change since the earlier figures"):
            baseline = _from_earlier(context, field, rules)
            _warn_if_same(field, baseline, "the part Earlier figures")
            return baseline
    return None


def _warn_if_same(field: CountryField, baseline: CountryBaseline, whose: str) -> None:
    rows = baseline.rows_of(field.ranked.names)
    then = baseline.figures[[row for row in rows if row is not None]]
    if np.array_equal(then, field.values[:, field.ranked.columns], equal_nan=True):
        cause = f"every figure is the same as in {whose}; check that these are the new period's"
        warn(cause, field.listed.block.argument)


def _is_wanted(context: Context, run: LoggedRun, *, has_earlier: bool) -> bool:
    """Running a period again does not make it its own baseline, unless that corrects it and there is no other."""
    this = context.this_run
    if context.inputs[COMPARE_WITH] is not None or not this.official or run.date != this.date:
        return True
    return context.replaced is not None and not has_earlier


def _from_run(
    context: Context, run: LoggedRun, field: CountryField, rules: dict[str, Any]
) -> CountryBaseline:
    kept, listed = run.results(), field.listed
    if _STANDINGS not in kept:
        raise Missing("it ranked no countries")
    countries = [line[0] for line in kept[_STANDINGS]]
    cells = np.array([line[1:] for line in kept[_STANDINGS]], dtype=float)
    rows = rows_for([[name] for name, _ in kept[_SIGNS]], listed.table)
    figures = np.full((len(countries), len(field.ranked.columns)), np.nan)
    added, other_rules = [], kept[_RULES] != [[rules[key] for key in _RULE_KEYS]]
    for at, column in enumerate(field.ranked.columns):
        if listed.rows[column] not in rows:
            added.append(listed.block.names[column])
            continue
        then = rows.index(listed.rows[column])
        figures[:, at] = cells[:, 2 + then]
        other_rules |= kept[_SIGNS][then][1] != BETTER_WORDS[field.direction(column)]
    in_use = {listed.rows[column] for column in field.ranked.columns}
    dropped = [name for (name, _), row in zip(kept[_SIGNS], rows, strict=True) if row not in in_use]
    left = [name for name in countries if field.find(name) is None]
    if len(countries) - len(left) < 2:
        raise Missing(
            "it has fewer than two of today's countries; check that they are named as they were then"
        )
    date = run.date if run.date != context.date else None
    since = date_in_words(date) if date else f"run {run.number}"
    return CountryBaseline(
        since,
        run,
        countries,
        cells[:, 0],
        cells[:, 1],
        figures,
        left,
        added,
        dropped,
        other_rules,
        bool(date),
    )


def _from_earlier(context: Context, field: CountryField, rules: dict[str, Any]) -> CountryBaseline:
    inputs = context.inputs
    before = earlier_field(inputs.grid(EARLIER), EARLIER.name, field, rules, gaps_together(rules))
    ranking, since = before.ranked.ranking, inputs[EARLIER_LABEL] or "the earlier figures"
    return CountryBaseline(
        since, None, before.ranked.names, ranking.sums, ranking.overall, before.values, before.dropped
    )
