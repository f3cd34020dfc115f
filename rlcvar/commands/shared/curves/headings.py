"""What a yield curve's headings and titles say: the unit of its terms, and the kind and unit of its rates.

A word counts only where it is about the column. "Month-end" gives no unit, and nor does "UFR 3.3%".
"""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Literal

from rlcvar.errors import RlcvarError
from rlcvar.reader.sheet import quoted

A_YEAR = {"years": 1, "half-years": 2, "quarters": 4, "months": 12, "weeks": 365 / 7, "days": 365}
"""How many of each unit of term make a year."""
TIMES_A_YEAR = {"yearly": 1, "half-yearly": 2, "quarterly": 4, "monthly": 12, "daily": 365}
CONTINUOUS = "continuously"
PERCENT, BASIS_POINTS = "percent", "basis points"
Kind = Literal["spot", "rate", "discount factor", "forward", "par", "other"]
"""Of a column. "rate" is a rate of no stated kind, and "other" is no curve at all, such as a spread."""

# English, German, French, Spanish, Portuguese, Italian, Dutch, the Nordic languages and Polish, unaccented.
_UNITS = {
    "half-years": r"half ?years?|halbjahre?n?|semest(?:er|re|ri)s?",
    "years": r"years?|yrs?|jahre?n?|ans?|annees?|anos?|ann[oi]|ja(?:ar|ren)|aa?r|lata(?:ch)?",
    "quarters": r"quarters?|qtrs?|quartale?n?|trimestr(?:es?|i)|kwartaa?l(?:en)?|kvartal(?:er)?",
    "months": r"months?|mths?|mon?s?|\w*monate?n?|mois|mes(?:es?|i)?"
    r"|maand(?:en)?|man[ae]d(?:er)?|miesia?c\w*",
    "weeks": r"weeks?|wks?|wochen?|semaines?|semanas?|settiman[ae]|weken",
    "days": r"days?|tage?n?|jours?|dias?|giorn[oi]|dag(?:en?|ar|er)?|dni(?:ach)?",
}
_LETTERS = {"y": "years", "q": "quarters", "m": "months", "w": "weeks", "d": "days"}
_UNIT = "|".join(_UNITS.values())
_TERM = (
    r"terms?|tenors?|maturit\w+|durations?|horizon|time|period|\w*laufzeit\w*|falligkeit|echeances?|duree"
    r"|plazos?|prazos?|venci?m[i]?ento|scadenz[ae]|durata|looptijd|loptid|termin"
)
_SPOT = r"spot\w*|zero\w*|kassa\w*|null\w*"
_RATE = rf"{_SPOT}|rates?|yields?|rfr|interest|\w*zins\w*|rendite|taux|tasas?|tipos?|taxas?|tass[oi]|rente\w*"
_IN = r"in|en|em|i|w"
_NUMBER = r"\d+(?:[.,]\d+)?"

_DATES = re.compile(
    rf"\b(?:(?:{_UNIT}) ?(?:end\w*|close|to date)|{_NUMBER} ?(?:{_UNIT})|(?:month|quarter|year|day):? \d+"
    rf"|(?:end of|start of|fin d[eu]|fine|per|pro|par|each|every|this|last|next|previous|prior|current"
    r"|reporting|valuation|first|second|third|fourth|\d(?:st|nd|rd|th)"
    r"|jan\w*|feb\w*|march|april|may|june|july|august"
    rf"|\w+ember|october)(?: the)? (?:{_UNIT})|(?:month|quarter) of|day count|term structures?|time ?stamp)\b"
)
_FIGURES = re.compile(
    r"ultimate forward rate|forward looking"
    rf"|(?:(?<=ufr)|(?<![\w./])(?<!\d,)){_NUMBER}(?<!\d{{4}}) ?(?:%|per ?cent\b|bps?\b|basis points?\b)"
)
_RATE_UNITS = {
    BASIS_POINTS: r"\b(?:bps?|basis ?p(?:oin|unk)t\w*|points? de base)\b",
    PERCENT: r"%|\b(?:per ?cent\w*|pct|pro[cz]ent|pour ?cent\w*|por ?ci?ent\w+)\b",
}
_KINDS: dict[Kind, str] = {
    "discount factor": r"(?:dis[ck]o\w+|abzinsungs) ?fa[ck]tor\w*|df|facteurs? d actualisation",
    "forward": r"forward\w*|fwds?|termin(?:zins|satz)\w*|taux a terme",
    "par": r"par (?:yield|rate|curve|swap)s?|^par$",
    "spot": _SPOT,
    "rate": _RATE,
    "other": r"^(?:spreads?|changes?|differences?|weights?)|^(?:index|id|no|nr|row|date|source|va)(?=\W*$)",
}
_COMPOUNDING = {
    CONTINUOUS: r"continu\w+|cont|c\.?c|nacc|force of interest|log|stetig\w*|kontinuierlich\w*",
    "half-yearly": r"semi ?annual\w*|half yearly|nacs|bond equivalent|halbjahrlich\w*|semestri?[ae]l\w*",
    "quarterly": r"quarterly|vierteljahrlich\w*",
    "monthly": r"monthly|monatlich\w*",
    "daily": r"daily|taglich\w*",
    "yearly": r"annual(?:ly)?|yearly|jahrlich\w*|effective",
}
_COMPOUNDED = r"comp(?:ound\w*)?|convertible|nominal|verzins\w*|capitali[sz]\w+"


@lru_cache(maxsize=4096)
def _words(text: str) -> str:
    """In lower case, without accents, and with spaces between the words of term_months or TermMonths."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:500])
    letters = (each for each in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(each))
    return " ".join(re.sub(r"[-_–'’]", " ", "".join(letters).casefold()).split())


def _has(pattern: str, words: str) -> bool:
    return bool(re.search(rf"\b(?:{pattern})\b", words))


def _undated(text: str) -> str:
    return _DATES.sub(" ", _words(text))


def _without_figures(text: str) -> str:
    return _FIGURES.sub(" ", _words(text))


def _only(found: Iterable[str], what: str, texts: Sequence[str]) -> str | None:
    if len(distinct := sorted(set(found))) > 1:
        raise RlcvarError(
            f"{quoted(' '.join(texts))} gives {what} as both {' and '.join(distinct)}. Keep one."
        )
    return distinct[0] if distinct else None


def unit_named(text: str) -> str | None:
    """The unit of term that is all of `text`, such as "m" or "Monate"."""
    words = _words(text).rstrip(".")
    return _LETTERS.get(words) or next((unit for unit in _UNITS if re.fullmatch(_UNITS[unit], words)), None)


def heads_terms(heading: str) -> bool:
    words = _undated(heading)
    return _has(f"{_TERM}|{_UNIT}", words) and not _has(f"{_RATE}|forwards?|factors?", words)


def heads_curve_names(heading: str) -> bool:
    return _has(r"currency|ccy|wahrung|devise|country|curve|scenario", _words(heading))


def term_unit(heading: str, notes: Sequence[str]) -> str | None:
    """The unit that the terms' heading gives, or else the `notes`: the titles and footnotes."""
    words = _undated(heading).strip()
    if _has(r"(?:business|working|trading) days?", words):
        raise RlcvarError(f"{quoted(heading)} counts working days. Give the terms in calendar days or years.")
    stated = re.findall(rf"\b(?:{_IN}) ({_UNIT})\b|[(\[] ?({_UNIT}|\w) ?[)\]]|\b(?:{_TERM}) (\w)$", words)
    if unit := _only(filter(None, (unit_named("".join(each)) for each in stated)), "the terms", [heading]):
        return unit
    named = {unit_named(each) for each in re.findall(rf"\b(?:{_UNIT})\b", words)}
    others = re.findall(r"\w+", re.sub(rf"\b(?:{_UNIT}|{_TERM}|to|of)\b", " ", words))
    if len(named) == 1 and (named == {"years"} or len(others) < 2 or re.match(rf"(?:{_UNIT})\b", words)):
        return named.pop()
    if named or (not re.search(r"\w", words) and _has("month|quarter", _words(heading))):
        raise RlcvarError(
            f"the heading {quoted(heading)} leaves the unit of the terms unclear. Head them 'Term in years' "
            "or 'Term in months'."
        )
    after_terms = rf"\b(?:{_TERM}|units?)\b(?:[ \w]{{0,20}}? (?:{_IN}) |\W+)"  # "Terms are in months"
    alone = rf"^\W*(?:(?:{_IN}) |(?=\w+\W*$))"  # "In months", or just "Months"
    sentence = rf"(?:{after_terms}|{alone})({_UNIT})\b"
    said = {note: found[1] for note in notes if (found := re.search(sentence, _undated(note)))}
    return _only(filter(None, map(unit_named, said.values())), "the terms", list(said))


def may_give_a_unit(heading: str) -> bool:
    """Whether the terms' heading has words that are not known here, and so might be a unit."""
    words = _undated(heading)
    return bool(re.search(r"[(\[]\W*[^\W\d]" if heads_terms(heading) else r"[^\W\d]{2}", words))


def rate_unit(heading: str, notes: Sequence[str]) -> str | None:
    """`PERCENT` or `BASIS_POINTS`, if the rates' heading says so, or else the `notes`."""
    words = _without_figures(heading)
    if _has("per ?mille?", words) or "‰" in words:
        raise RlcvarError(f"{quoted(heading)} is in thousandths. Give the rates as fractions or in percent.")
    if _has(r"decimals?|fractions?|not in", words):
        return None
    if unit := _only(
        (unit for unit in _RATE_UNITS if re.search(_RATE_UNITS[unit], words)), "rates", [heading]
    ):
        return unit
    # A note must be about the rates: "All figures in %", but not "Spread in %" or "% change on the month".
    said = {
        note: unit
        for note in notes
        for unit, sign in _RATE_UNITS.items()
        if re.search(
            rf"(?:^|\b(?:{_IN}|as|as a|units?|{_RATE})\b|[(\[,])\W*(?:{sign})\W*(?:$|[,;.)]|p\.? ?a\b|per\b)",
            _without_figures(note),
        )
        and not _has(
            r"spreads?|changes?|adjustments?|shocks?|va|ufr|cra", re.split(sign, _without_figures(note))[0]
        )
    }
    return _only(said.values(), "the rates", list(said))


def kind_of(heading: str) -> Kind | None:
    words = _without_figures(heading).strip()
    return next((kind for kind, pattern in _KINDS.items() if _has(pattern, words)), None)


def rate_kind(heading: str, notes: Sequence[str]) -> Kind | None:
    """The kind that the heading gives. Where that says only "rate", or nothing, the `notes` may say more."""
    if (kind := kind_of(heading)) not in ("rate", "other", None):
        return kind
    said = {kind_of(note) for note in notes}
    if kind is None and "discount factor" in said:
        return "discount factor"
    refused: tuple[Kind, ...] = ("forward", "par")
    return next((each for each in refused if each in said), kind)


def says_only_rate(heading: str) -> bool:
    """Whether it names no currency or scenario, of which the other columns might be further ones."""
    rest = re.sub(
        rf"\b(?:{_RATE}|discount|coupon|{_IN})\b|\(.*\)|{_RATE_UNITS[PERCENT]}", "", _words(heading)
    )
    return kind_of(heading) in ("spot", "rate") and not re.search(r"\w", rest)


def says_swap(heading: str, notes: Sequence[str]) -> bool:
    texts = [_words(text) for text in (heading, *notes)]
    return any(_has(r"swap\w*", each) for each in texts) and not any(_has(_SPOT, each) for each in texts)


def compounding(heading: str, notes: Sequence[str]) -> str | None:
    """`CONTINUOUS`, or a key of `TIMES_A_YEAR`."""
    if _has(r"(?:per|a) (?:month|quarter|day)|nac[qm]|simple (?:interest|rates?)", _words(heading)):
        raise RlcvarError(f"{quoted(heading)} is no yearly compounded rate. Give spot rates for a year.")
    for texts in [heading], notes:
        said = {(text, each) for text in texts for each in _compoundings(_words(text), text is heading)}
        if found := _only((each for _, each in said), "the compounding", sorted({text for text, _ in said})):
            return found
    return None


def _compoundings(words: str, is_heading: bool) -> Iterable[str]:
    for name, pattern in _COMPOUNDING.items():
        # "Monthly" alone says how often the curve is published, but "continuous" can mean only one thing.
        alone = name in (CONTINUOUS, "half-yearly") and (is_heading or _has(_RATE, words))
        beside = rf"(?:{pattern})\W+(?:{_COMPOUNDED})|(?:{_COMPOUNDED})\W+(?:\w+\W+)??(?:{pattern})"
        if _has(pattern if alone else beside, words):
            yield name
            words = re.sub(rf"\b(?:{pattern})\b", "|", words)  # "semi annual" holds "annual"
