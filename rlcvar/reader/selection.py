"""Choosing among a file's blocks: which segment each belongs to, and which one holds each measure."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

from rlcvar.errors import RlcvarError
from rlcvar.reader.block import LOSS_ROLES, PER_ORIGIN_ROLES, Block, Notes, Table
from rlcvar.reader.headings import has_word, named_role, subject
from rlcvar.reader.numbers import amount
from rlcvar.reader.options import MEASURES, ReadOptions
from rlcvar.reader.sheet import listed, printable, quoted

_LARGEST_RATIO = 50
_EXPENSES = ("alae", "ulae", "dcc", "expense", "expenses", "salvage", "subrogation", "recoveries")


def by_segment(blocks: list[Block], options: ReadOptions) -> dict[str, list[Block]]:
    """Blocks by segment. Tables that hold the same measure are told apart by their sheets and titles."""
    if not any(block.role in LOSS_ROLES for block in blocks):
        # With nothing else to read, a word such as "latest" or "counts" in a title is no reason to refuse.
        blocks = [replace(block, role="amount") if _could_be_losses(block) else block for block in blocks]
    numbers = {table: number for number, table in enumerate(dict.fromkeys(b.table for b in blocks), 1)}
    namings: list[Callable[[Table], str]] = [
        lambda table: "",
        lambda table: subject(table.sheet.name),
        lambda table: next(filter(None, map(subject, table.titles)), ""),
        lambda table: subject(" ".join((table.sheet.name, *table.titles[::-1]))),
        lambda table: table.sheet.name,
        lambda table: f"table {numbers[table]}",
    ]
    for naming in namings:
        names = {table: printable(naming(table)) for table in numbers}
        segments = defaultdict(list)
        for block in blocks:
            segments[" / ".join(filter(None, (names[block.table], block.segment)))].append(block)
        found = {name: own for name, own in segments.items() if any(b.role in LOSS_ROLES for b in own)}
        half_named = "" in found and len(found) > 1 and any(names.values())
        if not half_named and not any(_has_rivals(own, options) for own in found.values()):
            break
    if len(found) == 1:  # a list of premiums need not repeat the only segment's name
        (name,) = found
        found[name] = found[name] + (segments.get("", []) if name else [])
    else:
        strays = [b for name, own in segments.items() if name not in found for b in own if not b.segment]
        for name, own in found.items():
            own += [_offered(block, name, options) for block in strays if block.role in PER_ORIGIN_ROLES]
    return found


def _offered(block: Block, segment: str, options: ReadOptions) -> Block:
    """A list that stands outside every segment serves the one that it names. The rest say it went unused."""
    chosen = options.segment is not None and named_role(block.heading, options.columns)
    meant = chosen or subject(block.heading).casefold() == segment.casefold()
    return block if meant else replace(block, role="derived")


def _could_be_losses(block: Block) -> bool:
    if block.role != "derived" or block.table.long:
        return False
    if has_word(block.heading, "ratio", "ratios", "factors"):
        return False
    readings = ([abs(value) for mark in ".," if (value := amount(cell, mark))] for cell in block.cells())
    return any(min(values, default=0) > _LARGEST_RATIO for values in readings)


def _has_rivals(blocks: list[Block], options: ReadOptions) -> bool:
    return any(len({block.table for block in _best(blocks, role, options)}) > 1 for role in LOSS_ROLES)


def find_segment(segments: dict[str, list[Block]], wanted: str) -> str:
    key = " ".join(str(wanted).casefold().split())
    matches = [name for name in segments if name == wanted] or [n for n in segments if n.casefold() == key]
    matches = matches or [
        name
        for name, blocks in segments.items()
        if any(key in map(str.casefold, (*b.aliases, *b.table.titles, b.table.sheet.name)) for b in blocks)
    ]
    if len(matches) == 1:
        return matches[0]
    if list(segments) == [""]:
        raise RlcvarError(
            "--segment was given, but there is no segment column. Name one: --column segment=HEADING"
        )
    problem = "fits several segments" if matches else "is no segment here"
    raise RlcvarError(
        f"{quoted(str(wanted))} {problem}. --segment takes: {listed(map(quoted, matches or segments), 12)}"
    )


def _best(blocks: list[Block], role: str, options: ReadOptions, gross: bool = False) -> list[Block]:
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
                not has_word(heading, *_EXPENSES),
                (block.basis == "incremental") == options.incremental,
                heading.casefold() != "reported",  # alone, it usually counts claims
            )
        return (named_role(heading, options.columns) == role, *preferred)

    candidates = [block for block in blocks if block.role == role]
    top = max(map(rank, candidates), default=())
    return [block for block in candidates if rank(block) == top]


def choose(blocks: list[Block], options: ReadOptions, notes: Notes) -> dict[str, list[Block]]:
    """One block for each measure of losses, and the blocks that give premium and booked ultimates."""
    best = {role: found for role in LOSS_ROLES if (found := _best(blocks, role, options))}
    if "incurred" in best or "paid" not in best or options.incremental or options.measure == "paid":
        best.pop("case", None)
    if options.measure in best:
        best = {options.measure: best[options.measure]}
    elif any(role in best for role in MEASURES):
        best.pop("amount", None)
    if not best:
        raise RlcvarError("there are case reserves, but no paid or incurred amounts")
    for role, found in best.items():
        if len(found) > 1:
            flag = options.measure or "paid" if role in ("amount", "case") else role
            raise RlcvarError(
                f"{listed(quoted(block.heading) for block in found)} could each hold the {flag} amounts"
                f"{' (the heading is repeated)' * (len({block.heading for block in found}) == 1)}. "
                f"Choose with --column {flag}=HEADING."
            )
    sheets = [found[0].table.sheet.name for found in best.values()]
    if len({re.sub(r"[\d ]", "", subject(name)).casefold() for name in sheets} - {""}) > 1:
        notes.warnings.append(
            f"The sheets {listed(map(quoted, sheets))} are taken to describe the same book."
        )
    gross = any(has_word(found[0].heading, "gross", "direct") for found in best.values())
    best |= {role: found for role in PER_ORIGIN_ROLES if (found := _best(blocks, role, options, gross))}
    chosen = {block for found in best.values() for block in found}
    for block in blocks:
        if block not in chosen:
            where = block.table.sheet.place(block.table.header)
            unnamed = block.role == "amount" and not block.table.long and "amount" not in best
            told = notes.warnings if unnamed else notes.reading
            told.append(f"Did not use {quoted(block.heading) if block.heading else 'the table'} ({where}).")
    return best
