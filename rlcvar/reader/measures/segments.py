"""Which segment each block belongs to."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

from rlcvar.errors import RlcvarError
from rlcvar.reader.block import LOSS_ROLES, PER_ORIGIN_ROLES, Block, Table
from rlcvar.reader.cells.headings import named_role, subject
from rlcvar.reader.measures.rivals import could_be_losses, is_working
from rlcvar.reader.measures.selection import best_blocks
from rlcvar.reader.options import ReadOptions
from rlcvar.reader.sheet import listed, printable, quoted


def by_segment(blocks: list[Block], options: ReadOptions) -> dict[str, list[Block]]:
    """Blocks by segment. Tables that hold the same measure are told apart by their sheets and titles."""
    if not any(block.role in LOSS_ROLES for block in blocks):
        # With nothing else to read, a word such as "latest" or "counts" in a title is no reason to refuse.
        blocks = [
            replace(b, role="amount") if b.role in ("derived", "ibnr") and could_be_losses(b) else b
            for b in blocks
        ]
    blocks = _without_workings(blocks)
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
    if naming is not namings[-1]:
        for own in found.values():
            own[:] = [replace(b, line=b.line or names[b.table] or subject(b.table.sheet.name)) for b in own]
    if len(found) == 1:  # a list of premiums need not repeat the only segment's name
        (name,) = found
        found[name] = found[name] + (segments.get("", []) if name else [])
    else:
        strays = [b for name, own in segments.items() if name not in found for b in own if not b.segment]
        for name, own in found.items():
            own += [_offered(block, name, options) for block in strays if block.role in PER_ORIGIN_ROLES]
    return found


def _without_workings(blocks: list[Block]) -> list[Block]:
    """Set aside the tables that an actuary worked out below or beside the triangle."""
    firsts: dict[tuple[str, ...], Block] = {}
    kept = []
    for block in blocks:
        if block.role in LOSS_ROLES and not block.table.long:
            first = firsts.setdefault((block.table.sheet.name, block.segment, block.role), block)
            if first.table is not block.table and first.basis == block.basis and is_working(block, first):
                block = replace(block, role="derived")
        kept.append(block)
    return kept


def described_segments(segments: dict[str, list[Block]]) -> str:
    """The segments' names for a message. One that is only a number comes with its place."""
    return listed(
        (
            f"{quoted(name)} at {blocks[0].place(0)}" if re.match(r"table \d+\b", name) else quoted(name)
            for name, blocks in segments.items()
        ),
        12,
    )


def _offered(block: Block, segment: str, options: ReadOptions) -> Block:
    """A list that stands outside every segment serves the one that it names. The rest say it went unused."""
    chosen = options.segment is not None and named_role(block.heading, options.columns)
    meant = chosen or subject(block.heading).casefold() == segment.casefold()
    return block if meant else replace(block, role="derived")


def _has_rivals(blocks: list[Block], options: ReadOptions) -> bool:
    return any(len({block.table for block in best_blocks(blocks, role, options)}) > 1 for role in LOSS_ROLES)


def find_segments(segments: dict[str, list[Block]], wanted: str, several: bool) -> list[str]:
    key = " ".join(str(wanted).casefold().split())
    matches = [name for name in segments if name == wanted] or [n for n in segments if n.casefold() == key]
    matches = matches or [
        name
        for name, blocks in segments.items()
        if any(key in map(str.casefold, (*b.aliases, *b.table.titles, b.table.sheet.name)) for b in blocks)
    ]
    if len(matches) == 1 or (matches and several):
        return matches
    if list(segments) == [""]:
        raise RlcvarError(
            "--segment was given, but there is no segment column. Name one: --column segment=HEADING"
        )
    problem = "fits several segments" if matches else "is no segment here"
    raise RlcvarError(
        f"{quoted(str(wanted))} {problem}. --segment takes: "
        + described_segments({name: segments[name] for name in matches or segments})
    )
