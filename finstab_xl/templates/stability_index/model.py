"""Match each column of Data with its group, votes, kind and sign, by its code, and call the formulas."""

from finstab_xl.templates.guards import blank_as_text
from finstab_xl.templates.stability_index.workings import (
    GROUPS,
    INDICATORS,
    PERIODS,
    NamedRanges,
    Periods,
    first_text,
)


def arguments(method: str, signs: str = "model_signs") -> str:
    second = {"BSSI_ZSCORE": "model_votes", "CBM_INDEX": "model_kinds"}[method]
    return f"nigeria_clean,{second},model_groups,model_group_weights,{signs}"


def options(method: str) -> str:
    return {"BSSI_ZSCORE": "zscore_options", "CBM_INDEX": "chained_options"}[method]


def index_call(method: str, signs: str = "model_signs") -> str:
    return f'={method}({arguments(method, signs)},{options(method)}&";pad_rows={PERIODS}")'


def table_call(method: str, output: str, width: int) -> str:
    padding = f"pad_rows={PERIODS + 1};pad_columns={width}"
    return f'={method}({arguments(method)},{options(method)}&";output={output};{padding}")'


def add_model(work: NamedRanges, periods: Periods) -> None:
    work.each("model_codes", "=TRIM(INDEX(nigeria_clean,1,{n}+1))", INDICATORS)
    _look_up(work, "model_codes", "listed_codes", groups="listed_groups", names="listed_names")
    _look_up(work, "model_codes", "listed_codes", kinds="listed_kinds", economic_signs="listed_signs")
    _look_up(work, "model_codes", "voted_codes", votes="voted_counts")
    _look_up(work, "model_groups", "weighted_groups", group_weights="weighted_values")
    work.array("model_plus_signs", '=IF(model_codes="","",1)', INDICATORS)
    sign = '=INDEX(IF(signs="economic",model_economic_signs,model_plus_signs),{n})'
    work.each("model_signs", sign, INDICATORS)
    _add_checks(work, periods)

    # A formula cannot see a mismatch between the sheets, so its options carry the failure to it.
    ready = 'AND(lists_check="OK",periods_check="OK",settings_check="OK")'
    work.cell("zscore_options", f'=IF({ready},"base_periods="&base_periods&";missing="&missing,NA())')
    work.cell("chained_options", '=zscore_options&";volatility="&volatility')
    names = ("weight_spread", "coverage", "draws", "seed")
    work.rows(
        "band_options",
        [
            ['=IF(ISERROR(zscore_options),"#N/A",zscore_options)', ""],
            ["output", "weight_band"],
            ["pad_rows", str(PERIODS + 1)],
            *([name, f"={blank_as_text(name)}"] for name in names),
        ],
    )
    for prefix, method in (("zscore", "BSSI_ZSCORE"), ("chained", "CBM_INDEX")):
        for output, width in (("subindices", GROUPS), ("contributions", INDICATORS)):
            work.array(f"{prefix}_{output}", table_call(method, output, width), PERIODS + 1, width)
    work.array("index_as_published", index_call("BSSI_ZSCORE", "model_plus_signs"))
    work.array("index_economic", index_call("BSSI_ZSCORE", "model_economic_signs"))


def _look_up(work: NamedRanges, keys: str, among: str, **columns: str) -> None:
    """Compare with `=`, because MATCH would take a `*` in a code for a wildcard."""
    for name, values in columns.items():
        found = f"TRIM({among})=INDEX({keys},{{n}})"
        cell = f"INDEX({values},SUMPRODUCT(({found})*(ROW({among})-MIN(ROW({among}))+1)))"
        once = f'AND(INDEX({keys},{{n}})<>"",SUMPRODUCT(1*({found}))=1)'
        value = f"IF(ISNUMBER({cell}),{cell},TRIM({cell}))"
        work.each(f"model_{name}", f'=IF({once},{value},"")', INDICATORS)


def _add_checks(work: NamedRanges, periods: Periods) -> None:
    code, group = "INDEX(model_codes,{n})", "INDEX(model_groups,{n})"

    def not_once(key: str, among: str) -> str:
        return f"SUMPRODUCT(1*(TRIM({among})={key}))<>1"

    problem = '""'
    for wrong, words in reversed(
        [
            (not_once(code, "model_codes"), '" heads more than one column of Data."'),
            (not_once(code, "listed_codes"), '" needs exactly one row on Indicators."'),
            (not_once(code, "voted_codes"), '" needs exactly one row of votes on Weights."'),
            (f'{group}=""', '" needs a group on Indicators."'),
            (
                not_once(group, "weighted_groups"),
                f'": its group "&{group}&" needs exactly one weight on Weights."',
            ),
        ]
    ):
        problem = f"IF({wrong},{code}&{words},{problem})"
    unnamed = 'IF(COUNT(INDEX(nigeria_clean,0,{n}+1))>0,"indicator {n} on Data needs a code above it.","")'
    work.each("model_problems", f'=IF({code}="",{unnamed},{problem})', INDICATORS)
    first = first_text(work, "model_problem", "model_problems")
    spare = '(voted_codes<>"")*ISNA(MATCH(TRIM(voted_codes),model_codes,0))'
    work.array("spare_votes", f'=IF(SUM({spare})=0,"",INDEX(voted_codes,MATCH(1,{spare},0)))', 1)
    work.cell(
        "lists_check",
        f'=IF({first}<>"","Error: "&{first},'
        'IF(spare_votes<>"","Error: "&spare_votes&" has votes on Weights and no column on Data.","OK"))',
    )
    work.cell("periods_check", periods.check)
    work.cell(
        "settings_check",
        '=IF(OR(signs="as published",signs="economic"),"OK","Error: set Signs to as published or economic.")',
    )
