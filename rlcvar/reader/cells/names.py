"""The names of segments: which spellings are one name, and what a name says about its segment."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from rlcvar.reader.cells.headings import is_total, words
from rlcvar.reader.sheet import Cell, as_text, printable

_LATIN_ACCENT = re.compile("(?<=[a-z])[\u0300-\u036f]+")
_SEPARATOR = re.compile(r"(?<=[^\W\d])[-_. ]+(?=\w)|\s+")
_WHOLE = re.compile(
    r"((grand|overall) )?((sub ?)?total[e]?|totaal|sum|summe|gesamt|insgesamt|all|combined|overall|ensemble)"
    r"( (of )?(all )?(lines|classes|segments|business|book|portfolio))?"
)
_OF_A_VERSION = re.compile(
    r"\b(copy|kopie|copie|copia|backup|old|new|prior|previous|last|this|current|year|quarter|final|draft|revised"
    r"|vorjahr|alt|neu|py|cy|ye|fy|q|v|as|at|of|\d+)\b"
)
# A title loses its "of" before it becomes a name.
_PART = re.compile(
    r"(?i)\b(?:of which|(?-i:which)|o/w|thereof|davon|dont|di cui|waarvan|(excl|excluding|exkl|ohne|hors))\b"
)
_INCLUSION = re.compile(r" (incl|including|inkl)\b.*")
_PERCENT = re.compile(r"(\d+(?:[.,]\d+)?) ?%")
_RESERVES = re.compile(
    r"\b(res|rsv|resv|\w*reserves?|reserving|outstanding|os|o s|oslr|estimates?|est|provisions?|psap"
    r"|\w*ruckstellung\w*|reservas?|riserv[ae]|voorziening\w*)\b"
)
_PAYMENTS = re.compile(r"\b(pay|pmt|pymt|pd|paid|payments?|\w*zahlung\w*|paiements?|reglements?|pag\w+)\b")


@lru_cache(maxsize=65536)
def spelling(name: str) -> str:
    """What is left of a name without its letter case, accents, and choice of spaces or hyphens."""
    text = _LATIN_ACCENT.sub("", unicodedata.normalize("NFKD", name.casefold()))
    return _SEPARATOR.sub(" ", text).strip(" .")


def shown_names(labels: Iterable[Cell]) -> dict[Cell, str]:
    """Each label on one line. A long one is shortened, unless it could then be taken for another."""
    short = {label: printable(label) for label in dict.fromkeys(labels)}
    counts = Counter(short.values())
    return {
        label: name if counts[name] == 1 else printable(label, len(as_text(label)))
        for label, name in short.items()
    }


def mentions_total(name: str) -> bool:
    """True of "Motor total", and also of a real segment such as "Total loss"."""
    return not name.isdecimal() and (is_total(name) or names_the_whole(name))


def names_the_whole(name: str) -> bool:
    """Whether the name, or one part of it, says "Total" or "All lines" and no more."""
    return any(_WHOLE.fullmatch(words(part)) for part in name.split(" / "))


def names_a_pool(name: str) -> bool:
    """True of "Pool" and "Motor 100%", which may be the total of their shares."""
    return words(name) == "pool" or stated_share(name) == 100


def stated_share(name: str) -> float | None:
    """50 for "Lead 50%"."""
    found = _PERCENT.search(name)
    return float(found[1].replace(",", ".")) if found else None


class Part(NamedTuple):
    whole: str
    """The words of its whole's name, or "" for a bare "of which"."""
    excluded: str | None


def part_of(name: str) -> Part | None:
    """What "Motor, of which injury" or "Motor excl large losses" says. None for any other name."""
    if not (found := _PART.search(text := name.replace("_", " "))):
        return None
    whole, rest = words(text[: found.start()]), words(text[found.end() :])
    if found[1]:
        return Part(whole, rest) if whole else None
    return Part(whole, None)


def without_inclusion(name: str) -> str:
    """ "motor" for "Motor incl. large losses"."""
    return _INCLUSION.sub("", words(name))


def without_version(name: str) -> str:
    """ "motor" for "Motor (2)", "Copy of Motor" and "Motor 2024"."""
    return " ".join(_OF_A_VERSION.sub("", words(name)).split())


def names_a_version(name: str, year: int) -> bool:
    """Whether it has a word such as "prior", or the `year` of its valuation. "Treaty 2" has neither."""
    said = [found[0] for found in _OF_A_VERSION.finditer(words(name))]
    return any(word == str(year) or not word.isdecimal() for word in said)


def names_reserves(label: str) -> bool:
    return bool(_RESERVES.search(words(label)))


def names_payments(label: str) -> bool:
    return bool(_PAYMENTS.search(words(label)))
