"""The example: the paper's figures for 2005, with invented earlier figures and balance sheets."""

import datetime as dt
from functools import cache

from finstab_xl.books.country_comparison import inputs as declared
from finstab_xl.books.country_comparison.paper import COMPARISON_DATA, PAPER, published_table_3
from finstab_xl.books.kit.declare import Example
from finstab_xl.books.kit.example_data import data_table
from finstab_xl.books.kit.identity import DATA_DATE, INSTITUTION
from finstab_xl.cells.values import Grid

_NAMES = {"CZ": "Czech Republic", "HU": "Hungary", "PL": "Poland", "SK": "Slovakia", "SI": "Slovenia"}


@cache
def comparison_example() -> Example:
    settings = {
        INSTITUTION: "Example institution",
        DATA_DATE: dt.date(2005, 12, 31),
        declared.HOME: "CZ",
        declared.EARLIER_LABEL: "the invented earlier figures",
        declared.SHOW_PUBLISHED: True,
        declared.SHOW_ENCOURAGED: True,
    }
    cells: dict[str, Grid] = {setting.name: [[value]] for setting, value in settings.items()}
    cells |= {
        declared.DATA.name: published_table_3()[0],
        declared.INDICATORS.name: declared.INDICATORS_PART.empty_table,
        declared.NAMES.name: [["Country", "Display name"], *map(list, _NAMES.items())],
        declared.EARLIER.name: data_table(COMPARISON_DATA / "countries_earlier_invented.csv"),
        declared.ITEMS.name: data_table(COMPARISON_DATA / "countries_items_invented.csv"),
    }
    sources = {
        declared.DATA.name: f"Table 3 of {PAPER}, for 2005 in per cent,",
        declared.INDICATORS.name: "the paper's signs",
        declared.NAMES.name: "the paper's five countries",
    }
    return Example((cells,), sources=sources)
