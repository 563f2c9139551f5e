"""The Indicators, Weights, Data and Published sheets."""

from typing import Any

from finstab_xl.cells.values import Grid
from finstab_xl.layout import look
from finstab_xl.layout.area import Area
from finstab_xl.layout.sheet import Expression, Sheet
from finstab_xl.templates import parts
from finstab_xl.templates.stability_index.frame import PRINTED_INDICATORS, PRINTED_PERIODS, headed
from finstab_xl.templates.stability_index.workings import GROUPS, INDICATORS, PERIODS

# Fitted, so that Appendix 2 times its group's scale gives the adjusted changes of Appendix 3.
SCALES = {"BSI": 7.5208, "BVI": 2.8462, "ECI": 2.2278}
_NOT_NEGATIVE = {"validate": "decimal", "criteria": ">=", "value": 0, "error_message": "Enter 0 or more."}


def _scheme() -> Grid:
    return parts.example_table("bssi_weights_recovered.csv")[1:]


def _name_columns(sheet: Sheet, table: Area, **places: int) -> None:
    sheet.names.update({name: table.body.columns(place) for name, place in places.items()})


def indicators_sheet() -> Sheet:
    sheet = headed(
        "Indicators",
        "Indicators (Table 1 and Appendix 1)",
        (12, 44, 8, 8, 10, 78),
        "Economic sign: 1 if higher is safer, -1 if it is riskier, abs if further from zero is riskier. These "
        "signs are model-labelled from the paper's Appendix 1. They are not the authors', who add every "
        "indicator with a plus: review them.",
        "Kind matters to the chained index only. A rate is in percentage points (12.5, not 0.125) and changes by "
        "its difference. A level is an amount and changes by a symmetric percentage. Groups: BSI is banking "
        "soundness, BVI banking vulnerability, ECI economic climate.",
    )
    notes = {code: rest for code, *rest in parts.example_table("bssi_indicator_notes.csv")}
    rows = [
        [code, notes[code][0], group, "rate", sign, notes[code][1]] for code, group, _, _, sign in _scheme()
    ]
    centred = look.INPUT.but(align="center")
    formats: list[Any] = ["General", "General", centred, centred, centred, "General"]
    header = ["Code", "Indicator", "Group", "Kind", "Economic sign", "Note"]
    table = parts.input_table(sheet, 4, 0, [header, *rows], INDICATORS, formats, "indicators")
    _name_columns(
        sheet, table, listed_codes=0, listed_names=1, listed_groups=2, listed_kinds=3, listed_signs=4
    )
    sheet.validations += [
        (table.body.columns(3), parts.one_of("rate", "level")),
        (table.body.columns(4), parts.one_of("1", "-1", "abs")),
    ]
    sheet.freeze = (5, 1)
    sheet.print_area = sheet.area(0, 0, 5 + PRINTED_INDICATORS + 10, len(header))
    return sheet


def weights_sheet() -> Sheet:
    sheet = headed(
        "Weights",
        "Weights from survey votes (equation 4)",
        (12, 10, 10, 12, 12, 4, 12, 12, 12),
        "Votes are the answers that rated an indicator's importance high. The paper prints neither votes nor "
        "weights: these were recovered by regressing its Appendix 4 on its Appendix 2, and are not the survey's "
        "own counts.",
        "Only proportions matter. 0 votes leave an indicator out of the z-score index. The chained index uses "
        "the group weights, and weights indicators by their volatility instead.",
    )
    scheme = _scheme()
    rows = [["Code", "Votes"], *([code, votes] for code, _, votes, _, _ in scheme)]
    votes = parts.input_table(sheet, 4, 0, rows, INDICATORS, ["General"] * 2, "votes")
    rows = [["Group", "Weight"], *map(list, {group: weight for _, group, _, weight, _ in scheme}.items())]
    groups = parts.input_table(sheet, 4, 6, rows, GROUPS, ["General"] * 2, "group_weights")
    _name_columns(sheet, votes, voted_codes=0, voted_counts=1)
    _name_columns(sheet, groups, weighted_groups=0, weighted_values=1)
    sheet.validations += [(table.body.columns(1), _NOT_NEGATIVE) for table in (votes, groups)]

    shares = [
        [
            f'=IF(A{n}="","",INDEX(model_groups,MATCH(TRIM(A{n}),model_codes,0)))',
            f'=IF(A{n}="","",IF(ISNUMBER(B{n}),B{n}/SUMPRODUCT(1*(model_groups=C{n}),model_votes),NA()))',
            f'=IF(A{n}="","",D{n}*INDEX(group_shares,MATCH(C{n},weighted_groups,0)))',
        ]
        for n in range(6, 6 + INDICATORS)
    ]
    header = ["Group", "Share of its group", "Share of the index"]
    sheet.table(
        4,
        2,
        header,
        [list(map(Expression, row)) for row in shares],
        [look.CELL.but(align="center"), "0.0%", "0.0%"],
    )
    used = "SUMPRODUCT(1*ISNUMBER(MATCH(weighted_groups,model_groups,0)),weighted_values)"
    shares = [
        [f'=IF(G{n}="","",IF(ISNUMBER(MATCH(G{n},model_groups,0)),H{n}/{used},"not used"))']
        for n in range(6, 6 + GROUPS)
    ]
    table = sheet.table(
        4, 8, ["Share of the index"], [list(map(Expression, row)) for row in shares], ["0.0%"]
    )
    sheet.names["group_shares"] = table.body
    sheet.freeze, sheet.landscape = (5, 0), False
    return sheet


def data_sheet() -> Sheet:
    scales = ", ".join(f"{scale} ({group})" for group, scale in SCALES.items())
    sheet = headed(
        "Data",
        "Data",
        (10, *[8.5] * INDICATORS),
        "These are not Nigeria's ratios, which the paper does not publish. They are its Appendix 2 z-scores "
        f"times {scales}: three scales fitted to its Appendix 3, so that one table gives both published indices.",
        "Periods run down, oldest first. Head each column with a code from Indicators, in any order. Leave a gap "
        "blank. Type rates in percentage points (12.5, not 0.125 or 12.5%): the z-score index ignores units, but "
        "the chained index does not.",
    )
    (_, *codes), *periods = parts.example_table("bssi_appendix2_zscores.csv")
    scale = {code: SCALES[group] for code, group, *_ in _scheme()}
    spare = [None] * (INDICATORS - len(codes))
    rows = [
        [round(z * scale[code], 6) for code, z in zip(codes, row[1:], strict=True)] + spare for row in periods
    ]
    empty = PERIODS - len(rows)
    sheet.header(4, 0, ["Period"])
    sheet.grid(4, 1, [codes + spare], look.INPUT.but(bold=True, align="right"))
    sheet.grid(5, 0, [row[:1] for row in periods] + [[None]] * empty, look.INPUT)
    body = sheet.grid(5, 1, rows + [[None] * INDICATORS] * empty, look.INPUT.but(number_format="0.00"))
    sheet.validations.append((body, NUMBER_OR_GAP))
    sheet.names["data"] = sheet.area(4, 0, PERIODS + 1, INDICATORS + 1)
    sheet.freeze = (5, 1)
    sheet.print_area = sheet.area(0, 0, 5 + PRINTED_PERIODS, 1 + PRINTED_INDICATORS)
    return sheet


NUMBER_OR_GAP = parts.between(-1e18, 1e18) | {"error_message": "Enter a number, or leave a gap blank."}


def published_sheet() -> Sheet:
    sheet = headed(
        "Published",
        "The published indices (Appendix 4)",
        [12] * 9,
        "From Sere-Ejembi and others (2014). The index sheets look these up by period and by group.",
        "Columns that end in _cbm are by the Conference Board's method. Clear the figures when you use other data.",
    )
    header, *rows = parts.example_table("bssi_appendix4_indices.csv")
    formats = ["General", *["0.0000"] * 6, "0.000", "0.000"]
    table = parts.input_table(sheet, 4, 0, [["Period", *header[1:]], *rows], len(rows), formats, "published")
    sheet.names |= {"published_periods": table.columns(0), "published_series": table.rows(0)}
    sheet.freeze = (5, 1)
    return sheet
