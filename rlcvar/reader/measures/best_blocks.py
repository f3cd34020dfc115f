"""Which of a segment's blocks holds each measure."""

import re
from collections.abc import Iterator

from rlcvar.errors import RlcvarError
from rlcvar.reader.block import LOSS_ROLES, PER_ORIGIN_ROLES, Block, Notes
from rlcvar.reader.cells.headings import (
    has_word,
    is_beside_losses,
    named_role,
    subject,
)
from rlcvar.reader.cells.money import distinct_currencies, stated_currency, stated_side
from rlcvar.reader.cells.names import spelling
from rlcvar.reader.cells.numbers import amount
from rlcvar.reader.measures.incurred import with_and_without_ibnr
from rlcvar.reader.measures.rivals import check_rivals, set_aside
from rlcvar.reader.options import MEASURES, ReadOptions
from rlcvar.reader.sheet import listed, quoted

_EXPENSES = ("alae", "ulae", "dcc", "expense", "expenses", "salvage", "subrogation", "recoveries")


def best_blocks(blocks: list[Block], role: str, options: ReadOptions, gross: bool = False) -> list[Block]:
    """The blocks with the best claim to a role."""

    def rank(block: Block) -> tuple[bool, ...]:
        heading = block.heading
        if role == "premium":
            matching = has_word(
                heading, *(("gross", "dir", "direct", "gep", "gwp") if gross else ("net", "nep", "nwp"))
            )
            preferred: tuple[bool, ...] = (not has_word(heading, "written", "gwp", "nwp"), matching)
        else:
            preferred = (
                not is_beside_losses(heading),
                not has_word(heading, *_EXPENSES),
                not (role == "case" and has_word(heading, "opening", "beginning", "previous")),
                (block.basis == "incremental") == options.incremental,
                not (options.incremental and block.basis == "cumulative"),
                heading.casefold() != "reported",  # alone, it usually counts claims
            )
        return (named_role(heading, options.columns) == role, *preferred)

    candidates = [block for block in blocks if block.role == role]
    top = max(map(rank, candidates), default=())
    return [block for block in candidates if rank(block) == top]


def choose(blocks: list[Block], options: ReadOptions, notes: Notes) -> dict[str, list[Block]]:
    """One block for each measure of losses, and the blocks that give premium and booked ultimates.

    "ibnr", "case reserves" and "case incurred" are there only to tell what the incurred includes.
    """
    blocks = set_aside(blocks, options)
    best = {role: _distinct(found) for role in LOSS_ROLES if (found := best_blocks(blocks, role, options))}
    beside: dict[str, list[Block]] = {}
    if options.measure is None and (pair := with_and_without_ibnr(best.get("incurred", []))):
        best["incurred"], beside["case incurred"] = [pair[0]], [pair[1]]
    if "incurred" in best or "paid" not in best or options.measure == "paid":
        case = best.pop("case", [])
        if len(case) == 1 and "incurred" in best and options.measure is None:
            beside["case reserves"] = case
    if options.measure in best:
        best = {options.measure: best[options.measure]}
    elif any(role in best for role in MEASURES):
        best.pop("amount", None)
    counts = [block for block in blocks if block.role == "counts"]
    if counts and (not best or (options.measure == "incurred" and not {"incurred", "case"} & set(best))):
        raise RlcvarError(
            f"{counts[0].name} looks like numbers of claims, and nothing else says incurred. If it holds "
            f"amounts, give --column incurred={quoted(counts[0].heading)}."
        )
    if not best:
        raise RlcvarError("there are case reserves, but no heading says paid. Give --column paid=HEADING.")
    for role, found in best.items():
        if len(found) > 1:
            flag = options.measure or "paid" if role == "amount" else role
            raise RlcvarError(
                f"{listed(quoted(block.heading) for block in found)} could each hold the {flag} amounts"
                f"{' (the heading is repeated)' * (len({block.heading for block in found}) == 1)}. "
                f"Choose with --column {flag}=HEADING."
            )
    check_rivals(best, blocks, options, notes)
    sheets = [found[0].table.sheet.name for found in best.values()]
    if len({re.sub(r"[\d ]", "", spelling(subject(name))) for name in sheets} - {""}) > 1:
        notes.warnings.append(
            f"The sheets {listed(map(quoted, sheets))} are taken to describe the same book."
        )
    gross = any(has_word(found[0].heading, "gross", "direct") for found in best.values())
    best |= {role: found for role in PER_ORIGIN_ROLES if (found := best_blocks(blocks, role, options, gross))}
    best |= beside
    if len(best.get("ibnr", ())) != 1 or not {"incurred", "case"} & set(best):
        best.pop("ibnr", None)
    chosen = {block for found in best.values() for block in found}
    for block in blocks:
        if block not in chosen and not (block.role == "rival" and block.heading in block.table.left_out):
            unnamed = block.role == "amount" and not block.table.long and "amount" not in best
            told = notes.warnings if unnamed else notes.reading
            told.append(
                f"Did not use {block.name}{', which seems to count claims' * (block.role == 'counts')}."
            )
    return best


def _distinct(blocks: list[Block]) -> list[Block]:
    """Columns that hold the same amounts leave nothing to choose."""
    if len(blocks) > 1 and blocks[0].table.long:
        first, *others = ([amount(cell, ".") or cell for cell in block.cells()] for block in blocks)
        if all(cells == first for cells in others):
            return blocks[:1]
    return blocks


def mixed_bases(losses: list[Block]) -> Iterator[str]:
    headings = [block.heading for block in losses]
    bases = set(map(stated_side, headings)) & {"gross", "net"}
    if len(currencies := distinct_currencies(map(stated_currency, headings))) > 1:
        codes = listed(sorted(currencies)).upper()
        mixed = f"{listed(map(quoted, headings))} are in different currencies, {codes}"
        if any(block.role == "case" for block in losses):
            raise RlcvarError(f"{mixed}, and are not added. Convert one, or give --measure paid.")
        yield f"{mixed}."
    if len(bases) > 1:
        yield f"Gross and net amounts are taken together: {listed(map(quoted, headings))}."
