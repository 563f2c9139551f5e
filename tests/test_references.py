"""Every work that the manual cites is in its list of references, and equations are numbered in order."""

import calendar
import re
import unicodedata
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
REFERENCES = ROOT / "docs" / "references.md"
PAGES = [ROOT / "README.md", *sorted(set((ROOT / "docs").rglob("*.md")) - {REFERENCES})]

NAME = r"(?:von |van den )?[A-Z][A-Za-z'-]+"
AUTHORS = rf"{NAME}(?:(?:, {NAME})* and (?:others|{NAME}))?"
YEAR = r"(?:19|20)\d\d"
YEARS = rf"{YEAR}(?:, {YEAR})*"
# "Merton (1974)", or "Merton, 1974" or "Merton 1974" at the end of a bracket or of a clause within one.
CITATION = re.compile(rf"({AUTHORS}) \(({YEARS})[),]|(?:\(|; )(?:{NAME} )?({AUTHORS}),? ({YEARS})(?=[);])")
# Dates, and the years of a firm's figures, look like citations.
NO_AUTHORS = {*calendar.month_name, "Mae", "Mac"}


def plain(text):
    """The text on one line, without accents or possessives."""
    letters = unicodedata.normalize("NFKD", " ".join(text.split())).encode("ascii", "ignore").decode()
    return re.sub(r"'s\b", "", letters)


def citations(text):
    for match in CITATION.finditer(plain(text)):
        authors, years = filter(None, match.groups())
        names = re.findall(NAME, authors)
        if not NO_AUTHORS.intersection(names):
            yield from ((names, year) for year in years.split(", "))


def unlisted(text):
    lines = REFERENCES.read_text(encoding="utf-8").splitlines()
    entries = [plain(line) for line in lines if line.startswith("- ")]
    return [
        (names, year)
        for names, year in citations(text)
        if not any(
            f"({year})" in entry and all(re.search(rf"\b{name}\b", entry) for name in names)
            for entry in entries
        )
    ]


@pytest.mark.parametrize(
    ("text", "missing"),
    [
        ("as Merton (1974) and Geršl and\nHeřmánek (2008) do (Basel Committee, 2018), in (March 2012)", []),
        ("Merton's (1975) model", [(["Merton"], "1975")]),
        ("(Merton and Engle, 1974)", [(["Merton", "Engle"], "1974")]),
        ("(Diebold and Yilmaz 2009, 2014)", [(["Diebold", "Yilmaz"], "2014")]),
        ("(Firth, 1993; Nobody and others, 2001)", [(["Nobody"], "2001")]),
    ],
)
def test_a_wrong_author_or_year_is_found(text, missing):
    assert unlisted(text) == missing


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_cited_works_are_listed(page):
    assert unlisted(page.read_text(encoding="utf-8")) == []


@pytest.mark.parametrize("page", sorted((ROOT / "docs" / "methods").glob("*.md")), ids=lambda page: page.name)
def test_equations_are_numbered_in_order(page):
    text = page.read_text(encoding="utf-8")
    blocks = re.findall(r"^```math\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    numbers = [re.findall(r"\\tag\{(.*?)\}", block) for block in blocks]
    assert numbers == [[str(number)] for number in range(1, len(blocks) + 1)]
    assert {int(number) for number in re.findall(r" \((\d\d?)\)", text)} <= set(range(1, len(blocks) + 1))
