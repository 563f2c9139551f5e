"""The options of the principal component and the break, against NumPy. The data is invented."""

import numpy as np
from scipy import stats
from support.options import close, columns, covers, each

_RANDOM = np.random.default_rng(6)
VALUES = _RANDOM.normal(0, 2, (12, 1)) * [1, -1, 0.7] + _RANDOM.normal([3, 8, 5], 1, (12, 3))
NAMES = ["growth", "unemployment", "credit"]
TABLE = [["year", *NAMES], *([2005 + row, *cells] for row, cells in enumerate(VALUES.tolist()))]
GAPPED = [*TABLE[:-1], [*TABLE[-1][:-1], None]]
# With quarters that are only numbered, nothing but the option says which way they run.
ACROSS = [
    ["series", *(f"t{row}" for row in range(12))],
    *([NAMES[i], *VALUES[:, i].tolist()] for i in range(3)),
]


def component(values, first=1):
    """The share explained, the loadings (the first with the sign of `first`) and the scores."""
    scaled = stats.zscore(values, ddof=1)
    _, sizes, axes = np.linalg.svd(scaled)
    loadings = axes[0] * np.sign(axes[0, 0]) * first
    return sizes[0] ** 2 / (sizes @ sizes), loadings, scaled @ loadings


def check_component(call, data=TABLE, used=VALUES, first=1, **options):
    rows = call(data, **options)
    for item, expected in zip(("explained", "loading", "score"), component(used, first), strict=True):
        close([row[2] for row in rows if row[0] == item], expected)


TestComponent = each(
    "MACRO_PCA",
    [
        ("anchor", {"anchor": "unemployment", "first": -1}),
        ("anchor_sign", {"anchor_sign": "negative", "first": -1}),
        ("gaps", {"gaps": "drop_periods", "data": GAPPED, "used": VALUES[:-1]}),
        ("series", {"series": "growth|credit", "used": VALUES[:, ::2]}),
        ("periods", {"periods": "across", "data": ACROSS}),
        ("from to", {"from_": 2007, "to": 2014, "used": VALUES[2:10]}),
    ],
    check_component,
)


@covers("MACRO_PCA", "output")
def test_parts_of_the_component(call):
    explained, loadings, scores = component(VALUES)
    close(call(TABLE, output="explained"), explained)
    close(columns(call(TABLE, output="loadings"))["loading"], loadings)
    close(columns(call(TABLE, output="scores"))["score"], scores)


@covers("MACRO_BREAK", "min_periods output")
def test_the_best_break_with_three_periods_on_each_side(call):
    scores = np.array([0.4, -9, 1.6, -0.5, -1.3, 2.4, -0.8, 1.1, 2.1])
    ordered = np.sort(scores)
    left, below = min((ordered[:n].var() * n + ordered[n:].var() * (9 - n), n) for n in range(3, 7))
    found = dict(call(scores[:, None], min_periods=3, output="summary"))
    close(found["threshold"], ordered[below - 1 : below + 1].mean())
    close(found["explained"], 1 - left / (9 * scores.var()))
    assert (found["periods_below"], found["periods_above"]) == (below, 9 - below)
