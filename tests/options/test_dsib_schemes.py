"""DSIB_SCORE with a scheme, outside denominators and caps. The banks are invented unless marked."""

import csv

import numpy as np
import pytest
from support.options import close, columns, covers

from finstab_xl.udfs import DSIB_SCORE, FINSTAB_CHECK

LINKS = ["Intra-financial system assets", "Intra-financial system liabilities", "Securities outstanding"]
ABROAD = ["Cross-jurisdictional claims", "Cross-jurisdictional liabilities"]
SERVICES = ["Payments", "Assets under custody", "Underwriting", "Trading volume"]
NAMES = ["Total exposures", *LINKS, *SERVICES, "OTC derivatives", "Trading securities", "Level 3", *ABROAD]
BASEL = [["bank", *NAMES], ["A", 20, 3, 6, 9, 90, 60, 120, 0, 1, 2, 3, 4, 6], ["B", *[0] * 7, 60, *[0] * 5]]
TOTALS = [["indicator", "denominator"], *([name, 1000] for name in reversed(NAMES))]
OWN = [["bank", "loans", "cards", "size"], ["A", 9, 7, 1], ["B", 1, 3, 1]]
GROUPS = [["indicator", "category"], ["loans", "Retail"], ["cards", "retail"], ["size", "Size"]]


@covers("DSIB_SCORE", "scheme")
def test_basel(call):
    def score(scheme, **more):
        return call(BASEL, scheme=scheme, after={"denominators": TOTALS, **more})

    close(score("basel"), [(200 + 60 + 500 + 20 + 50) / 5, 20])
    assert not call.said
    close(score("basel", caps="substitutability=none"), [(330 + 700) / 5, 20])
    caps = [["Substitutability", "none"], ["size", 100]]
    close(score("basel_2013", caps=caps, denominators=1000), [(230 + 900) / 5, 0])


def test_the_parts_add_up_and_category_scores_are_before_the_cap():
    def row(output):
        return DSIB_SCORE(BASEL, None, f"scheme=basel; output={output}", TOTALS)[1][1:]

    close(row("categories"), [40, 12, 100, 4, 10, 166, 1])
    close(row("category_scores"), [200, 60, 700, 20, 50, 166, 1])
    close(sum(row("indicators")[:-2]), 166)


def test_eba():
    names = ["assets", "payments", "deposits", "loans", "otc", *ABROAD, *LINKS]
    own = np.array([50, 10, 20, 30, 0, 0, 30, 70, 80, 90])
    table = [["bank", *names], ["A", *own.tolist()], ["B", *(100 - own).tolist()]]
    close(DSIB_SCORE(table, None, "scheme=eba"), [4000, 6000])
    close(DSIB_SCORE(table, None, "scheme=eba; output=category_scores")[1][1:5], [5000, 2000, 1000, 8000])


def test_caps_on_categories_of_ones_own():
    close(DSIB_SCORE(OWN, [25, 25, 50], None, None, "retail=0.6", GROUPS), [0.55, 0.35])
    close(DSIB_SCORE(OWN, [25, 25, 50], None, [20, 20, 10]), [0.25, 0.1])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((BASEL, None, "scheme=basel"), "not G-SIB scores"),
        ((BASEL, None, "scheme=basel", 1), "A alone has 20"),
        ((BASEL, None, "scheme=basel", 1e6), "one unit, currency and date"),
        ((BASEL, None, "scheme=basel", TOTALS[:-1]), "found 12 denominators, expected 13"),
        ((BASEL, None, "scheme=basel", TOTALS, "size=0.05"), "expected basis points"),
        ((BASEL, None, "scheme=basel", TOTALS, "sise=300"), 'the nearest is "size"'),
        (([row[:8] + row[9:] for row in BASEL], None, "scheme=basel", 1000), "weights of 2013"),
        ((OWN, [25, 25, 50], None, None, "retail=0.6"), "categories need"),
        ((OWN, [25, 25, 50], None, None, "retail=500", GROUPS), "up to 1"),
        ((OWN, [25, 25, 50], None, None, None, GROUPS[:-1]), "no category for size"),
    ],
)
def test_mistakes_are_named(arguments, words):
    assert words in FINSTAB_CHECK("DSIB_SCORE", *arguments)


@pytest.mark.public_data
@pytest.mark.parametrize("scheme", ["basel", "basel_2013"])
def test_the_scores_of_the_office_of_financial_research(public_data, scheme):
    with (public_data / "gsib_ofr_2016_scores.csv").open(encoding="utf-8") as stream:
        table = list(csv.reader(stream))
    found = columns(DSIB_SCORE(table, None, f"scheme={scheme}; output=categories", 10_000))
    assert list(map(round, found["score"])) == [467, 410, 347, 254]
    uncapped = DSIB_SCORE(table, None, f"scheme={scheme}", 10_000, "substitutability=none")
    assert [round(score) for (score,) in uncapped[:2]] == [588, 452]
