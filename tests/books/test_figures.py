"""The scales of the kit's charts."""

import math

import pytest

from finstab_xl.books.kit.figures import Trace, grouped_bars, labelled_bars, waterfall


@pytest.mark.parametrize(
    ("draw", "ends"),
    [
        (lambda value: labelled_bars("", "", ["a"], [value], "0"), (0, 3.58142)),
        (lambda value: grouped_bars("", "", ["a"], [Trace("", [-value], None)], "0"), (-3.58142, 0)),
        (lambda value: waterfall("", "", ["a", "b", "c"], 3, [value - 3], value, 2), (2.5, 3.24425)),
    ],
)
def test_a_scale_does_not_follow_the_last_digit_of_a_figure(draw, ends):
    for value in (math.pi, math.nextafter(math.pi, 4)):
        scale = draw(value).looks["y"]
        assert (scale.minimum, scale.maximum) == ends


def test_a_waterfall_of_large_steps_starts_at_0():
    figure = waterfall("", "Unit", ["a", "b", "c"], 651, [292], 943, 0)
    assert (figure.looks["y"].minimum, figure.unit) == (0, "Unit")
