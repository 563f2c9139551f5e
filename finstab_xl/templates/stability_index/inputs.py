"""The Inputs, Data, Indicators and Groups sheets."""

from finstab_xl.cells.values import Grid
from finstab_xl.jobs.datasets.stability_index import LIST_HEADER
from finstab_xl.layout import look
from finstab_xl.layout.sheet import Sheet
from finstab_xl.templates.kit.book import Book
from finstab_xl.templates.kit.settings import WIDTHS, Setting, between, one_of, settings
from finstab_xl.templates.parts import example_table

PERIODS, INDICATORS, LISTED, GROUPS, GROUP_ROWS = 600, 80, 100, 8, 30
# Fitted, so that Appendix 2 times its group's scale gives the adjusted changes of Appendix 3.
SCALES = {"BSI": 7.5208, "BVI": 2.8462, "ECI": 2.2278}
SOURCE = "Nigeria, 2014"
SIGN_RULE = one_of("1", "-1", "abs", "exclude")
_ABROAD = {"GDPUS": "US", "GDPUK": "UK", "GDPCH": "China"}


def input_sheets(book: Book) -> list[Sheet]:
    scheme = example_table("bssi_weights_recovered.csv")[1:]
    return [_settings(book), _data(book, scheme), _indicators(book, scheme), _groups(book, scheme)]


def base_and_gaps(base: int | None, prefix: str = "") -> list[Setting]:
    return [
        Setting(
            "Base periods",
            base,
            "Means and standard deviations come from this many first periods, so a new period changes no earlier "
            "figure. Blank: all periods, and history shifts.",
            "0",
            between(2, PERIODS, "integer"),
            f"{prefix}base_periods",
            "base_periods",
        ),
        Setting(
            "Gaps",
            "error",
            "error: a period with a gap has no index. rescale: the other indicators share the gap's weight.",
            rule=one_of("error", "rescale"),
            name=f"{prefix}missing",
            option="missing",
        ),
    ]


def _settings(book: Book) -> Sheet:
    sheet = Sheet(
        "Inputs", role="input", purpose="Your institution, the signs, the base periods and the bands"
    )
    sheet.title("Inputs", WIDTHS)
    method = [
        Setting(
            "Signs",
            "as published" if book.example else "economic",
            "economic: the signs on Indicators, so that higher means safer. as published: a plus for every "
            f"indicator, bad loans included ({SOURCE}). Use economic for your own index.",
            rule=one_of("economic", "as published"),
            name="signs",
        ),
        *base_and_gaps(22 if book.example else None),
        Setting(
            "Indicators not listed",
            "error",
            "error: each indicator on Data needs a row on Indicators. exclude: one without a row is left out, "
            "which suits a large download.",
            rule=one_of("error", "exclude"),
            name="unlisted",
            option="unlisted",
        ),
        Setting(
            "Volatility",
            "levels" if book.example else "changes",
            "For the chained index. changes: standard deviations of changes, as the Conference Board has it. "
            f"levels: of the values, as the paper's figures imply ({SOURCE}).",
            rule=one_of("changes", "levels"),
            name="volatility",
            option="volatility",
        ),
        Setting(
            "Period to explain",
            None,
            "What moved describes this period, and the appendices end with it. Blank: the latest.",
            name="chosen_period",
            option="period",
        ),
    ]
    share, limit = between(0, 1), between(-10, 10)
    bands = [
        Setting(
            "Warning band",
            1,
            "Distance of each limit from 0, in standard deviations of the index over the base periods. 1 is a starting "
            "point, not a figure from the papers.",
            rule=between(0, 10),
            name="warning_width",
        ),
        Setting(
            "Own lower limit", None, "Replaces the lower limit, if filled.", rule=limit, name="own_lower"
        ),
        Setting(
            "Own upper limit", None, "Replaces the upper limit, if filled.", rule=limit, name="own_upper"
        ),
        *(
            Setting(text, value, note, form, rule, name, name)
            for name, text, value, note, form, rule in (
                (
                    "weight_spread",
                    "Weight spread",
                    0.5,
                    "Each weight moves at random by up to this share.",
                    "0%",
                    share,
                ),
                ("coverage", "Coverage", 0.9, "Share of the draws inside the weight band.", "0%", share),
                (
                    "draws",
                    "Draws",
                    2000,
                    "Random sets of weights.",
                    look.COUNT,
                    between(100, 100_000, "integer"),
                ),
                (
                    "seed",
                    "Seed",
                    2016,
                    "The same seed gives the same band.",
                    "0",
                    between(0, 10**9, "integer"),
                ),
            )
        ),
    ]
    identity = book.identity(
        None, "Periods that end after this date are left out. Blank: use all of Data.", None
    )
    row = 2
    for heading, items in (("Report", identity), ("Method", method), ("Bands", bands)):
        row = settings(sheet, row, heading, items).last_row + 2
    return sheet


def _data(book: Book, scheme: Grid) -> Sheet:
    (_, *codes), *periods = example_table("bssi_appendix2_zscores.csv")
    scale = {code: SCALES[group] for code, group, *_ in scheme}
    rows = [
        [row[0], *(round(z * scale[code], 6) for code, z in zip(codes, row[1:], strict=True))]
        for row in periods
    ]
    note = (
        "Periods down, and each indicator under its name, in any order. Leave a gap blank. For the chained index, "
        "type rates in percentage points (12.5, not 0.125)."
    )
    if book.example:
        note += (
            " The example is not Nigeria's ratios, which are unpublished, but the paper's z-scores, rescaled."
        )
    sheet = book.input_sheet(
        "data",
        "Data",
        note,
        [["Period", *codes], *rows],
        ask="your indicators by period, on the sheet Data.",
        room=(PERIODS, INDICATORS + 1),
        formats=["General", "#,##0.00"],
        widths=[12, 14],
        header=["Period"],
    )
    sheet.purpose = "Your indicators by period"
    return sheet


def _indicators(book: Book, scheme: Grid) -> Sheet:
    notes = {code: rest for code, *rest in example_table("bssi_indicator_notes.csv")}
    home = "Nigeria" if book.example else None
    rows = [
        [code, sign, votes, group, "rate", notes[code][0], _ABROAD.get(code, home), SOURCE, notes[code][1]]
        for code, group, votes, _, sign in scheme
    ]
    sheet = book.offered_sheet(
        "indicators",
        "Indicators",
        "A row for each indicator, found by its name or description. Sign: 1 if higher is safer, -1 if riskier, abs "
        "if further from zero is riskier, or exclude. Weights count within a group, by proportion; leave all blank "
        "for equal ones. Kind, rate or level, is for the chained index. The rows on offer are those of "
        f"Sere-Ejembi and others ({SOURCE}): the weights are recovered from their results, and the signs are "
        "model-labelled, not theirs. Review those that you use, and clear the rest.",
        [list(LIST_HEADER), *rows],
        ask="each indicator's sign, on the sheet Indicators.",
        rows=LISTED,
        widths=[34, 8, 8, 10, 7, 45, 10, 15, 80],
    )
    body = sheet.names["indicators"].body
    sheet.validations += [
        (body.columns(1), SIGN_RULE),
        (body.columns(2), between(0, 10**9)),
        (body.columns(4), one_of("rate", "level")),
    ]
    sheet.purpose = "Each indicator's sign, weight and group, by its name"
    return sheet


def _groups(book: Book, scheme: Grid) -> Sheet:
    meanings = {"BSI": "Banking soundness", "BVI": "Banking vulnerability", "ECI": "Economic climate"}
    weights = {group: weight for _, group, _, weight, _ in scheme}
    sheet = book.offered_sheet(
        "group_weights",
        "Groups",
        f"A weight for each group that Indicators names; only proportions matter. An index has up to {GROUPS} groups. "
        "Rows that it does not use are ignored.",
        [
            ["Group", "Weight", "Note"],
            *([name, own, f"{meanings[name]} ({SOURCE})"] for name, own in weights.items()),
        ],
        ask="each group's weight, on the sheet Groups.",
        rows=GROUP_ROWS,
        widths=[24, 10, 44, 10],
    )
    sheet.validations.append((sheet.names["group_weights"].body.columns(1), between(0, 10**9)))
    sheet.purpose = "Each group's weight"
    return sheet
