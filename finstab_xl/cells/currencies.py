"""The codes, signs and names of currencies."""

import re
from collections.abc import Iterable


def _by_word(words_of: dict[str, str]) -> dict[str, str]:
    return {word: code for code, words in words_of.items() for word in words.split()}


_ISO_CODES = (
    "AED AFN ANG AOA ARS AUD AWG AZN BBD BDT BGN BHD BIF BMD BND BRL BSD BTN BWP BYN BZD CAD CDF CHF CLP CNY "
    "CRC CVE CZK DJF DKK DOP DZD EGP ETB EUR FJD GBP GHS GMD GNF GTQ GYD HKD HNL HRK HTG HUF IDR ILS INR IQD "
    "ISK JMD JOD JPY KES KGS KHR KMF KPW KRW KWD KYD KZT LAK LBP LKR LRD LSL LYD MDL MGA MMK MNT MRU MUR MVR "
    "MWK MXN MYR MZN NAD NGN NIO NOK NPR NZD OMR PAB PGK PHP PKR PLN PYG QAR RON RSD RUB RWF SAR SBD SCR SDG "
    "SEK SGD SLE SLL SRD SSP SYP SZL THB TJS TMT TND TTD TWD TZS UAH UGX USD UYU UZS VES VND VUV WST XAF XCD "
    "XDR XOF XPF YER ZAR ZMW ZWG ZWL"
)
# These are also words, tickers, ratios or countries, so alone they prove nothing.
_DOUBTFUL_CODES = "ALL AMD BAM BOB COP CUP ERN GEL IRR MAD MKD MOP PEN SOS TOP TRY"
DOUBTFUL_CODES = frozenset(_DOUBTFUL_CODES.split())
_SHARED = {
    "¥": "JPY CNY",
    "kr": "SEK NOK DKK ISK",
    "Rs": "INR PKR LKR NPR MUR SCR",
    "peso": "MXN ARS CLP COP PHP UYU DOP CUP",
    "franc": "CHF XOF XAF XPF RWF BIF CDF DJF GNF KMF",
    "CFA": "XOF XAF",
    "shilling": "KES TZS UGX SOS",
    "dinar": "RSD DZD BHD IQD JOD KWD LYD TND",
    "dirham": "AED MAD",
}
# Codes and words in lower case. A word that several currencies share stands for itself.
CURRENCIES = {code.casefold(): code for code in _ISO_CODES.split()} | _by_word(
    {
        "NGN": "n ₦ naira",
        "USD": "$ us$ dollar dollars dólar dólares dolares",
        "EUR": "€ euro euros евро",
        "GBP": "£ pound pounds sterling",
        "INR": "₹",
        "CZK": "kč",
        "JPY": "yen 円",
        "CNY": "yuan renminbi rmb cnh 元 人民币",
        "KRW": "₩",
        "RUB": "₽ rouble roubles ruble rubles руб рублей",
        "UAH": "₴ hryvnia грн",
        "TRY": "₺",
        "PLN": "zł zloty zlotys",
        "HUF": "forint forints",
        "BRL": "reais",
        "IDR": "rp rupiah",
        "MYR": "ringgit",
        "THB": "฿ baht",
        "PHP": "₱",
        "VND": "₫",
        "ILS": "₪ shekels",
        "GHS": "₵ cedi cedis",
        "KES": "ksh kshs",
        "ZAR": "rand",
        "¥": "¥ ￥",
        "kr": "kr krona kronor krone kroner",
        "Rs": "rs rupee rupees",
        "peso": "peso pesos",
        "franc": "franc francs",
        "CFA": "cfa fcfa",
        "shilling": "shilling shillings",
        "dinar": "dinar dinars",
        "dirham": "dirham dirhams",
    }
)
_DOLLAR_PREFIXES = _by_word(
    {
        "USD": "us u.s. u.s",
        "CAD": "c ca can cdn",
        "AUD": "a au",
        "NZD": "nz",
        "HKD": "hk",
        "SGD": "s sg",
        "TWD": "nt",
        "BRL": "r",
        "MXN": "mx mex",
        "JMD": "j",
        "TTD": "tt",
        "XCD": "ec",
        "NAD": "n",
        "BBD": "bds",
        "BZD": "bz",
        "DOP": "rd",
        "FJD": "fj",
    }
)
_OTHER_DOLLARS = "BMD BND BSD GYD KYD LRD SBD SRD ZWL"
DOLLARS = frozenset([*_DOLLAR_PREFIXES.values(), *_OTHER_DOLLARS.split(), *_SHARED["peso"].split()])
_NATIONS = {
    "dollar": "us=USD u.s.=USD states=USD canadian=CAD australian=AUD zealand=NZD kong=HKD hk=HKD singapore=SGD "
    "taiwan=TWD jamaican=JMD namibian=NAD caribbean=XCD",
    "pound": "egyptian=EGP lebanese=LBP sudanese=SDG syrian=SYP british=GBP",
    "rupee": "indian=INR pakistani=PKR pakistan=PKR lankan=LKR nepalese=NPR mauritian=MUR",
    "kron": "swedish=SEK norwegian=NOK danish=DKK icelandic=ISK",
    "peso": "mexican=MXN argentine=ARS chilean=CLP philippine=PHP",
    "franc": "swiss=CHF rwandan=RWF",
    "shilling": "kenyan=KES kenya=KES tanzanian=TZS ugandan=UGX uganda=UGX",
    "yen": "japanese=JPY",
    "yuan": "chinese=CNY",
    "won": "korean=KRW",
    "naira": "nigerian=NGN",
}
_NATIONAL = {
    (pair.partition("=")[0], noun): pair.partition("=")[2]
    for noun, pairs in _NATIONS.items()
    for pair in pairs.split()
}
_NAMED = re.compile(
    rf"(?:(?:united|new|hong|sri|east|south) )?([\w.]+) ({'|'.join(_NATIONS)})(?:s|a|e|or|er)?\b",
    re.IGNORECASE,
)
_PREFIXED = re.compile(r"(?<![\w.])([a-z.]{1,4})\$", re.IGNORECASE)


def with_codes(text: str) -> str:
    """The text with a code for each currency that takes two words or signs, as HK$ and Canadian dollars do."""

    def coded(match: re.Match[str], code: str | None) -> str:
        return f" {code} " if code else match[0]

    text = _NAMED.sub(lambda own: coded(own, _NATIONAL.get((own[1].casefold(), own[2].casefold()))), text)
    text = _PREFIXED.sub(lambda own: coded(own, _DOLLAR_PREFIXES.get(own[1].casefold())), text)
    return text.replace("E£", " EGP ")


def may_be_one_currency(one: str, other: str) -> bool:
    """Whether two currencies can be the same: ¥ may be JPY or CNY, but those two differ."""
    return not set(_SHARED.get(one, one).split()).isdisjoint(_SHARED.get(other, other).split())


def distinct_currencies(currencies: Iterable[str | None]) -> list[str]:
    """The currencies in order of name, without a shared sign that one of the codes explains."""
    found = sorted(set(filter(None, currencies)))
    codes = [own for own in found if own not in _SHARED]
    return [own for own in found if own in codes or not any(may_be_one_currency(own, code) for code in codes)]
