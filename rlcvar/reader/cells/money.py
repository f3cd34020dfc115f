"""What a heading, title or label says about the money: its unit, its currency, and whose share it is."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from rlcvar.reader.cells.headings import words
from rlcvar.reader.sheet import Cell, as_text

UNIT_NAMES = {1: "units", 1e3: "thousands", 1e5: "lakhs", 1e6: "millions", 1e7: "crores", 1e9: "billions"}

# ISO 4217, without the codes that are also words or usual abbreviations, such as ALL, TOP and PEN.
_CODES = (
    "eur|usd|gbp|chf|sek|nok|dkk|pln|czk|cad|aud|nzd|jpy|zar|cny|rmb|inr|brl|mxn|sgd|hkd|aed|sar|huf|bgn|hrk|"
    "isk|krw|twd|thb|myr|idr|vnd|ils|qar|kwd|bhd|omr|egp|ngn|kes|clp|uah|pkr|bmd|rsd|kzt|lkr|bdt|tnd|ghs"
)
_CODES_IF_CAPITALS = re.compile(r"\b(TRY|RUB|RON|COP|ARS|PHP|MAD)\b")
_CODE = re.compile(rf"\b[kmt]?({_CODES})(?:k|m|mn|bn)?\b")
_SIGNS = {"US$": "usd", "CA$": "cad", "C$": "cad", "AU$": "aud", "A$": "aud", "NZ$": "nzd", "HK$": "hkd"}
_SIGNS |= {"S$": "sgd", "R$": "brl", "€": "eur", "£": "gbp", "¥": "¥", "₹": "inr", "₩": "krw", "₪": "ils"}
_SIGNS |= {"₽": "rub", "₺": "try", "฿": "thb", "zł": "pln", "Kč": "czk", "$": "$", "kr": "kr"}


def _as_a_word(sign: str) -> str:
    before, after = (r"\b" if end.isalpha() else "" for end in (sign[0], sign[-1]))
    return before + re.escape(sign) + after


_SIGN = re.compile("|".join(map(_as_a_word, _SIGNS)))
_NAMES = {
    "usd": r"(us|u s|american) dollars?",
    "cad": r"canadian dollars?",
    "aud": r"australian dollars?",
    "$": r"dollars?|dolares",
    "eur": r"[tk]?euros?",
    "gbp": r"pounds?|sterling|pfund|livres",
    "chf": r"francs?|franken",
    "jpy": r"yen",
    "cny": r"yuan|renminbi",
    "sek": r"kronor",
    "dkk": r"danish kroner?",
    "nok": r"norwegian kroner?",
    "pln": r"z[lł]otys?",
    "inr": r"rupees?",
}
# A name counts only at the end of a phrase, unlike that in "Euro motor".
_NAME = re.compile(
    r"\b(?:" + "|".join(f"(?P<n{at}>{name})" for at, name in enumerate(_NAMES.values())) + r")"
    r"( (000s?|thousands?|millions?|[km]|paid|incurred))*$"
)
_SHARED_SIGNS = {"$": {"usd", "cad", "aud", "nzd", "hkd", "sgd", "mxn", "twd", "bmd"}, "¥": {"jpy", "cny"}}
_SHARED_SIGNS["kr"] = {"sek", "nok", "dkk", "isk"}

_MONEY = rf"(?:[$€£¥]|{_CODES})"
_SCALES = {
    1e9: rf"\b(billions?|milliarden|milliards?|mrd|bn)\b|{_MONEY} ?bn\b",
    1e7: r"\bcrores?\b",
    1e6: rf"\b(millions?|millionen|millones|milioni|miljoen|mio|mln|m({_CODES}))\b|{_MONEY} ?'?m[mn]?\b"
    rf"|\bm ?{_MONEY}|\b000[,.' ]000\b|\b(units?|scale|multiplier)\W+1000000\b",
    1e5: r"\blakhs?\b",
    1e3: r"((?<![\d.,])[,'’]?|[x×$£€(] ?1[,.' ]?)000'?s?(?![\d,.]\d)\b|\b[kt] ?[$€£]|\bteuro\b"
    rf"|\b(thousands?|tsd|tausend\w*|milliers|(en|de) miles|miles de|migliaia|duizend\w*|[kt]({_CODES}))\b"
    rf"|{_MONEY} ?k\b|\b(in|units?|scale|multiplier)\W+1[,.' ]?000\b",
}
_SCALE = {scale: re.compile(pattern, re.IGNORECASE) for scale, pattern in _SCALES.items()}
# In a segment's name, or at the start of a title, these may be medical malpractice or Minnesota.
_NO_NAME = rf"(?i)(?!^\w+\W+(?!{_MONEY})\w)"
_SHORT_SCALE = {1e6: re.compile(rf"{_NO_NAME}\b(mn|mm)\b|\(m\)"), 1e3: re.compile(rf"{_NO_NAME}\bk\b")}
_THRESHOLD = re.compile(
    r"(?i)(\b(over|above|under|below|to|at|xs|of|limit)|[<>]) ?[$€£]?[1-9][\d.,]* ?"
    r"(million|mio|thousand|m|k)\b"
)
_ONES = re.compile(
    r"\b(in (single )?units|^(units?|ones|actuals?|(units?|scale) 1)$|en unites|in einheiten)\b"
)

_REINSURANCE = (
    r"reins|r ?i\b|retro|ced|cession|x ?o? ?l\b|xs\b|excess of loss|quota|q ?s\b|stop loss|treat|fac(\b|ult)"
)
_OTHER_DEDUCTION = re.compile(rf"\b(net|gross) of (?!(all |outwards? )?({_REINSURANCE}))")
_NO_SIDE = re.compile(r"\b(net zero|safety net)\b")
_BASIS = re.compile(
    r"\b(?:(gross|net)(?: of .*)?|(brutto|netto)|(direct)(?: (?:and |plus )?(?:assumed|accepted))?)\b"
)
_SIDES = {
    "gross": re.compile(r"\b(gross|brutto\w*|brut[eoa]?s?|lord[oi]|before (reinsurance|ri))\b"),
    "net": re.compile(r"\b(net|netto\w*|nett?[eoai]s?|nets|retained|after (reinsurance|ri)|eigenbehalt)\b"),
    "ceded": re.compile(
        r"\b(ceded|cessions?|cedee?s?|cedid[oa]s?|cedut[oi]|zediert\w*|abgegeben\w*|retroceded|outwards?"
        r"|(reinsur\w+|ri|r i)( s)? (share|recover\w+)|(anteil|part) (der |des )?(ruckvers|reassur)\w+)\b"
    ),
    # Reinsurance that was accepted is a line like any other, so this word alone settles nothing.
    "reinsurance": re.compile(r"\b(reinsurance|ri|r i|reassurance|ruckversicherung|rv|reaseguro)\b"),
}
_HEADS_CURRENCIES = re.compile(r"\b(currency|ccy|curr?|wae?hrung|devise|monnaie|moneda|divisa|valuta)\b")
_HEADS_UNITS = re.compile(r"(amounts? )?(units?|scale|multiplier|einheit|unite|unidad|unita)|amounts? in")


class Money(NamedTuple):
    """None and "" stand for what is not said."""

    scale: float | None = None
    currency: str = ""
    side: str = ""
    """"gross", "net", "ceded", or "reinsurance" where that may be ceded or accepted."""


UNSTATED = Money()


def first_said(said: Iterable[Money]) -> Money:
    """Each fact from the first that gives it."""
    scale, currency, side = UNSTATED
    for each in said:
        scale, currency, side = scale or each.scale, currency or each.currency, side or each.side
    return Money(scale, currency, side)


@lru_cache(maxsize=4096)
def money_in_heading(text: str) -> Money:
    return Money(stated_scale(text), stated_currency(text), stated_side(text))


@lru_cache(maxsize=4096)
def money_in_name(text: str) -> Money:
    """A name is read more strictly than a heading: "Sterling Mutual" and "MM" say nothing of money."""
    if text.isdecimal():
        return UNSTATED
    asides = " ".join(re.findall(r"\(.*?\)|\bin \w.*", text))
    currency = _coded_currency(text) or stated_currency(asides)
    if not currency and _NAME.fullmatch(words(text)):
        currency = stated_currency(text)
    return Money(_scale(text, _SCALE) or stated_scale(asides), currency, stated_side(text))


def money_in_label(heading: str, label: Cell) -> Money:
    """What a cell says under a heading such as "Currency" or "Unit", or by being one word such as "Net"."""
    text = as_text(label)
    if _HEADS_CURRENCIES.search(words(heading)):
        return Money(stated_scale(text), stated_currency(text) or words(text))
    if _HEADS_UNITS.fullmatch(words(heading)):
        number = {"1": 1, "1000": 1e3, "1000000": 1e6}.get(re.sub(r"\.0$|[,.' ]", "", text))
        return Money(number or money_in_name(text).scale or _ones(text), money_in_name(text).currency)
    return money_in_name(text) if len(words(text).split()) <= 3 else UNSTATED


def _scale(text: str, patterns: dict[float, re.Pattern[str]]) -> float | None:
    text = _THRESHOLD.sub("", text.replace("_", " "))
    return next((scale for scale, pattern in patterns.items() if pattern.search(text)), None)


def _ones(text: str) -> float | None:
    return 1 if _ONES.search(words(text)) else None


@lru_cache(maxsize=4096)
def stated_scale(text: str) -> float | None:
    """1,000 for "£000" or "in thousands", 1,000,000 for "$m", and None where the text does not say."""
    return _scale(text, _SCALE) or _scale(text, _SHORT_SCALE) or _ones(text)


def _coded_currency(text: str) -> str:
    found = {_SIGNS[sign] for sign in _SIGN.findall(text)} | set(_CODE.findall(words(text)))
    found |= set(_CODE.findall(text.casefold())) | set(map(str.lower, _CODES_IF_CAPITALS.findall(text)))
    found = distinct_currencies(found)
    return found.pop() if len(found) == 1 else ""


@lru_cache(maxsize=4096)
def stated_currency(text: str) -> str:
    """ "eur" for "Paid (€)" or "in euros", and "$" for a dollar of no stated country."""
    text = _THRESHOLD.sub("", text)
    named = next(filter(None, (_NAME.search(words(part)) for part in re.split(r"[(),:;/]| - ", text))), None)
    return _coded_currency(text) or (list(_NAMES)[int(str(named.lastgroup)[1:])] if named else "")


def distinct_currencies(stated: Iterable[str]) -> set[str]:
    """Those that surely differ: a bare dollar sign beside USD is the same currency."""
    found = set(stated) - {""}
    return {currency for currency in found if not found & _SHARED_SIGNS.get(currency, set())}


@lru_cache(maxsize=4096)
def stated_side(text: str) -> str:
    """The `Money.side` that the text names, or "" if it names several. "Net of salvage" names none."""
    text = _OTHER_DEDUCTION.sub("", _NO_SIDE.sub("", words(text)))
    said = [side for side, pattern in _SIDES.items() if pattern.search(text)]
    if said[:2] == ["gross", "net"]:
        return ""
    return said[0] if said else ""


def without_side(name: str) -> str:
    """The words of a name, less those that say whose share it is."""
    text = words(name)
    for pattern in _SIDES.values():
        text = pattern.sub("", text)
    return " ".join(word for word in text.split() if word != "of")


def named_basis(name: str) -> tuple[str, str]:
    """The book that a name is of, and "gross", "net", "direct" or "". Here "net of salvage" is net."""
    if not _BASIS.search(words(name)) or _NO_SIDE.search(words(name)):
        return words(name), ""
    phrases = [words(phrase) for phrase in re.split(r"[(),:;]| [-/] ", name)]
    said = {found[found.lastindex or 0] for phrase in phrases for found in _BASIS.finditer(phrase)}
    book = " ".join(word for phrase in phrases for word in _BASIS.sub("", phrase).split())
    if "direct" in said and len(said) > 1:  # "Direct net" is the direct book, net
        book, said = f"{book} direct".strip(), said - {"direct"}
    basis = said.pop() if len(said) == 1 else ""
    return book, {"brutto": "gross", "netto": "net"}.get(basis, basis)
