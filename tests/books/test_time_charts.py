"""Charts over time, and networks. All data are invented."""

import datetime as dt
import math
from itertools import pairwise

import pytest
from support.fake_excel import Workbook
from support.fake_excel_com import in_every_excel
from support.fund_book import SIMPLE, Ran

from finstab_xl.books.kit.figures import Trace, line_trace, stacked_bars
from finstab_xl.books.kit.network_chart import NetworkMember, network
from finstab_xl.books.kit.page import Page
from finstab_xl.books.kit.time_charts import fan, time_lines
from finstab_xl.layout import look

DATES = [dt.date(year, 12, 31) for year in (2005, 2006, 2007, 2008)]
CRISIS = dt.date(2007, 7, 1), dt.date(2012, 1, 1)


def serial(*date):
    return (dt.date(*date) - dt.date(1899, 12, 30)).days


def lines(*values, **more):
    traces = [line_trace(f"Line {at}", own, look.NAVY) for at, own in enumerate(values)]
    return time_lines("Title", "Unit", DATES, traces, "0.0", **more)


def test_a_point_sits_at_its_date_and_a_label_at_the_start_of_its_year():
    figure = lines([1, 2, 3, 4], most_labels=5)
    assert figure.categories == [serial(year, 12, 31) for year in (2005, 2006, 2007, 2008)]
    assert (figure.looks["x"].minimum, figure.looks["x"].step) == (serial(2005, 1, 1), 12)


def test_quarters_from_a_years_last_day_add_no_empty_year():
    dates = [dt.date(2002, 12, 31), dt.date(2003, 3, 31), dt.date(2010, 12, 31)]
    figure = time_lines("", "", dates, [line_trace("", [1, 2, 3], look.NAVY)], "0")
    assert figure.looks["x"].minimum == figure.categories[0] == serial(2003, 1, 1)


def test_a_shading_has_upright_edges_and_bends_no_line():
    figure = lines([-1, 0, 365, 4], shaded=[CRISIS])
    above, below, line = (dict(zip(figure.categories, own.values, strict=True)) for own in figure.traces)
    eve, start, scale = serial(2007, 6, 30), serial(2007, 7, 1), figure.looks["y"]
    assert (above[eve], above[start], below[start]) == (0, scale.maximum, scale.minimum)
    assert (line[eve], line[start]) == pytest.approx((181, 182))
    assert max(figure.categories) == serial(2008, 12, 31)


def test_a_gap_stays_one_and_a_line_without_figures_is_not_drawn():
    figure = lines([1, 2, math.nan, 4], [None] * 4, shaded=[CRISIS])
    assert [own.values for own in figure.traces[1:]] == [[1, 2, None, None, None, 4]]


def test_a_probability_ends_at_one_and_names_keep_apart():
    figure = lines(*[[0.1, 0.5, 0.9, 0.99]] * 3, at_most=1)
    assert figure.looks["y"].maximum == 1
    levels = [own.values[-1] for own in figure.traces[3:]]
    assert max(levels) <= 1 and [high - low for low, high in pairwise(levels)] == pytest.approx([0.1, 0.1])


def test_a_fans_bands_stack_to_its_edges():
    edges = [[-5, -4, -3, -2], [-1, 0, 0, 1], [2, 2, 3, 3]]
    figure = fan("", "", DATES, edges, [line_trace("Median", edges[1], look.NAVY)], "0")
    assert [sum(own) for own in zip(*(own.values for own in figure.traces[:3]), strict=True)] == edges[2]


def test_the_scale_of_stacked_bars_holds_each_side():
    parts = [Trace("", values, look.BLUE) for values in ([3, -3], [3, -1], [-2, None])]
    scale = stacked_bars("", "", ["a", "b"], parts, None, "0").looks["y"]
    assert scale.minimum <= -4 and scale.maximum >= 6


def ring():
    nodes = [NetworkMember(name, size) for name, size in zip("ABCD", (9, 1, 1, 1), strict=True)]
    return network("Title", "Unit", nodes, [(0, 2, 10), (1, 3, 9), (0, 1, 1)])


def test_each_link_is_a_line_of_its_own_between_its_two_members():
    figure = ring()
    light, heavy, *dots = figure.traces
    places = {own.name: (figure.categories[at], own.values[at]) for at, own in enumerate(dots)}

    def joined(links):
        points = list(zip(figure.categories, links.values, strict=True))
        pairs = (pair for pair in pairwise(points) if None not in (pair[0][1], pair[1][1]))
        return [
            "".join(min(places, key=lambda name: math.dist(places[name], end)) for end in pair)
            for pair in pairs
        ]

    assert (joined(heavy), joined(light)) == (["AC", "BD"], ["AB"])


@in_every_excel
def test_the_stand_in_for_excel_takes_them():
    from finstab_xl.hosts.excel.workbook import ExcelWorkbook

    page, excel = Page(Ran(**SIMPLE).context, "tail", "Title"), Workbook("Mine")
    page.charts(lines([1, 2, 3, 4], [4, 3, 2, 1], shaded=[CRISIS]), ring())
    ExcelWorkbook(excel.xlwings()).publish([page.finish()])
    timed, linked = excel.state()["sheets"][page.sheet.name]["charts"]
    assert [own["ChartType"] for own in timed["series"]] == [1, 4, 4, 4, 4]
    name = timed["series"][-1]
    assert (
        name["Format"]["Line"]["Visible"] is False
        and name["labels"]["Position"] == -4152
        and name["labels"]["ShowSeriesName"]
    )
    assert [own["Format"]["Line"]["Visible"] for own in linked["series"]] == [True] * 2 + [False] * 4
