"""The headings that mean a firm, an identifier, a date or a quote. `panel.firm_key` says when two names are one."""

import re
import unicodedata

from finstab_xl.cells.values import Cell, name_key


def without_accents(text: str) -> str:
    plain = unicodedata.normalize("NFKD", text.replace("ł", "l").replace("ı", "i"))
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", plain))


def heading_keys(words: str) -> tuple[str, ...]:
    """The keys of these headings, each with and without its accents."""
    spellings = (own for word in words.split() for own in (word, without_accents(word)))
    return tuple(dict.fromkeys(map(name_key, spellings)))


# In each list an earlier heading is preferred to a later one.
FIRM = heading_keys(
    "firm bank name company ticker institution bank_name firm_name company_name institution_name symbol "
    "name_of_bank name_of_institution issuer entity instrument tic ric conm comnam ticker_symbol security_name "
    "banco banque banca empresa entidad entreprise société unternehmen institut instituição spółka"
)
IDENTIFIER = heading_keys(
    "id identifier cert certificate fdic_cert rssd rssd_id id_rssd lei code bank_id bank_code firm_id "
    "institution_id charter licence license isin cusip permno gvkey ticker symbol sedol ts_code stkcd"
)
_SPANS = ("quarter", "period", "month", "day", "week", "qtr", "year")
_KINDS = (
    "",
    "report",
    "reporting",
    "asof",
    "trade",
    "trading",
    "observation",
    "value",
    "end",
    "data",
    "price",
)
DATE = (
    "date",
    *(span + end for span in _SPANS for end in ("end", "", "s", "ending", "ended")),
    *(kind + word for kind in _KINDS for word in ("date", "dates")),
    *(f"endof{span}" for span in _SPANS),
    *heading_keys(
        "as_of as_at datum datetime timestamp time time_period repdte fy fiscal_year financial_year yr"
    ),
    *heading_keys("caldt dlycaldt trddt date_time local_date exchange_date effective_date period_end_date"),
    *heading_keys(
        "fecha fechas fecha_de_corte dátum dato tanggal tarih tarikh päivämäärä ngày stichtag дата 日期 日付 날짜 일자 "
        "période périodes période_de_référence período periodos perioden zeit zeitraum zeitpunkt okres období dönem "
        "időszak период 时间 年月 trimestre trimestres quartal kwartaal kwartał kvartal čtvrtletí negyedév çeyrek "
        "triwulan kuartal квартал 季度 semestre semester halbjahr half_year mois mese monat maand månad miesiąc bulan "
        "месяц 月份 año anno année jahr jaar yıl tahun vuosi exercice ejercicio geschäftsjahr год 年份 年 年度"
    ),
    # Without their accents these are a marginal expected shortfall and two tickers.
    *("mês", "év", "år"),
)
# The one figure to take from a download of quotes. An adjusted close allows for splits.
CLOSE = heading_keys(
    "adj_close adjusted_close adjusted close closing_price close_price px_last last_price last price "
    "adjusted_closing_price adj_price adjusted_price cierre_ajustado clôture_ajustée fechamento_ajustado "
    "close_last closing last_close official_close closing_value close_value index_value index_level share_price "
    "stock_price settle settlement settlement_price prc prccd prccm prccq dlyprc dlyclose clsprc trdprc_1 "
    "tr.priceclose tr.closeprice price_close cierre precio_de_cierre último fechamento clôture cours_de_clôture "
    "dernier schluss schlusskurs zuletzt letzter chiusura zamknięcie kurs_zamknięcia ostatnio slot slotkoers "
    "laatste stängning senaste kapanış şimdi penutupan terakhir закрытие цена 收盘 收盘价 收盤 終値 종가 "
    "precio preço cours kurs prezzo"
)
# A vendor's last price may be that of any series, such as one of market values.
ANY_LAST_PRICE = heading_keys("px_last last_price")
DAY_RANGE = heading_keys(
    "open high low open_price high_price low_price opening_price openprc askhi bidlo prcod prchd prcld "
    "apertura máximo mínimo abertura máxima mínima ouverture ouv plus_haut plus_bas eröffnung eröffnungskurs "
    "erster hoch tief tageshoch tagestief massimo minimo otwarcie najwyższy najniższy hoog laag açılış yüksek "
    "düşük pembukaan tertinggi terendah открытие 开盘 开盘价 最高 最高价 最低 最低价 始値 高値 安値 시가 고가 저가"
)
VOLUME = heading_keys(
    "volume vol turnover volumen volumi wolumen umsatz hacim cshtrd объём 成交量 出来高 거래량"
)
# A long table's figures, whatever they are.
VALUE = heading_keys("value obs_value observation_value valor valeur wert valore wartość")
_QUOTES = {
    *CLOSE,
    *DAY_RANGE,
    *VOLUME,
    *heading_keys("change chg var variación variação bid ask dividends stock_splits capital_gains"),
}
_DATES, _FIRMS = frozenset(DATE), frozenset(FIRM)
_MNEMONIC = re.compile(r"[A-Z]{2,}(?:_[A-Z0-9]+)*_[A-Z0-9]{2,}|TR\.\w+")
_CODE = re.compile(
    r"\w*(?:code|mnemonic)s?|(?:series|indicator)?(?:id|key)|col(?:umn)?(?:no|number)?|fields?"
)


def means_date(cell: Cell) -> bool:
    """Whether a heading is that of dates. Programs number a repeated heading, as in Date.1, but FY21 is a year."""
    key = name_key(cell) if isinstance(cell, str) else ""
    return key.rstrip("0123456789") in _DATES and not (key.startswith("fy") and key != "fy")


def may_mean_date(cell: Cell) -> bool:
    """Whether a heading is that of dates, if dates stand below it. In several languages Data is one."""
    return means_date(cell) or name_key(cell) == "data"


def means_firm(cell: Cell) -> bool:
    return isinstance(cell, str) and name_key(cell) in _FIRMS


def means_labels(cell: Cell) -> bool:
    """Whether a heading is that of a column which names the rows."""
    return means_date(cell) or means_firm(cell) or name_key(cell) == "country"


def means_codes(cell: Cell) -> bool:
    """Whether a row's label says that it holds codes, as Country Code does."""
    return isinstance(cell, str) and bool(_CODE.fullmatch(name_key(cell)))


def is_mnemonic(cell: Cell) -> bool:
    """Whether a heading is a data vendor's name for a field, such as PX_LAST."""
    return isinstance(cell, str) and bool(_MNEMONIC.fullmatch(cell.strip()))


def is_field(cell: Cell) -> bool:
    """Whether a heading says what is quoted, and not whose quote it is."""
    return name_key(cell) in _QUOTES or is_mnemonic(cell)
