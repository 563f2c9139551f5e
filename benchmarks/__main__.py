"""`python -m benchmarks [NAME ...]` prints the table of docs/speed.md."""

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
    "formulas",
    "reading",
    "workbooks",
)
SIGNS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def main() -> None:
    print("| Measure | Figure | Goal |\n| --- | ---: | --- |")
    for name in sys.argv[1:] or NAMES:
        for what, figure, goal in importlib.import_module(f"benchmarks.{name}").measure():
            if goal:
                sign, bound = goal.split()
                goal += "" if SIGNS[sign](figure, float(bound)) else ", **missed**"
            shown = "" if math.isnan(figure) else f"{float(f'{figure:.3g}'):,g}"
            print(f"| {what} | {shown} | {goal} |", flush=True)


if __name__ == "__main__":
    main()
