"""Table 3G and Figure 1G: where recoveries came from, and the insured share of closed banks by size."""

from finstab_xl.layout import look
from finstab_xl.layout.chart import Axis, Chart, Series
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.templates import parts
from finstab_xl.templates.kit.book import Book
from finstab_xl.templates.target_fund.calibration.shared import (
    PERCENT,
    STUDY,
    WORKING,
    data_sheet,
    filled_column,
    gated,
    labels,
    start,
)
from finstab_xl.templates.target_fund.inputs import sound

_CLASSES = {"risk_assets": "Risk assets", "physical_assets": "Physical assets", "investments": "Investments"}
_GROUPS = 50


def sheets(book: Book) -> list[Sheet]:
    note = (
        "Net recoveries of closed banks, by asset class. Enter 0 for none. The example is Table 3G of "
        f"{STUDY}: real closures in Nigeria from 1994 to 2006, in NGN millions."
    )
    example = parts.example_table("dif_table3g_recoveries.csv")
    data = data_sheet(book, "closure_proceeds", "G Proceeds", note, example, (5000, 6), ["General"])
    sheet = start(
        book,
        "G Closures",
        "Table 3G and Figure 1G: what closed banks held",
        [44, 18, 18, 18],
        "Where the recoveries on G Proceeds came from, and how the insured share on G Deposits varies with size. "
        "If it does, a bank's own insured deposits are a better measure of exposure than an average share.",
        "proceeds_check",
        ["closure_proceeds", "closure_deposits"],
    )
    _composition(book, sheet)
    _by_size(sheet)
    sheet.print_area, sheet.landscape = sheet.area(0, 0, 31, 4), False
    return [data, sheet]


def _composition(book: Book, sheet: Sheet) -> None:
    names = [f"proceeds_{name}" for name in _CLASSES]
    sheet.formulas |= {f"proceeds_{name}": f"={filled_column('closure_proceeds', name)}" for name in _CLASSES}
    total, listed = f"({'+'.join(names)})", ",".join(names)
    wrong = f'"Error: each closure on G Proceeds needs {", ".join(_CLASSES)}, as amounts of 0 or more."'
    good = f"IFERROR(AND(COUNT({listed})=3*(closure_proceeds_rows-1),MIN({listed})>=0,SUM({listed})>0),FALSE)"
    sheet.put(4, 8, Expression(f'=IF({good},"OK",{wrong})'), WORKING, "proceeds_finding")
    book.check(
        "proceeds_check", "Recoveries by class", "proceeds_finding", needs=["closure_proceeds"], optional=True
    )
    sheet.header(5, 0, ["Table 3G: share of net recoveries", *_CLASSES.values()])
    labels(sheet, 6, 0, ["Mean over the closures", "Pooled", "The study's text, for Nigeria"])
    share = PERCENT.but(number_format="0.0%")
    for column, name in enumerate(names, 1):
        for row, formula in (
            (6, f'AVERAGE(IF({total}>0,{name}/{total},""))'),
            (7, f"SUM({name})/SUM({listed})"),
        ):
            sheet.array(sheet.area(row, column), gated("proceeds_check", formula), share)
    sheet.grid(8, 1, [[0.52, 0.46, None]], share.but(number_format="0%"))
    sheet.names["recovery_shares"] = sheet.area(6, 1, 2, 3)


def _by_size(sheet: Sheet) -> None:
    """Closures in order of size, in up to `_GROUPS` groups of about equal number."""
    usable = "ISNUMBER(closure_insured)*ISNUMBER(closure_total)*(closure_total>0)"
    sheet.formulas["closure_sizes"] = f'=IF({usable},closure_total,"")'
    count = sheet.array(
        sheet.area(5, 8), f"=IF({sound('deposits_check')},COUNT(closure_sizes),0)", WORKING
    ).a1
    header = sheet.grid(6, 8, [["Largest", "Size rank", "Insured share"]], WORKING)
    sheet.put(7, 8, 0, WORKING)
    for group in range(1, _GROUPS + 1):
        row, rank = 7 + group, f"ROUND({group}*MAX({count}/{_GROUPS},1),0)"
        edge = sheet.array(
            sheet.area(row, 8), f'=IF({rank}>{count},"",SMALL(closure_sizes,{rank}))', WORKING
        ).a1
        sheet.put(row, 9, Expression(f'=IF({edge}="","",{rank}/{count})'), WORKING.but(number_format="0%"))
        inside = f"ISNUMBER(closure_sizes)*(closure_total>I{row})*(closure_total<={edge})"
        share = f"SUM(IF({inside},closure_insured))/SUM(IF({inside},closure_total))"
        sheet.array(sheet.area(row, 10), f'=IF({edge}="",NA(),IFERROR({share},NA()))', WORKING)
    points = sheet.names["chart_insured_share"] = sheet.area(8, 9, _GROUPS, 2)
    sheet.charts.append(
        Chart(
            "Figure 1G: insured deposits at closure",
            "column",
            sheet.area(10, 0, 19, 4),
            points.columns(0),
            (Series(header.cell(0, 2), points.columns(1), look.BLUE),),
            Axis("Closed banks by total deposits, smallest first", "0%", label_every=5),
            Axis("Insured over total deposits", "0%", 0),
            legend=False,
        )
    )
    note = (
        f"A bar is one bank. Banks of equal size share a bar, as do neighbours when there are over {_GROUPS}."
    )
    sheet.paragraph(29, 0, 4, note, look.NOTE)
