"""Draw a job's sheets into an open workbook, all or nothing."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

from finstab_xl.cells.values import Cell, Grid
from finstab_xl.errors import BadValue
from finstab_xl.hosts.calc import cells
from finstab_xl.hosts.calc.charts import add_chart, chart_shapes, color
from finstab_xl.hosts.calc.model import CalcModel
from finstab_xl.hosts.calc.notation import to_api
from finstab_xl.jobs.keeping import Plan, Redraw, is_spent, name_meanings
from finstab_xl.jobs.workbook import SUMMARY, Change, Insertions
from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import DEFAULT_WIDTH, ROW_HEIGHT, Sheet, StyledRange, equal_runs

# Lengths are in hundredths of a millimetre.
_POINT, _PIXEL = 2540 / 72, 2540 / 96
_A4 = 21000, 29700
_ALL_BUT_DRAWINGS, _COMMENTS = 0x37F, 8  # com.sun.star.sheet.CellFlags
_ALIGN = {None: 0, "left": 1, "center": 2, "right": 3}
_MIDDLE, _INDENT = 2, 300
_SIDES = {"above": "TopBorder2", "below": "BottomBorder2"}


def publish(book: CalcModel, sheets: Sequence[Sheet], plan: Plan) -> None:
    sheets = plan.to_draw(sheets)
    copies = {name: redraw.copy for name, redraw in plan.redraws.items() if redraw.copy}
    _refuse_if_locked(book, [*(sheet.name for sheet in sheets), *copies.values()])
    model, present = book.model, book.sheet_names()
    with book.link.change(model, "FinStab results"):
        for name, copy in copies.items():
            model.getSheets().copyByName(name, copy, model.getSheets().getCount())
        for sheet in sheets:
            _prepare(book, sheet, plan.redraws.get(sheet.name))
        _define_names(book, sheets)
        painter = _Painter(book)
        for sheet in sheets:
            painter.draw(sheet)
        _charts(book, sheets, plan)
    view = model.getCurrentController()
    for sheet in (own for own in reversed(sheets) if not own.hidden):
        view.setActiveSheet(book.page(sheet.name))
        view.splitAtPosition(0, 0)
        view.setFirstVisibleRow(0)
        view.setFirstVisibleColumn(0)
        if any(sheet.freeze):  # at 0, 0 it would freeze at the selected cell
            view.freezeAtPosition(sheet.freeze[1], sheet.freeze[0])
        if sheet.name not in present:  # the view's ShowGrid would change every sheet
            menu = book.link.root.service("frame.DispatchHelper")
            menu.executeDispatch(view.getFrame(), ".uno:ToggleSheetGrid", "", 0, [])
    if SUMMARY in present and book.page(SUMMARY).IsVisible:
        view.setActiveSheet(book.page(SUMMARY))


def fill(
    book: CalcModel,
    changes: Sequence[Change],
    insertions: Insertions,
    uncomment: Sequence[Area],
    names: Mapping[str, Area],
) -> None:
    areas = [area for cleared, blocks in changes for area in (cleared, *(block.area for block in blocks))]
    sheets = list({area.sheet for area in areas})
    _refuse_if_locked(book, sheets)
    with book.link.change(book.model, "FinStab import"):
        for area in insertions.rows:
            book.page(area.sheet).getRows().insertByIndex(area.row, area.height)
        for area in insertions.columns:
            book.page(area.sheet).getColumns().insertByIndex(area.column, area.width)
        for area in uncomment:
            book.span(area).clearContents(_COMMENTS)
        painter = _Painter(book)
        comments = [cell for sheet in sheets for cell in book.comments(sheet)]
        for cleared, blocks in changes:
            for area in (cleared, *(block.area for block in blocks if not cleared.holds(block.area))):
                painter.clear(area, comments)
            for block in blocks:
                painter.overwrite(block, comments)
        if names:
            book.link.root.define_names(
                book.model, [(name, to_api(own.ref)) for name, own in names.items()], []
            )


def _refuse_if_locked(book: CalcModel, sheets: Sequence[str]) -> None:
    if book.model.isReadonly():
        raise BadValue(f"{book.name} is read-only. Choose Edit > Edit Mode, or save a copy, and run again.")
    if not book.link.root.setting("Office.Common/Undo", "Steps"):
        raise BadValue("Undo is switched off in LibreOffice, and FinStab needs it to take back a failed run.")
    present = book.model.getSheets()
    for sheet in sheets:
        if not present.hasByName(sheet):
            if book.model.isProtected():
                raise BadValue("The workbook's structure is protected. Unprotect it, and run again.")
        elif book.page(sheet).isProtected():
            raise BadValue(f"The sheet {sheet} is protected. Unprotect it, and run again.")


def _prepare(book: CalcModel, sheet: Sheet, redraw: Redraw | None) -> None:
    name = sheet.name
    if redraw is None:
        tabs = book.sheet_names()
        place = tabs.index(sheet.after) + 1 if sheet.after in tabs else len(tabs)
        book.model.getSheets().insertNewByName(name, place)
        return
    cursor = book.page(name).createCursorByRange(book.span(redraw.area))
    cursor.collapseToMergedArea()
    cursor.merge(False)
    cursor.getColumns().set(IsVisible=True)
    cursor.getRows().set(IsVisible=True)
    book.link.root.clear(book.model, book.span(redraw.area), _ALL_BUT_DRAWINGS)
    cursor.getRows().set(OptimalHeight=True)


def _define_names(book: CalcModel, sheets: Sequence[Sheet]) -> None:
    wanted = {name: to_api(formula[1:]) for name, formula in name_meanings(sheets).items()}
    spent = [name for name in book.model.NamedRanges.getElementNames() if is_spent(name, wanted)]
    book.link.root.define_names(book.model, list(wanted.items()), spent)


def _charts(book: CalcModel, sheets: Sequence[Sheet], plan: Plan) -> None:
    """Undo does not restore a chart faithfully, so the old ones go only when every new one stands."""
    old = []
    for name, redraw in plan.redraws.items():
        page = book.page(name)
        shapes = chart_shapes(page)
        old += [(page.getCharts(), shapes[index].PersistName) for index in redraw.charts]
    for sheet in sheets:
        for chart in sheet.charts:
            add_chart(book, chart)
    for charts, name in old:
        charts.removeByName(name)


def _box(area: Area) -> tuple[int, int, int, int]:
    return area.column, area.row, area.last_column, area.last_row


class _Painter:
    def __init__(self, book: CalcModel) -> None:
        self._book = book
        self._day_zero = book.day_zero()
        self._rule = book.link.struct("table.BorderLine2", Color=color(look.RULE), LineWidth=26)
        self._line = book.link.struct("table.BorderLine2", Color=color(look.PALE), LineWidth=26)
        self._no_theme = book.model.getSheets().getByIndex(0).getPropertyDefault("CellBackgroundComplexColor")
        self._properties = cache(self._describe)

    def draw(self, sheet: Sheet) -> None:
        page = self._book.page(sheet.name)
        root = self._book.link.root
        # Heights come first, or the office would fit the rows again after each change.
        under_charts = (row for own in sheet.charts for row in range(own.place.row, own.place.last_row + 1))
        heights = equal_runs(dict.fromkeys(under_charts, ROW_HEIGHT + 0.75) | sheet.heights)
        root.set_heights(
            page, [(first, first + count - 1, round(size * _POINT)) for first, count, size in heights]
        )
        self._write(page, sheet)
        styled = defaultdict(list)
        for area, style in sheet.styles:
            styled[style].append(_box(area))
        for style, boxes in styled.items():
            root.paint(self._book.model, page, boxes, list(self._properties(style).items()))
        root.merge(page, [_box(block.area) for block in sheet.blocks if block.merged])
        for area, rule in sheet.validations:
            self._validate(cells.span(page, area), rule)
        for first, count, width in equal_runs(sheet.column_widths):
            columns = cells.span(page, sheet.area(0, first, 1, count)).getColumns()
            pixels = (width or DEFAULT_WIDTH) * 7 + 5  # Excel's rule, for Calibri
            columns.set(Width=round(pixels * _PIXEL), IsVisible=bool(width))
        page.set(PageStyle=self._page_style(sheet))
        page.set(IsVisible=not sheet.hidden, TabColor=color(look.TABS[sheet.role]))
        if sheet.print_area:
            page.setPrintAreas([cells.span(page, sheet.print_area).getRangeAddress()])
        if sheet.print_titles:
            titles = cells.span(page, sheet.print_titles).getRangeAddress()
            page.setTitleRows(titles)
            page.setTitleColumns(titles)

    def _write(self, page: Any, sheet: Sheet) -> None:
        if sheet.blocks:
            cells.write(cells.span(page, sheet.extent), sheet.cells(), self._day_zero)
        for block in sheet.blocks:
            if block.array:
                cells.span(page, block.area).setArrayFormula(to_api(block.values[0][0].text))

    def _validate(self, target: Any, rule: Mapping[str, Any]) -> None:
        enum, check = self._book.link.root.enum, target.Validation
        if rule["validate"] == "list":
            check.set(Type=enum("sheet.ValidationType", "LIST"), ShowList=1)
            check.setOperator(enum("sheet.ConditionOperator", "EQUAL"))
            check.setFormula1(";".join(f'"{word}"' for word in rule["source"]))
        else:
            check.set(
                Type=enum("sheet.ValidationType", "WHOLE" if rule["validate"] == "integer" else "DECIMAL")
            )
            check.setOperator(enum("sheet.ConditionOperator", "BETWEEN"))
            check.setFormula1(repr(rule["minimum"]))
            check.setFormula2(repr(rule["maximum"]))
        check.set(ShowErrorMessage=True, ErrorMessage=rule.get("error_message", ""))
        target.set(Validation=check)

    def clear(self, area: Area, comments: Sequence[Area]) -> None:
        book = self._book
        for part in area.without(comments):
            book.link.root.clear(book.model, book.span(part), cells.CONTENT)
        for cell in filter(area.holds, comments):
            self._enter(cell, None)

    def overwrite(self, block: StyledRange, comments: Sequence[Area]) -> None:
        """Write into cells that may have another format, or comments."""
        area, span = block.area, self._book.span

        def values(part: Area) -> Grid:
            row, column = part.row - area.row, part.column - area.column
            return [line[column : column + part.width] for line in block.values[row : row + part.height]]

        span(area).set(**{"NumberFormat": 0} | self._properties(block.style))
        for part in area.without(comments):
            cells.write(span(part), values(part), self._day_zero)
        for cell in filter(area.holds, comments):
            self._enter(cell, values(cell)[0][0])

    def _enter(self, cell: Area, value: Cell) -> None:
        """For a cell with a comment, which writing a range would delete."""
        book = self._book
        book.link.root.enter(book.model, book.span(cell), *cells.entry(value, self._day_zero))

    def _describe(self, style: look.Style) -> dict[str, Any]:
        sides = ("TopBorder2", "BottomBorder2", "LeftBorder2", "RightBorder2") if style.ruled else ()
        # A General format, if set, would turn TRUE and FALSE into 1 and 0.
        general = style.number_format == "General"
        return {
            "CharFontName": look.FONT,
            "CharHeight": float(style.size),
            "CharComplexColor": self._no_theme,  # or a saved xlsx keeps the theme's colour instead of ours
            "CharColor": color(style.color),
            "CharWeight": 150.0 if style.bold else 100.0,
            "CharPosture": self._book.link.root.enum("awt.FontSlant", "ITALIC" if style.italic else "NONE"),
            "CellBackColor": color(style.fill) if style.fill else -1,
            "HoriJustify": _ALIGN[style.align],
            "VertJustify": _MIDDLE,
            "IsTextWrapped": style.wrap,
            **({} if general else {"NumberFormat": self._book.format_key(style.number_format)}),
            **dict.fromkeys(sides, self._rule),
            **({_SIDES[style.line]: self._line} if style.line else {}),
            **({"ParaIndent": _INDENT} if style.indented else {}),
        }

    def _footer(self, style: Any) -> None:
        footer, model = style.RightPageFooterContent, self._book.model
        footer.getCenterText().setString("")
        left, right = footer.getLeftText(), footer.getRightText()
        for text, words, field in (
            (left, "", "SheetName"),
            (right, "Page ", "PageNumber"),
            (right, " of ", "PageCount"),
        ):
            cursor = text.createTextCursor()
            cursor.gotoEnd(False)
            text.insertString(cursor, words, False)
            cursor.gotoEnd(False)
            text.insertTextContent(
                cursor, model.createInstance(f"com.sun.star.text.TextField.{field}"), False
            )
        style.set(RightPageFooterContent=footer)

    def _page_style(self, sheet: Sheet) -> str:
        landscape = sheet.landscape
        name = "FinStab landscape" if landscape else "FinStab portrait"
        name += ", one page" if sheet.one_page else ""
        model = self._book.model
        styles = model.getStyleFamilies().getByName("PageStyles")
        if not styles.hasByName(name):
            styles.insertByName(name, model.createInstance("com.sun.star.style.PageStyle"))
            width, height = _A4[::-1] if landscape else _A4
            margins = dict.fromkeys(("LeftMargin", "RightMargin", "TopMargin", "BottomMargin"), 1270)
            styles.getByName(name).set(
                IsLandscape=landscape,
                Width=width,
                Height=height,
                HeaderIsOn=False,
                FooterIsOn=True,
                FirstPageNumber=0,  # which carries on from the page before
                ScaleToPagesX=1,
                ScaleToPagesY=int(sheet.one_page),
                **margins,
            )
            self._footer(styles.getByName(name))
        return name
