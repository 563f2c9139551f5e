"""The words for months, quarters, half-years and weeks, in the languages of central banks' bulletins."""

import re
from typing import NamedTuple

from finstab_xl.cells.names import without_accents
from finstab_xl.cells.values import Cell, clean, label, remembering_text

# The lengths of a week, and of a part whose label gives only its number, beside those in months.
WEEK, UNSAID = -1, 0
_PLAIN_LETTERS = str.maketrans("\u2010\u2011\u2013\u2014\u2212_°", "------o")
# Statistical offices mark a provisional, revised or estimated period. The World Bank writes 2001 [YR2001].
_FOOTNOTE = re.compile(r"(?<=\d)(?: ?(?:\*+|†|[¹²³]|\((?:[pre]|[rbpq]e)\))| ?[pre]| \[yr\d{4}\])$|\*+$")


@remembering_text
def plain_label(text: str) -> str:
    """A label in small letters, without accents, typographic dashes or a footnote's mark."""
    text = _FOOTNOTE.sub("", clean(text).casefold().removeprefix("'")).translate(_PLAIN_LETTERS)
    return text if text.isascii() else without_accents(text)


def _numbered(*lines: str) -> dict[str, int]:
    """Each word's place in its line. Words between slashes share a place."""
    places = (enumerate(plain_label(line).split(), 1) for line in lines)
    return {word: number for line in places for number, words in line for word in words.split("/")}


# Not from `calendar`, whose names follow the machine's language.
ENGLISH_MONTHS = "january february march april may june july august september october november december"
_SHORTENED = _numbered(
    ENGLISH_MONTHS,
    "januar/jänner februar märz/maerz/mrz april mai juni juli august september oktober november dezember",
    "januari februari/pebruari maart/mrt/maret/marts april mei/maj juni juli augustus/augusti/agustus/agt/ags "
    "september oktober nopember desember",
    "enero febrero marzo abril mayo junio julio agosto septiembre/setiembre octubre noviembre diciembre",
    "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "styczeń/stycznia luty/lutego marzec/marca kwiecień/kwietnia maja czerwiec/czerwca lipiec/lipca "
    "sierpień/sierpnia wrzesień/września październik/października listopad/listopada grudzień/grudnia",
    "ocak şubat mart nisan mayıs haziran temmuz ağustos eylül ekim kasım aralık",
    "январь/января февраль/февраля/февр март/марта апрель/апреля май/мая июнь/июня июль/июля август/августа "
    "сентябрь/сентября/сент октябрь/октября ноябрь/ноября/нояб декабрь/декабря",
)
MONTH_NUMBERS = (
    {name[:3]: number for name, number in _SHORTENED.items()}
    | _SHORTENED
    | _numbered(
        "janvier/janv février/févr mars avril/avr mai juin juillet/juil août/aoû septembre/sept "
        "octobre novembre décembre",
        "leden únor březen duben květen červen červenec srpen září říjen listopad prosinec",
        "január február/febr március/márc április május június július augusztus szeptember/szept október "
        "november december",
        "ianuarie/ian februarie martie aprilie mai iunie/iun iulie/iul august septembrie octombrie noiembrie/noi "
        "decembrie",
        "tammikuu helmikuu maaliskuu huhtikuu toukokuu kesäkuu heinäkuu elokuu syyskuu lokakuu marraskuu joulukuu",
    )
)
_COUNTS = _numbered(
    "i ii iii iv v vi vii viii ix x xi xii",
    "一/上 二/下 三 四 五 六 七 八 九 十 十一 十二",
    "first second third fourth",
    "premier deuxième troisième quatrième",
    "primer/primero/primeiro/primo segundo/secondo tercer/tercero/terceiro/terzo cuarto/quarto",
    "erstes/eerste zweites/tweede drittes/derde viertes/vierde",
)
_LENGTH_WORDS = {
    3: "q qtr qrt quarter t tr trim trimestre trimestrul k kv kvartal kvartaali kw kwartaal kwartał quartal quart "
    "čtvrtletí negyedév ç çeyrek tw trw triwulan kuartal suku quý кв квартал τρίμηνο 季度 季 四半期 분기",
    6: "h hy half halfyear s sem semester semestre hj halbjahr halfjaar halvår półrocze pololetí yarıyıl "
    "полугодие 半年 半期 반기",
    1: "m mm month mois mes mese monat maand månad miesiąc ay bulan tháng месяц 月 月份 월",
    WEEK: "w wk week woche semaine semana settimana",
}
_LENGTH_OF = {word: length for length, words in _LENGTH_WORDS.items() for word in plain_label(words).split()}
YEAR_WORDS = frozenset(plain_label("cy yr jj г год года r rok roku yılı év 年 년").split())
# Words that join the others, and the endings of ordinal numbers.
_FILLERS = YEAR_WORDS | set(
    plain_label("of de del du do di st nd rd th e er re ère ème o a ro to ste й 第 日 일 末").split()
)
_TOKEN = re.compile(r"[0-9]+|四半期|半[年期]|季度?|月份?|十[一二]?|[\u4e00-\u9fff]|[^\W\d\u4e00-\u9fff]+")
_JOINED_NUMERAL = re.compile(r"\b(q|t|tw|trim|kw)(i{1,3}|iv)\b|\b(i{1,3}|iv)(q|t|trim|kw|кв)\b")
_BETWEEN_WORDS = re.compile(r"[\w\s\-:/.,'()]+")
_YEAR = re.compile(r"(?<!\d)(?:19|2[01])\d\d(?!\d)")
_SHORT_YEAR = re.compile(r"(?:(?<=[-/.'])|(?<=\d )|(?<=\d[a-z])|(?<=\d[a-z] ))\d\d$")
_LONGEST = 40


class YearPart(NamedTuple):
    """The `number`th part of a year. `months` is its length, or `WEEK` or `UNSAID`."""

    number: int
    months: int


def full_year(digits: str) -> int:
    """The year that these digits mean. Two digits are a year from 1950 to 2049."""
    return int(digits) if len(digits) == 4 else 1950 + (int(digits) - 50) % 100


def words_in(text: str) -> list[str]:
    """The words and numbers of a plain label."""
    if len(text) > _LONGEST or not _BETWEEN_WORDS.fullmatch(text):
        return []
    text = _JOINED_NUMERAL.sub(lambda match: " ".join(filter(None, match.groups())), text)
    return list(_TOKEN.findall(text))


def year_and_rest(text: str) -> tuple[int, list[str]] | None:
    """The one year in a plain label, and its other words."""
    found = list(_YEAR.finditer(text)) or list(_SHORT_YEAR.finditer(text))
    if len(found) != 1 or not words_in(text):
        return None
    return full_year(found[0][0]), words_in(f"{text[: found[0].start()]} {text[found[0].end() :]}")


def _count(word: str) -> int:
    return int(word) if word.isascii() and word.isdigit() and len(word) < 3 else _COUNTS.get(word, 0)


def _without_fillers(words: list[str]) -> list[str]:
    return [word for word in words if word not in _FILLERS]


def part_named(words: list[str]) -> YearPart | None:
    """The part of a year that these words name: 4e trimestre, Kw. IV, déc., Oct-Dec, or a bare IV or 4."""
    match _without_fillers(words):
        case [name] if name in MONTH_NUMBERS:
            return YearPart(MONTH_NUMBERS[name], 1)
        case [number] if _count(number):
            return YearPart(_count(number), UNSAID)
        case [unit, number] if unit in _LENGTH_OF and _count(number):
            return YearPart(_count(number), _LENGTH_OF[unit])
        case [number, unit] if unit in _LENGTH_OF and _count(number):
            return YearPart(_count(number), _LENGTH_OF[unit])
        case [first, last] if first in MONTH_NUMBERS and last in MONTH_NUMBERS:
            end = MONTH_NUMBERS[last]
            months = end - MONTH_NUMBERS[first] + 1
            return YearPart(end // months, months) if months in (3, 6) and not end % months else None
    return None


def day_named(words: list[str]) -> tuple[int, int] | None:
    """The month and day that these words name: 31 de diciembre, déc. 31, 12月31日."""
    match _without_fillers(words):
        case [day, name] if name in MONTH_NUMBERS and day.isdecimal():
            return MONTH_NUMBERS[name], int(day)
        case [name, day] if name in MONTH_NUMBERS and day.isdecimal():
            return MONTH_NUMBERS[name], int(day)
        case [month, unit, day] if _LENGTH_OF.get(unit) == 1 and not unit.isascii() and day.isdecimal():
            return _count(month), int(day)
    return None


@remembering_text
def part_of_year(cell: Cell) -> YearPart | None:
    """The part that a cell names without its year."""
    text = plain_label(label(cell))
    part = None if text.startswith("-") else part_named(words_in(text))
    return part if part and (part.months == WEEK or part.number * max(part.months, 1) <= 12) else None


def length_named(heading: Cell) -> int:
    """The length of the periods under a heading such as Trimestre or Month, or `UNSAID`."""
    words = words_in(plain_label(label(heading)))
    if len(words) != 1 or (len(words[0]) < 3 and words[0].isascii() and words[0] not in ("q", "ay")):
        return UNSAID
    return _LENGTH_OF.get(words[0], UNSAID)
