"""`python -m benchmarks [NAME ...]` prints the table of docs/speed.md, and any goal missed on stderr."""

import importlib
import math
import operator
import sys

NAMES = (
    "fund",
    "distance_to_default",
    "garch",
    "credit_gap",
    "spillovers",
    "network",
    "stress",
    "formulas",
    "reading",
    "workbooks",
)
SIGNS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def main() -> None:
    print("| Measure | Figure |\n| --- | ---: |")
    for name in sys.argv[1:] or NAMES:
        for what, figure, goal in importlib.import_module(f"benchmarks.{name}").measure():
            shown = "" if math.isnan(figure) else f"{float(f'{figure:.3g}'):,g}"
            print(f"| {what} | {shown} |", flush=True)
            sign, _, bound = goal.partition(" ")
            if goal and not SIGNS[sign](figure, float(bound)):
                print(f"Missed the goal of {goal}: {what}", file=sys.stderr)


if __name__ == "__main__":
    main()
