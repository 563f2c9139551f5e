"""What a column of a statistical download is about, by its heading: SDMX's concepts and their usual names."""

import re
from collections.abc import Sequence
from enum import Enum, auto

from finstab_xl.cells.names import VALUE, heading_keys, means_date, means_firm
from finstab_xl.cells.period_words import length_named
from finstab_xl.cells.values import Cell, label, name_key, remembering_text


class Concept(Enum):
    PERIOD = auto()
    OBSERVATION = auto()  # SDMX's own column of figures
    VALUE = auto()
    COUNTRY = auto()
    FIRM = auto()
    SERIES = auto()
    TITLE = auto()
    KEY = auto()  # one code for all that tells a series from the others
    UNIT = auto()
    SCALE = auto()
    FREQUENCY = auto()
    ACTION = auto()
    ATTRIBUTE = auto()  # says something of a figure, and not whose it is
    OTHER = auto()


NAMING = Concept.COUNTRY, Concept.FIRM, Concept.SERIES
_YEAR = heading_keys(
    "year yr yyyy tyear fy fiscal_year financial_year año anno année jahr jaar rok år yıl tahun год 年 年份"
)
_DAY = heading_keys("day día jour giorno tag dag dzień gün день 日")
_PART_OF = dict.fromkeys(_YEAR, "year") | dict.fromkeys(_DAY, "day") | {"tmonth": "month"}
PART_NAMES = {1: "month", 3: "quarter", 6: "semester"}
_HEADINGS = {
    Concept.PERIOD: "timeperiodorrange refdate referencedate fecha periodo período période periode zeitraum",
    Concept.OBSERVATION: "obsvalue observationvalue",
    Concept.VALUE: "observation figure waarde hodnota значение",
    Concept.COUNTRY: (
        "country countries refarea referencearea area geo geography geographicarea geopoliticalentity location "
        "economy jurisdiction reportingcountry borrowerscty borrowerscountry lrepcty repcty iso iso2 iso3 iso2c "
        "iso3c countryiso3 countryorarea pays país pais paese land kraj страна"
    ),
    Concept.SERIES: (
        "series serie série indicator indicateur indicador indicatore indikator indic variable measure subject "
        "subjectdescriptor item naitem concept metric показатель"
    ),
    Concept.TITLE: "title titlets seriestitle description",
    Concept.KEY: "key serieskey timeserieskey vector coordinate",
    Concept.UNIT: "unit unitmeasure unitofmeasure uom unité unidad unidade einheit",
    Concept.SCALE: "unitmult unitmultiplier multiplier scale powercode scalar scalarfactor",
    Concept.FREQUENCY: "freq frequency timefrequency frequencyofobservation fréquence frecuencia",
    Concept.ACTION: "action",
}
_CONCEPTS = dict.fromkeys(VALUE, Concept.VALUE) | {
    word: concept for concept, words in _HEADINGS.items() for word in heading_keys(words)
}
_ATTRIBUTE = re.compile(
    r"dataflow|dataset|structure|obs(?:ervation)?(?:status|conf|prebreak|com|flag|note|footnote).*|(?:conf)?status"
    r"|flag|comment.*|remark|.*note|note(?:indicator|source|classif)|source(?:agency|pub|ref|detail)?|decimal"
    r"|timeformat|collection.*|availability|compilation|breaks|titlecompl|baseper(?:iod)?|prebreak.*|terminated"
    r"|(?:last)?update.*|release.*|publi(?:shed|cation).*|valid(?:from|to)|vintage.*|realtime.*|download.*"
)
_SUFFIX = re.compile(r"(?:label|name|code|id)?s?$")
_CODE_AND_LABEL = re.compile(r"([A-Za-z0-9_.@$-]+): ?(\S.*)", re.DOTALL)
_IDENTIFIER = re.compile(r"[A-Z0-9_]+|[a-z0-9_]+")


def code_and_label(text: str) -> tuple[str, str]:
    """The two parts of "ZA: South Africa". Other text is both."""
    match = _CODE_AND_LABEL.fullmatch(text)
    return (match[1], match[2]) if match else (text, text)


def _key(heading: Cell) -> str:
    code = code_and_label(label(heading))[0]
    return name_key(code if _IDENTIFIER.fullmatch(code) else heading)


def calendar_part(heading: Cell) -> str | None:
    """Year, semester, quarter, month or day, if a heading is that word in some language."""
    return _PART_OF.get(_key(heading)) or PART_NAMES.get(length_named(heading))


@remembering_text
def concept_of(heading: Cell) -> Concept:
    whole = _key(heading)
    for key in (whole, whole.removesuffix("s"), _SUFFIX.sub("", whole, count=1)):
        if key in _CONCEPTS:
            return _CONCEPTS[key]
        if means_date(key) or key in _YEAR:
            return Concept.PERIOD
        if _ATTRIBUTE.fullmatch(key):
            return Concept.ATTRIBUTE
    return Concept.FIRM if means_firm(heading) and whole != "name" else Concept.OTHER


def concepts_of(header: Sequence[Cell]) -> list[Concept]:
    """Each column's concept. Where SDMX sets a column of labels after each one of codes, the two have the same."""
    concepts = list(map(concept_of, header))
    if "structurename" in map(name_key, header):
        coded = [bool(_IDENTIFIER.fullmatch(label(heading))) for heading in header]
        for at in range(1, len(header)):
            if coded[at - 1] and not coded[at] and concepts[at - 1] is not Concept.OTHER:
                concepts[at] = concepts[at - 1]
    return concepts


def heads_codes(heading: Cell) -> bool:
    """Whether a heading says that any numbers below it are codes or serial numbers."""
    return bool(re.fullmatch(r"(?i)(?:.*[\W_])?(?:code|id)|s\W?no?\.?|no\.?|#", label(heading)))
