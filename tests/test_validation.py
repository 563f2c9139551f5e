"""The validation page has a row for every formula, and each bound on it is one that its test asserts.

The bounds are read from the source of the named test and of the functions in its file that it uses.
"""

import ast
import inspect
import re
from functools import cache
from pathlib import Path

import pytest
from support.options import close
from support.stability import assert_close

from finstab_xl.udfs._catalogue import FORMULAS

DOCS = Path(__file__).parents[1] / "docs"
HELD = (DOCS / "validation.md").read_text(encoding="utf-8").partition("## Measured once")[0]
ROWS = [line.strip("| ").split(" | ") for line in re.findall(r"^\| (?:`|.*\]\().*", HELD, re.MULTILINE)]
TESTED = [row for row in ROWS if row[1] != "None"]
KINDS = {"Program", "Published", "Calculation", "Consistency", "None"}
EXACT = ("exact", 0)
KEYWORDS = {"rel": "relative", "rtol": "relative", "abs": "absolute", "atol": "absolute"}


@cache
def definitions(source):
    found = {}
    for node in ast.parse(source).body:
        if isinstance(node, ast.FunctionDef):
            found[node.name] = node
        elif isinstance(node, ast.Assign) and ast.unparse(node.targets[0]).startswith("Test"):
            found[node.targets[0].id] = node
    return found


def nodes(source, name, seen):
    seen.add(name)
    for node in ast.walk(definitions(source)[name]):
        yield node
        if isinstance(node, ast.Name) and node.id in definitions(source).keys() - seen:
            yield from nodes(source, node.id, seen)


def figures(kind, node):
    """The bounds in a tolerance. A whole number times or over something counts standard errors."""
    if isinstance(node, ast.IfExp):
        return figures(kind, node.body) | figures(kind, node.orelse)
    if isinstance(node, ast.BinOp):
        factor = ast.literal_eval(node.left)
        return {("standard errors" if isinstance(factor, int) else kind, factor)}
    return {(kind, value)} if (value := ast.literal_eval(node)) else set()


def tolerances(call):
    name = ast.unparse(call.func).rpartition(".")[2]
    given = {KEYWORDS[word.arg]: word.value for word in call.keywords if word.arg in KEYWORDS}
    if name == "approx":
        given = given or {"relative": ast.Constant(1e-6)}
    elif name == "assert_allclose":
        given.setdefault("relative", ast.Constant(1e-7))
    elif name == "assert_close":
        default = ast.Constant(inspect.signature(assert_close).parameters["atol"].default)
        given.setdefault("absolute", [*call.args[2:], default][0])
    elif name == "close":
        default = ast.Constant(inspect.signature(close).parameters["rel"].default)
        given.setdefault("relative", [*call.args[2:], default][0])
    else:
        return {EXACT} if name == "assert_array_equal" else set()
    return set().union(*(figures(kind, value) for kind, value in given.items()))


def comparisons(assertion):
    for node in ast.walk(assertion):
        if isinstance(node, ast.Compare):
            sign, last = node.ops[-1], node.comparators[-1]
            equal = isinstance(sign, ast.Eq) or (isinstance(sign, ast.In) and isinstance(last, ast.Tuple))
            if equal and "approx" not in ast.unparse(node):
                yield EXACT
            elif isinstance(sign, ast.Lt | ast.LtE) and isinstance(last, ast.Constant) and 0 < last.value < 1:
                yield "or less", last.value


def asserted(source, name):
    found = set()
    for node in nodes(source, name, set()):
        if isinstance(node, ast.Call):
            found |= tolerances(node)
        elif isinstance(node, ast.Assert):
            found.update(comparisons(node))
        elif isinstance(node, ast.Assign) and re.match(r"error = \d+ \* ", ast.unparse(node)):
            found |= figures("standard errors", node.value)
    return found


def stated(text):
    pattern = r"(\d[\d.]*(?:e-\d+)?)(%?) (relative|absolute|standard errors|or less)"
    found = {(kind, float(number + "e-2" * len(sign))) for number, sign, kind in re.findall(pattern, text)}
    return found | ({EXACT} if re.search(r"\b[Ee]xact\b", text) else set())


def disagreements(page, test):
    """Bounds that the test does not assert, and bounds of the test that are wider than any on the page."""
    widest = {(kind, max(size for own, size in test if own == kind)) for kind, _ in test}
    return (page - test) | (widest - page - {EXACT})


def test_every_formula_has_a_row():
    assert {name for row in ROWS for name in re.findall(r"`(\w+)`", row[0])} == set(FORMULAS)
    assert {row[1] for row in ROWS} <= KINDS


def test_the_list_of_formulas_with_no_outside_answer_is_whole():
    outside = {name for row in ROWS if row[1] in ("Program", "Published") for name in row[0].split(", ")}
    section = HELD.partition("## Formulas with no outside answer")[2].partition("\n## ")[0]
    assert set(re.findall(r"`\w+`", section)) == {f"`{name}`" for name in FORMULAS} - outside


@pytest.mark.parametrize("test", sorted({row[4] for row in TESTED}), ids=lambda link: link.split("]")[0][1:])
def test_the_bound_on_the_page_is_the_bound_of_the_test(test):
    name, path = re.fullmatch(r"\[(\w+)\]\((.+)\)", test).groups()
    bounds = [stated(row[3]) for row in TESTED if row[4] == test]
    assert all(bounds)
    source = (DOCS / path).read_text(encoding="utf-8")
    assert disagreements(set().union(*bounds), asserted(source, name)) == set()


@pytest.mark.parametrize(
    ("body", "agrees"),
    [
        ("assert a == approx(b, rel=0.005)", True),
        ("close(a, b, 0.005); close(c, d)", True),
        ("assert a == approx(b, rel=0.05)", False),
        ("assert a == approx(b, rel=0.001)", False),
        ("assert a == approx(b, abs=0.005)", False),
        ("assert a == approx(b, rel=0.005, abs=1.0)", False),
        ("close(a, b, 0.005); close(c, d, 0.05)", False),
        ("pass", False),
    ],
)
def test_a_changed_tolerance_is_noticed(body, agrees):
    test = asserted(f"def test_it(): helper()\ndef helper(): {body}", "test_it")
    assert (not disagreements(stated("0.5% relative"), test)) == agrees
