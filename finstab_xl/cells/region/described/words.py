"""The labels that publishers give to rows about a series. Shape finds such rows; these say which is which."""

import re
from enum import Enum, auto

from finstab_xl.cells.names import without_accents
from finstab_xl.cells.values import Cell, label, remembering_text


class Topic(Enum):
    """What a row says of each series."""

    MULTIPLIER = auto()
    CURRENCY = auto()
    UNIT = auto()
    DETAIL = auto()  # anything else that is known to be no name and no figure
    NAME = auto()


# One word of a label decides, and an earlier topic wins: Unit multiplier, Currency code, Source name.
_WORDS = {
    Topic.MULTIPLIER: "multiplier multiplicateur multiplicador moltiplicatore multiplikator mult scale scaling "
    "magnitude dimension escala echelle scala exponent exponente puissance power powercode множитель",
    Topic.CURRENCY: "currency ccy crncy wahrung devise monnaie moneda divisa moeda valuta waluta mena валюта 币种 通貨",
    Topic.UNIT: "unit units uom einheit masseinheit unite unites unidad unidades unidade unita eenheid enhet enhed "
    "yksikko jednostka jednotka birim satuan единица единицы 单位 單位 単位 단위",
    Topic.DETAIL: "frequency frequenz frequence frecuencia frequencia frequenza periodicity periodicite periodicidad "
    "periodicidade type tipo source sources quelle fuente fonte bron update updated jour stand actualizacion "
    "atualizacao aggiornamento publication release start first last obs observations observaciones decimals decimales "
    "dezimalstellen collection adjustment status category kategorie comment note notes notas format idbank id "
    "identifier mean average median variance deviation skewness kurtosis min max minimum maximum count 频率 来源",
    Topic.NAME: "title titel titre titulo titolo name nom nombre nome naam nazwa nazev libelle label description "
    "descripcion descricao descrizione beschreibung bezeichnung omschrijving "
    "название наименование 指标名称 名称 系列名称",
}
_TOPICS = {topic: frozenset(words.split()) for topic, words in _WORDS.items()}


@remembering_text
def topic_of(cell: Cell) -> Topic | None:
    """None for a label that is not known. A sentence is a title or a note, whatever words it has."""
    text = without_accents(re.sub(r"\(.*\)", "", label(cell)).casefold())
    words = re.findall(r"[^\W\d_]+", text)
    known = (topic for topic, keys in _TOPICS.items() if not keys.isdisjoint(words))
    return next(known, None) if len(words) <= 5 else None
