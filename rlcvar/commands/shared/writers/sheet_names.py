"""Worksheet names that Excel and LibreOffice allow, and that are safe in a formula."""

import re
import unicodedata
from collections.abc import Iterable

from rlcvar.commands.shared.writers.cells import printable

_LONGEST = 31
"""In UTF-16 units, as Excel counts."""
_RESERVED = "History"
_SIGNS = " _.,()&+-\u200c\u200d"  # the last two join or part letters in Persian and the scripts of India


def sheet_name(label: str, taken: Iterable[str]) -> str:
    """As near to `label` as it can be, and none of those `taken`."""
    letters = unicodedata.normalize("NFC", printable(label))
    # Marks are the vowels of Hindi and Thai.
    kept = (each if each in _SIGNS or unicodedata.category(each)[0] in "LMN" else "\0" for each in letters)
    stem = re.sub("\0+", "-", "".join(kept))
    # XlsxWriter takes FILTER( for a function even between quotes, and Excel takes _x0041_ for an A.
    stem = re.sub(r"(?<=[A-Z\d])\(", " (", stem)
    stem = re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "-", stem).strip() or "Segment"
    used = {_key(name) for name in (_RESERVED, *taken)}
    chosen, copies = _cut(stem, _LONGEST), 1
    while _key(chosen) in used:
        copies += 1
        ending = f" ({copies})"
        chosen = _cut(stem, _LONGEST - len(ending)) + ending
    return chosen


def _key(name: str) -> str:
    return unicodedata.normalize("NFKC", name).upper().casefold()


def _cut(name: str, units: int) -> str:
    """Without parting a letter from its marks."""
    end = len(name.encode("utf-16-le")[: 2 * units].decode("utf-16-le", errors="ignore"))
    while 1 < end < len(name) and unicodedata.category(name[end])[0] == "M":
        end -= 1
    return name[:end].strip()
