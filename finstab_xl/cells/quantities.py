"""The quantity that a heading or a title names, and the warning when it is not the one that an input holds."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from finstab_xl.cells.blocks import Block
from finstab_xl.cells.names import ANY_LAST_PRICE, CLOSE, DAY_RANGE, VOLUME, heading_keys, without_accents
from finstab_xl.cells.units import is_unit
from finstab_xl.cells.values import Cell, label, name_key, remembering_text, show
from finstab_xl.notices import warn


@dataclass(frozen=True)
class _Quantity:
    """`phrases` is a pattern that tells anywhere in a text. `alone` tell only if they are all that it says."""

    name: str
    phrases: str
    alone: Collection[str]

    @cached_property
    def pattern(self) -> re.Pattern[str]:
        return re.compile(rf"\b(?:{self.phrases})\b")


_PRICES, _RETURNS = "prices", "returns"
_OWNERS = "(?:(?:share|stock) ?holders?|owners?|common|book|total)(?: s)?"
# Of two that fit at one place the first is taken: "liabilities and equity" are assets.
_QUANTITIES = (
    _Quantity(
        "ratios",
        r"price (?:to )?(?:book|earnings)|return on|debt to|ratio",
        heading_keys("pe pb roe roa leverage"),
    ),
    _Quantity("enterprise values", r"(?:enterprise|entp) val\w*", heading_keys("ev tev")),
    _Quantity(
        "market values",
        r"market ?(?:cap\w*|values?)|mkt ?cap|marktkap\w+"
        r"|capitali[sz]\w+ (?:boursiere|bursatil)|valor de mercado",
        heading_keys(
            "mv mcap mktval mkvalt mkvaltq dlycap capitalisation capitalization kapitalizacja 市值 总市值"
        ),
    ),
    _Quantity(
        "total assets",
        r"total ?assets?(?! less| minus)|assets total|tot assets?"
        rf"|liabilities (?:and )?(?:{_OWNERS} )*(?:equity|capital)"
        r"|balance sheet total|bilanzsumme|weighted assets",
        heading_keys(
            "asset assets at atq ta rwa actif actifs activo activos ativo ativos attivo attivita aktiva aktywa "
            "aset aktifler активы 总资产 资产总计 総資産"
        ),
    ),
    _Quantity(
        "long-term liabilities",
        r"(?:long ?term|non ?current|lt) (?:debt|liabilities|borrow\w*)|(?:debt|liabilities) long ?term",
        heading_keys("long_term dltt dlttq"),
    ),
    _Quantity(
        "a part of liabilities",
        r"(?:short ?term|current|st|other|deposit|interbank|trading|contingent|subordinated)"
        r" (?:debt|liabilities|borrow\w*)",
        heading_keys("short_term dlc dlcq lct lctq"),
    ),
    _Quantity(
        "liabilities",
        r"liabilities|tot liab\w*|assets (?:less|minus)",
        heading_keys(
            "debt liab lt ltq pasivo pasivos passivo passivos passif verbindlichkeiten zobowiazania 总负债"
        ),
    ),
    _Quantity(
        "book equity",
        rf"{_OWNERS} (?:equity|funds)|book value|net (?:assets|worth)|equity capital|tier ?1|tot (?:common )?eqy"
        r"|eigenkapital|(?:capitaux|fonds) propres|patrimonio",
        heading_keys(
            "equity capital eq eqtot ceq ceqq seq seqq teq teqq cet1 own_funds ekuitas 净资产 股东权益"
        ),
    ),
    _Quantity(
        "deposits",
        r"(?:total|customer|insured) deposits",
        heading_keys("deposit deposits dep depdom dptc depositos depots depositi einlagen depozyty 存款"),
    ),
    _Quantity(
        "loans",
        r"(?:total|gross|net) loans",
        heading_keys("loans loans_and_advances lnlsnet prestamos kredite"),
    ),
    _Quantity(
        "income",
        r"net (?:income|profit)|(?:total|operating) (?:revenues?|income)",
        heading_keys(
            "income revenue revenues sales profit earnings ebit ebitda ni niq netinc revt eps dividends"
        ),
    ),
    _Quantity(
        "numbers of shares",
        r"shares? out\w*|outstanding shares|(?:number|no) of shares|shares (?:in issue|issued)|share count|sh out",
        heading_keys("shares shrout csho cshoq cshoc nosh"),
    ),
    _Quantity(
        "trading volumes", r"(?:trading|traded|px|share) volumes?|(?:volume|value|shares) traded", VOLUME
    ),
    _Quantity(
        _PRICES,
        r"(?:share|stock|equity|closing|close|adjusted) prices?|adj(?:usted)? close|total return|return index"
        r"|^prices? of",
        {*CLOSE, *DAY_RANGE, "prices"} - set(ANY_LAST_PRICE),
    ),
    _Quantity(
        _RETURNS,
        r"(?:daily|weekly|monthly|log|simple|share|stock|excess) returns?",
        heading_keys(
            "return returns ret retx dlyret vwretd ewretd sprtrn change pct_change pct_chg rendite retorno"
        ),
    ),
)
_FILLERS = heading_keys(
    "total totale totales totaux razem toplam of the by per and in at de du des del bank banks s firm firms company "
    "companies table daily weekly monthly quarterly annual yearly end period quarter year consolidated reported"
)
_KINDS_OF_SECURITY = "equity", "asset", "assets", "shares"
# A ticker may equal a vendor's short code, and Equity Bank is a firm.
_FIRM_NAME = re.compile("[A-Z]{1,4}|(?!.* (?:by|per|of|each) ).+ Bank")
_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", without_accents(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)).casefold())


@remembering_text
def quantity_in(cell: Cell) -> str | None:
    """What a heading or a title says that the figures are, if it says."""
    text = label(cell)
    spaced = " ".join(_words(text))
    parts = (_words(part) for part in re.split(r"[,;:=]| - ", _BRACKETS.sub("", text)))
    keys = ["".join(word for word in part if not _is_filler(word)) for part in parts]
    first = name_key(without_accents(text)), next(filter(None, keys), "")
    # What a text names first is its subject, and the rest explains it.
    places = [(match.start(), own) for own in _QUANTITIES if (match := own.pattern.search(spaced))]
    places += [(0, own) for own in _QUANTITIES if any(key in own.alone for key in first)]
    places += [(len(spaced), own) for own in _QUANTITIES if any(key in own.alone for key in keys)]
    return min(places, key=lambda place: place[0])[1].name if places else None


def _is_filler(word: str) -> bool:
    return word in _FILLERS or word.isdigit() or is_unit(word)


def is_quoted(fields: Sequence[str]) -> bool:
    """Whether these are the headings of prices or returns, and not of amounts."""
    return quantity_in(fields[0]) in (_PRICES, _RETURNS)


def warn_of_other_quantity(
    texts: Iterable[Cell],
    fields: Sequence[str],
    argument: str,
    row: int | None = None,
    column: int | None = None,
) -> bool:
    """Warn of the first of `texts` that names a quantity which none of `fields` does, and say whether one did.

    The first of `fields` says what is wanted. If it names no known quantity, anything may be.
    """
    if quantity_in(fields[0]) is None:
        return False
    wanted = [name for name in map(quantity_in, fields) if name]
    harmless = {name_key(argument), *(_KINDS_OF_SECURITY if is_quoted(fields) else ())}
    for text in texts:
        if (found := quantity_in(text)) not in (None, *wanted) and name_key(text) not in harmless:
            warn(
                f"found {show(text)}, a name for {found}, expected {wanted[0]}. The figures are used as {wanted[0]}; "
                "give the right ones, or correct these words",
                argument,
                row,
                column,
            )
            return True
    return False


def warn_of_other_title(titles: Sequence[str], fields: Sequence[str], argument: str) -> None:
    """One title that names the wanted quantity outweighs the others."""
    if not set(map(quantity_in, titles)) & set(map(quantity_in, fields)) - {None}:
        warn_of_other_quantity(titles, fields, argument)


def warn_of_other_columns(block: Block, fields: Sequence[str]) -> None:
    """Most headings must name a quantity, and be no firm's name."""
    telling = [
        column
        for column, name in enumerate(block.names)
        if not _FIRM_NAME.fullmatch(name) and quantity_in(name)
    ]
    for column in telling if 2 * len(telling) > len(block.names) else ():
        warn_of_other_quantity([block.names[column]], fields, block.argument, *block.place(None, column))
