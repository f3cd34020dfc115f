"""What the incurred amounts are: with IBNR or without it."""

import re

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.reader.block import Block
from rlcvar.reader.cells.headings import adds_ibnr, has_word, words
from rlcvar.reader.sheet import as_text, quoted
from rlcvar.triangle import latest_ages

_WITHOUT_IBNR = re.compile(r"\b(excl\w*|ex|before|without|net of) (bulk (and )?)?ibnr\b")
# The CAS's Schedule P files, whose incurred includes the bulk reserve.
_SCHEDULE_P = re.compile(r"incur(red)? loss.* cum paid loss.* bulk loss")


def kind_by_heading(block: Block) -> str | None:
    """ "case" or "booked", if the heading or a title says whether the incurred has IBNR in it."""
    for text in (block.heading, *block.table.titles):
        if _WITHOUT_IBNR.search(words(text)):
            return "case"
        if adds_ibnr(text):
            return "booked"
    if has_word(block.heading, "case", "reported", "os", "outstanding"):
        return "case"
    headings = " ".join(map(words, block.table.sheet.rows[block.table.header]))
    return "booked" if block.table.long and _SCHEDULE_P.search(headings) else None


def with_and_without_ibnr(rivals: list[Block]) -> tuple[Block, Block] | None:
    """Two columns of incurred as booked and case incurred, if their headings tell them apart so."""
    booked = [block for block in rivals if adds_ibnr(block.heading)]
    if len(rivals) != 2 or len(booked) != 1:
        return None
    return booked[0], next(block for block in rivals if block is not booked[0])


def kind_and_ibnr(
    kind: str | None, amounts: dict[str, Floats], beside: dict[str, Floats], booked: Floats | None
) -> tuple[str | None, Floats | None]:
    """What the incurred is, by the figures `beside` it where `kind` is not known yet, and the IBNR."""
    incurred, ibnr = amounts["incurred"], beside.get("ibnr")
    paid = amounts.get("paid", np.full_like(incurred, np.nan))
    case = beside.get("case incurred", paid + beside.get("case reserves", np.nan))
    if kind is None and _equal(incurred, case):
        kind = "case"
    if kind is None and ibnr is not None and np.nansum(np.abs(ibnr)):
        at = np.arange(len(incurred)), latest_ages(incurred)
        if _equal(incurred, case + ibnr) or (booked is not None and _equal(incurred[at], booked)):
            kind = "booked"
        elif (_exceeds_unpaid(ibnr, incurred - paid) and _lacks(incurred, ibnr)) or (
            booked is not None and _equal((incurred + ibnr)[at], booked)
        ):
            kind = "case"
    if kind == "booked" and ibnr is None and not np.isnan(case).all():
        ibnr = incurred - case
    return kind, ibnr


def _exceeds_unpaid(ibnr: Floats, unpaid: Floats) -> bool:
    """Whether the IBNR is too large to be inside the incurred. A few negative case reserves do not tell."""
    excess = np.nan_to_num(np.clip(ibnr - unpaid, 0, np.abs(ibnr)))
    large = excess.sum() > max(
        0.2 * np.nansum(np.abs(ibnr)), 0.1 * np.nansum(np.abs(unpaid[~np.isnan(ibnr)]))
    )
    return bool(large and np.count_nonzero(excess) > np.count_nonzero(np.nan_to_num(ibnr)) / 4)


def _lacks(incurred: Floats, ibnr: Floats) -> bool:
    """Whether the incurred develops as if it had no IBNR in it. Large recoveries to come do not do that."""
    if np.nanmin(incurred) <= 0:
        return False
    if np.nanmin(ibnr - incurred) >= 0:
        return True
    steps, with_ibnr = np.diff(incurred), np.diff(incurred + ibnr)
    if np.isnan(with_ibnr).all():  # only the latest IBNR is given
        return bool(np.nansum(steps) > 0.5 * np.nansum(np.abs(steps)))
    return bool(np.nansum(np.abs(with_ibnr) - np.abs(steps)) < 0)


def _equal(left: Floats, right: Floats) -> bool:
    """Whether the two agree, but for rounding, wherever both are known."""
    both = np.isfinite(left + right)
    return bool(both.any() and np.abs(left - right)[both].sum() <= 0.002 * np.abs(left[both]).sum())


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
