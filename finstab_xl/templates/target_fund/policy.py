"""The inputs of the optional parts behind the button: uncertainty, the scorecard, and coverage limits."""

from finstab_xl.cells.values import Grid
from finstab_xl.jobs.fund.results import RECOVERY_LABELS
from finstab_xl.layout import look
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.measures.fund.coverage import COVERAGE_OPTIONS
from finstab_xl.measures.fund.premiums import PREMIUM_OPTIONS
from finstab_xl.templates import parts
from finstab_xl.templates.guards import blank_as_text, unless_empty
from finstab_xl.templates.kit.book import Book
from finstab_xl.templates.kit.checks import colour_findings
from finstab_xl.templates.kit.settings import WIDTHS, Setting, between, one_of, settings
from finstab_xl.templates.target_fund.calibration.shared import (
    WORKING,
    data_sheet,
    gated,
    start,
    wide_settings,
)

PREMIUM_ARGUMENTS = "banks_cells,scorecard_cells,base_cell,score_options"
_SHARE = between(0, 1)
_CANDIDATES = 8
# Invented.
_LIMITS: Grid = [[200_000], [500_000], [1_000_000], [2_000_000], [5_000_000]]


def uncertainty_sheet() -> Sheet:
    sheet = Sheet(
        "Uncertainty", role="optional", purpose="How far PD, correlation and recoveries could be off"
    )
    sheet.title("Uncertainty", (32, 28, 14, 66))
    sheet.subtitle(
        4,
        "Give the lowest and highest believable value of each figure, around the one in use on Inputs. Run Monte Carlo "
        "then puts the target's range on Summary, and explains it on Range.",
    )
    fit, closures = "Blank: from Failure fit.", "Blank: 1.96 standard errors of the closures on"
    figures = {
        "pd": ("PD", f"Over the horizon. {fit}"),
        "rho": ("Asset correlation", fit),
        "lgd": ("Loss given failure", "For banks with an lgd, their own or assumed. Blank: certain."),
        "recovery_risk": (None, f"{closures} G Risk assets."),
        "recovery_physical": (None, "Blank: certain."),
        "recovery_investments": (None, f"{closures} G Investments."),
    }
    items = [
        Setting(
            f"{text or RECOVERY_LABELS[name]}, {end}",
            None,
            note,
            look.PERCENT,
            _SHARE,
            option=f"{name}_{end}",
        )
        for name, (text, note) in figures.items()
        for end in ("low", "high")
    ]
    settings(sheet, 3, "Range", items, "ranges")
    return sheet


def scorecard_sheets(book: Book) -> list[Sheet]:
    note = (
        "The bands of a risk-based premium. An indicator is the heading of a column that you add on Banks. Give each "
        "band from and to (one may be blank), or a finding under equals. Then give its add_on, or for risk weights "
        "its score from 0 (safest) to 100; score_to and weight are optional."
    )
    example = parts.example_table("dif_scorecard_invented.csv")
    card = data_sheet(book, "scorecard", "Scorecard", note, example, (500, 8), ["General"])
    sheet = Sheet("Scoring", role="optional", purpose="How the scorecard's points become premiums")
    sheet.title("Scoring", WIDTHS)
    sheet.subtitle(
        4,
        "Run Monte Carlo puts each bank's premium on Bank premiums, beside its share of the risk. "
        "To feed Fund path and Fund risk with them, choose scorecard on Premium.",
    )
    book.banner(sheet, 2, 4, ["banks", "scorecard"])
    colour_findings(
        sheet, sheet.paragraph(3, 0, 4, Expression("=scorecard_check"), look.ALERT.but(bold=False), 3)
    )
    meaning = "Before add-ons; with risk weights, the average rate. It starts as NDIC's in Nigeria in 2016."
    settings(sheet, 5, "Rate", [Setting("Base rate", 0.003, meaning, "0.000%", _SHARE, "base_rate")])
    sheet.formulas["base_cell"] = f"={blank_as_text('base_rate')}"
    rules = {
        "method": ("Method", one_of("add_on", "risk_weight")),
        "assessment_base": ("Deposits that pay", one_of("total", "insured")),
        "edge": ("Edge that a band includes", one_of("from", "to")),
        "missing": ("A bank with no value", one_of("worst", "error")),
        "max_add_on": ("Highest add-on", _SHARE),
        "total": ("Amount to raise", between(0, 1e18)),
        "min_weight": ("Lowest risk weight", between(0, 10)),
        "max_weight": ("Highest risk weight", between(0, 10)),
    }
    cap = " NDIC's was 0.003 in 2016."
    items = [
        Setting(text, own.default, own.help + cap * (name == "max_add_on"), rule=rule, option=name)
        for name, (text, rule) in rules.items()
        for own in [PREMIUM_OPTIONS[name]]
    ]
    settings(sheet, 8, "Option", items, "score_options")
    foreign = "AND(scorecard_example>0,ISNA(MATCH(INDEX(scorecard,2,1),INDEX(banks,1,0),0)))"
    book.check(
        "scorecard_check",
        "Scorecard",
        f'FINSTAB_CHECK("DIF_PREMIUMS",{PREMIUM_ARGUMENTS})',
        needs=["scorecard", "banks"],
        optional=True,
        places={
            "banks": "banks",
            "scorecard": "scorecard",
            "base_rate": "base_rate",
            "options": "score_options",
        },
        unless=[(foreign, "Not used: Scorecard holds the example, whose indicators are not on Banks.")],
    )
    return [card, sheet]


def coverage_sheets(book: Book) -> list[Sheet]:
    note = (
        "Depositors by the size of their balance. Leave up_to blank in the top band. Give amounts in the unit of "
        "Banks. Name the bank in every row, or in none for the whole system."
    )
    example = parts.example_table("dif_bands_invented.csv")
    formats = ["General", look.COUNT, look.COUNT, look.AMOUNT]
    bands = data_sheet(book, "size_bands", "Size bands", note, example, (50_000, 6), formats)
    sheet = start(
        book,
        "Limits",
        "Candidate coverage limits",
        [20, *[17] * 5],
        "Type limits in the unit of up_to on Size bands, with no gap between them. Run Monte Carlo adds the target "
        "that each needs, on Coverage. Cover is exact at a band's edge, and lies within the bounds elsewhere.",
        "coverage_check",
        ["size_bands"],
    )
    units = {"amount_unit": book.given("amount_unit", "unit of the amounts", 1e9) or 1, "depositor_unit": 1}
    items = [
        Setting(name, value, COVERAGE_OPTIONS[name].help, look.COUNT, between(1e-9, 1e15), name)
        for name, value in units.items()
    ]
    wide_settings(sheet, 5, "Option", items, "coverage_options")
    used = [[name, Expression(f"={unless_empty(name)}")] for name in units]
    sheet.grid(
        1, 10, [*used, ["output", "system"], ["pad_rows", _CANDIDATES + 1]], WORKING, "used_coverage_options"
    )
    sheet.header(
        9,
        0,
        ["Limit", "Depositors fully covered", "Value covered", "Insured deposits", "At least", "At most"],
    )
    typed = book.given("coverage_limits", "candidate limits", _LIMITS) or []
    cells = [*typed, *[[None]] * (_CANDIDATES - len(typed))]
    candidates = sheet.grid(10, 0, cells, look.INPUT.but(number_format="General"), "coverage_limits")
    sheet.validations.append((candidates, between(0, 1e18)))
    given = f"size_bands_cells,{blank_as_text('coverage_limits')},used_coverage_options"
    book.check(
        "coverage_check",
        "Size bands and limits",
        f'FINSTAB_CHECK("DIF_COVERAGE",{given})',
        needs=["size_bands"],
        optional=True,
        places={"bands": "size_bands", "limit": "coverage_limits"},
        unless=[("COUNTA(coverage_limits)=0", "Not used: it needs a candidate limit on Limits.")],
    )
    call = gated("coverage_check", f"DIF_COVERAGE({given})")
    found = sheet.array(sheet.area(9, 10, _CANDIDATES + 1, 6), call, WORKING).fixed
    for column, (source, form) in enumerate(
        ((6, look.PERCENT), (5, "0.0%"), *((at, "#,##0.0") for at in (2, 3, 4))), 1
    ):
        lookups = [
            [Expression(f'=IF(A{line}="","",IFERROR(VLOOKUP(A{line},{found},{source},FALSE),""))')]
            for line in range(11, 11 + _CANDIDATES)
        ]
        sheet.grid(10, column, lookups, look.CELL.but(number_format=form))
    sheet.names["live_coverage"], sheet.print_area = (
        candidates.columns(0, 6),
        sheet.area(0, 0, 11 + _CANDIDATES, 6),
    )
    return [bands, sheet]
