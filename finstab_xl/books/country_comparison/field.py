"""Today's countries, read, checked and ranked."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from finstab_xl.books.country_comparison import inputs as declared
from finstab_xl.books.country_comparison.core import CoreIndicators
from finstab_xl.books.country_comparison.inputs import DATA, GAPS, HOME, INDICATORS, ITEMS, NAMES
from finstab_xl.books.kit.inputs import Inputs
from finstab_xl.books.kit.words import count_of, in_a_list
from finstab_xl.cells.blocks import Block
from finstab_xl.cells.values import Grid, label, show
from finstab_xl.errors import BadValue, FinstabError, Missing
from finstab_xl.jobs.importing.tables import table_in
from finstab_xl.measures.indices.comparison import COLUMNS, CountryField, rank_field, read_country_block
from finstab_xl.measures.indices.listed import Listed, match, read_indicator_list, some
from finstab_xl.measures.indices.ranking import GapReport
from finstab_xl.notices import gathering, report, warn
from finstab_xl.panel import firm_key

_MOST_UNLISTED, _MOST_WITH_GAPS = 15, 6
_GAP_EFFECTS = {
    "error": f'A country with a gap has no overall rank; fill it in, or set "{GAPS.label}" to rescale or worst',
    "rescale": "A country with a gap is judged on its other figures, which flatters it if the missing one is bad",
    "worst": "A country with a gap comes last on that indicator",
}


@dataclass(frozen=True)
class CountryNames:
    """Display names, by the key of the name on Data."""

    shown: dict[str, str]

    def __call__(self, country: str) -> str:
        return self.shown.get(firm_key(country), country)


def read_country_names(inputs: Inputs) -> CountryNames:
    if not inputs.filled(NAMES):
        return CountryNames({})
    table = table_in(inputs.grid(NAMES), NAMES)
    shown: dict[str, str] = {}
    for row, (country, cell) in enumerate(
        zip(table.names("country"), table.cells("display_name"), strict=True)
    ):
        if name := label(cell):
            if name in shown.values():
                failure = BadValue(f"found {show(name)} a second time, expected each name once")
                raise table.locate(failure, row, "display_name")
            shown[firm_key(country)] = name
    return CountryNames(shown)


def ranking_rules(inputs: Inputs) -> dict[str, Any]:
    """The options of FSI_COMPARE. One that the method ignores gets a warning, and its default."""
    rules = inputs.options(declared.RULES)
    idle, needs = (
        (declared.TIES, "rank") if rules["method"] == "quantile" else (declared.QUANTILES, "quantile")
    )
    if rules[idle.key] != idle.option.default:
        warn(f'this changes nothing unless "{declared.METHOD.label}" is {needs}', idle.name)
        rules[idle.key] = idle.option.default
    return rules


def gaps_together(rules: dict[str, Any]) -> GapReport:
    """One warning for all of a table's gaps, at the first."""

    def tell(block: Block, gaps: Sequence[tuple[str, int, int]]) -> None:
        by_country: dict[str, list[str]] = {}
        for country, _, column in gaps:
            by_country.setdefault(country, []).append(block.names[column])
        named = [
            f"{country} ({own[0] if len(own) == 1 else len(own)})" for country, own in by_country.items()
        ]
        found = f"found {count_of(len(gaps), 'gap')}: {in_a_list(named, _MOST_WITH_GAPS)}"
        warn(f"{found}. {_GAP_EFFECTS[rules['missing']]}", block.argument, *block.place(*gaps[0][1:]))

    return tell


def rank_data(inputs: Inputs, rules: dict[str, Any]) -> CountryField:
    return _rank(inputs, inputs.grid(DATA), DATA.name, rules)


def rank_core(inputs: Inputs, core: CoreIndicators, rules: dict[str, Any]) -> CountryField:
    """A finding on a derived figure has no cell."""

    def unplaced(problem: FinstabError) -> FinstabError:
        return problem.at(ITEMS.name) if problem.argument == ITEMS.name else problem

    grid = core.to_rank()
    if len(grid[0]) < 2:
        raise Missing("found no indicator that two countries have; fill in more items", ITEMS.name)
    try:
        with gathering() as problems:
            return _rank(inputs, grid, ITEMS.name, rules)
    except FinstabError as failure:
        raise unplaced(failure) from None
    finally:
        for problem in problems:
            report(unplaced(problem))


def _rank(inputs: Inputs, grid: Grid, source: str, rules: dict[str, Any]) -> CountryField:
    table = read_indicator_list(inputs.grid(INDICATORS), COLUMNS)
    listed = match(read_country_block(grid, source, table), table, rules["unlisted"])
    if rules["unlisted"] == "error":
        _require_rows(listed)
    listed.require_complete()
    return rank_field(listed, rules, gaps_together(rules))


def _require_rows(listed: Listed) -> None:
    if lacking := [name for name, row in zip(listed.block.names, listed.rows, strict=True) if row is None]:
        raise Missing(
            f"found no row for {some(lacking, _MOST_UNLISTED)}. List each indicator with the way that it is better, "
            f'or set "{declared.UNLISTED.label}" to exclude',
            INDICATORS.name,
            len(listed.table.grid) + 1 if listed.table else 2,
            1,
        )


def find_home(typed: str, field: CountryField, names: CountryNames) -> int:
    """By its name on Data, or else by its display name."""
    shown = [firm_key(names(own)) for own in field.ranked.names]
    if (row := field.find(typed)) is not None:
        return row
    if firm_key(typed) in shown:
        return shown.index(firm_key(typed))
    raise BadValue(
        f"found {show(typed)}, expected a country of the data: {some(field.ranked.names, 5)}", HOME.name
    )
