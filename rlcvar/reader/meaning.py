"""Doubts about what the chosen amounts are: with or without IBNR, gross or net."""

import re
from collections.abc import Iterator

from rlcvar.reader.block import Block
from rlcvar.reader.headings import adds_ibnr, has_word, words
from rlcvar.reader.sheet import as_text, listed, quoted

_WITHOUT_IBNR = re.compile(r"\b(excl\w*|ex|before|without|net of) (bulk (and )?)?ibnr\b")


def sign_of_no_ibnr(chosen: dict[str, list[Block]], blocks: list[Block]) -> str:
    """Why the incurred may leave out IBNR, or "" if nothing in the file suggests so."""
    if "case" in chosen:
        return "it is paid plus case reserves"
    if "incurred" not in chosen:
        return ""
    incurred = chosen["incurred"][0]
    table = incurred.table
    texts = [incurred.heading, *table.titles]
    if excluding := next((text for text in texts if _WITHOUT_IBNR.search(words(text))), ""):
        return f"it is headed {quoted(excluding)}"
    if any(map(adds_ibnr, texts)):
        return ""
    if has_word(incurred.heading, "case", "reported"):
        return f"it is headed {quoted(incurred.heading)}"
    others = [block.heading for block in blocks] + [as_text(cell) for cell in table.sheet.rows[table.header]]
    apart = next((text for text in others if has_word(text, "ibnr")), "")
    return apart and f"the file has {quoted(apart)} apart from it"


def mixed_bases(losses: list[Block]) -> Iterator[str]:
    headings = [block.heading for block in losses]
    bases = {has_word(text, "net") for text in headings if has_word(text, "net") != has_word(text, "gross")}
    if len(bases) > 1:
        yield f"Gross and net amounts are taken together: {listed(map(quoted, headings))}."
