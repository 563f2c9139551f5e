# ruff: noqa: RUF012
"""The fake Excel's charts. Members and numbers are those of Microsoft's Excel VBA reference."""

from support.fake_excel_com import Collection, Com, Misuse, bag, refusal

BARS = {51: "column", 52: "stacked column", 57: "bar", 58: "stacked bar"}
SCATTERS = {74: "scatter with markers", 75: "scatter"}
TYPES = BARS | SCATTERS | {4: "line", 63: "stacked line", 1: "area", 76: "stacked area"}


def _format():
    fill = type("FillFormat", (Com,), {"plain": _paint(), "Solid": lambda self: None})()
    return bag("ChartFormat", Fill=fill, Line=bag("LineFormat", **_paint(), Weight=2.25, DashStyle=1))


def _paint():
    return {"Visible": True, "ForeColor": bag("ColorFormat", RGB=None)}


class Titled(Com):
    def title(self):
        if not self.held["HasTitle"]:
            raise refusal("This object has no title.")
        return self.held.setdefault(
            "title", bag("Title", Text="", Font=bag("Font", Size=14, Bold=False, Color=0))
        )


class TickLabels(Com):
    plain = {"NumberFormat": "General", "Orientation": -4105, "Font": None}
    english_only = ("NumberFormat",)

    def __init__(self, **state):
        super().__init__(**state)
        self.held["Font"] = bag("Font", Size=10, Color=0)


class DataLabels(TickLabels):
    plain = {"NumberFormat": "General", "Position": None, "Text": None, "Font": None}
    plain |= {"ShowSeriesName": False, "ShowValue": True}

    def store(self, member, value):
        kind = self.series.held["ChartType"]
        allowed = {
            51: (2, 3, 4),
            57: (2, 3, 4),
            52: (3, 4),
            58: (3, 4),
        }
        allowed |= dict.fromkeys((4, 74, 75), (0, 1, -4131, -4152))
        if member == "Position" and value not in allowed.get(kind, ()):
            raise Misuse(f"a {TYPES[kind]} has no label at {value}")
        super().store(member, value)


class Point(Com):
    plain = {"HasDataLabel": False, "Format": None}

    @property
    def DataLabel(self):
        if not self.held["HasDataLabel"]:
            raise refusal("This point has no label.")
        return self.held.setdefault("label", DataLabels(series=self.series))


class Axis(Titled):
    plain = {
        **dict.fromkeys(["MinimumScale", "MaximumScale", "TickLabelSpacing", "TickMarkSpacing"]),
        **dict.fromkeys(["HasTitle", "HasMajorGridlines", "ReversePlotOrder"], False),
        **dict.fromkeys(["TickLabels", "MajorGridlines", "Format", "MajorUnit", "MajorTickMark"]),
        **dict.fromkeys(["BaseUnit", "MajorUnitScale", "AxisBetweenCategories"]),
        "CategoryType": -4105,
        "Crosses": -4105,
        "ScaleType": -4132,
        "TickLabelPosition": 4,
    }
    AxisTitle = property(Titled.title)

    def store(self, member, value):
        scaled = self.numeric or self.held["CategoryType"] == 3
        if member in ("MinimumScale", "MaximumScale", "ScaleType") and not scaled:
            raise Misuse(f"an axis of categories has no {member}")
        if member in ("BaseUnit", "MajorUnitScale") and self.held["CategoryType"] != 3:
            raise Misuse(f"only an axis of dates has a {member}")
        if member in ("CategoryType", "TickLabelSpacing", "TickMarkSpacing") and self.numeric:
            raise Misuse(f"an axis of values has no {member}")
        super().store(member, value)


class Series(Com):
    plain = {
        **dict.fromkeys(["Name", "Values", "XValues", "ChartType", "AxisGroup", "Format", "Smooth"]),
        **dict.fromkeys(["MarkerStyle", "MarkerSize", "MarkerForegroundColor", "MarkerBackgroundColor"]),
        "InvertIfNegative": True,
        "HasDataLabels": False,
    }

    def DataLabels(self):
        if not self.held["HasDataLabels"]:
            raise refusal("This series has no labels.")
        return self.held.setdefault("labels", DataLabels(series=self))

    def Points(self, number):
        if not 1 <= number <= self.held["Values"].area.height:
            raise refusal("Parameter not valid")
        point = self.held.setdefault(f"point {number}", Point(series=self))
        point.held["Format"] = point.held["Format"] or _format()
        return point

    def store(self, member, value):
        if member.startswith(("Marker", "Smooth")) and self.held["ChartType"] in BARS:
            raise Misuse(f"bars have no {member}")
        if member == "ChartType" and value not in TYPES:
            raise Misuse(f"unexpected chart type {value}")
        super().store(member, value)

    def Delete(self):
        self.chart.series.remove(self)


class SeriesCollection(Collection):
    def NewSeries(self):
        return self.chart.new_series()


class Chart(Titled):
    plain = {"ChartType": 51, "HasTitle": False, "HasLegend": True, "PlotVisibleOnly": True, "Legend": None}
    plain |= {"ChartArea": None, "PlotArea": None}
    ChartTitle = property(Titled.title)

    def new_series(self):
        """It takes after the last one, whatever the chart's own type."""
        like = self.series[-1].held if self.series else {"ChartType": self.held["ChartType"], "AxisGroup": 1}
        series = Series(chart=self)
        series.held.update(ChartType=like["ChartType"], AxisGroup=like["AxisGroup"], Format=_format())
        self.series.append(series)
        return series

    def SeriesCollection(self, index=None):
        series = SeriesCollection(items=self.series, chart=self)
        return series if index is None else series(index)

    def ChartGroups(self, index):
        groups = sorted({(one.held["AxisGroup"], one.held["ChartType"]) for one in self.series})
        if index > len(groups) or groups[index - 1][1] not in BARS:
            raise Misuse("only a group of bars has an overlap and a gap")
        return self.groups.setdefault(index, bag("ChartGroup", Overlap=-27, GapWidth=219))

    def set_HasAxis(self, kind, group, shown):
        self.axis(kind, group)

    def Axes(self, kind, group):
        return self.axis(kind, group)

    def axis(self, kind, group):
        if not any(series.held["AxisGroup"] == group for series in self.series):
            raise Misuse("no series is on this axis")
        if (kind, group) not in self.axes:
            axis = Axis(numeric=kind == 2 or self.series[0].held["ChartType"] in SCATTERS)
            axis.held.update(TickLabels=TickLabels(), MajorGridlines=bag("Gridlines", Format=_format()))
            axis.held["Format"] = _format()
            self.axes[kind, group] = axis
        return self.axes[kind, group]


class ChartObject(Com):
    plain = {"Chart": None, "Name": "Chart 1"}

    def Delete(self):
        self.sheet.charts.remove(self)


class ChartObjects(Collection):
    def Add(self, left, top, width, height):
        chart = Chart(series=[], axes={}, groups={})
        chart.held["Legend"] = bag("Legend", Position=-4152)
        chart.held["ChartArea"] = bag("ChartArea", Format=_format(), Width=width, Height=height)
        inside = dict.fromkeys(["InsideLeft", "InsideTop", "InsideWidth", "InsideHeight"])
        chart.held["PlotArea"] = bag("PlotArea", **inside)
        chart.new_series()  # as when the selection lies in a table
        frame = ChartObject(sheet=self.sheet, box=(left, top, width, height), chart=chart)
        frame.held["Chart"] = chart
        self.items.append(frame)
        return frame
