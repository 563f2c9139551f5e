"""The appendices of Sere-Ejembi and others (2014), as a sheet would hold them."""

import csv
from pathlib import Path

import finstab_xl


def _cell(text):
    try:
        return float(text)
    except ValueError:
        return text or None


def grid(name):
    path = Path(finstab_xl.__file__).parent / "books" / "stability_index" / "data" / f"bssi_{name}.csv"
    with path.open(encoding="utf-8", newline="") as file:
        return [[_cell(text) for text in row] for row in csv.reader(file)]


def columns(name):
    return {heading: cells for heading, *cells in zip(*grid(name), strict=True)}
