"""Which segment each block belongs to."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

from rlcvar.errors import RlcvarError
from rlcvar.reader.block import LOSS_ROLES, PER_ORIGIN_ROLES, Block, FoundTable
from rlcvar.reader.cells.headings import measure_role, named_role, names_loss_ratios, subject, words
from rlcvar.reader.cells.money import without_side
from rlcvar.reader.cells.names import mentions_total, shown_names, spelling
from rlcvar.reader.measures.best_blocks import best_blocks
from rlcvar.reader.measures.rivals import could_be_losses, is_working
from rlcvar.reader.measures.sizes import scale_of
from rlcvar.reader.measures.stated import stated_money
from rlcvar.reader.options import ReadOptions
from rlcvar.reader.sheet import listed, quoted


class UnknownSegmentError(RlcvarError):
    """--segment picks out nothing in this file."""


def by_segment(blocks: list[Block], options: ReadOptions) -> tuple[dict[str, list[Block]], list[str]]:
    """Blocks by segment, and warnings of tables that belong to none.

    Tables that hold the same measure are told apart by their sheets and titles.
    """
    if not any(block.role in LOSS_ROLES for block in blocks):
        # With nothing else to read, a word such as "latest" or "counts" in a title is no reason to refuse.
        blocks = [
            replace(b, role="amount") if b.role in ("derived", "ibnr") and could_be_losses(b) else b
            for b in blocks
        ]
        blocks = list(map(_ratios_as_losses, blocks))
    blocks = _without_workings(blocks)
    numbers = {table: number for number, table in enumerate(dict.fromkeys(b.table for b in blocks), 1)}
    namings: list[Callable[[FoundTable], str]] = [
        lambda table: "",
        lambda table: subject(table.sheet.name),
        lambda table: next(filter(None, map(subject, table.titles)), ""),
        lambda table: subject(" ".join((table.sheet.name, *table.titles[::-1]))),
        lambda table: table.sheet.name,
        lambda table: f"table {numbers[table]}",
    ]
    for naming in namings:
        titles = {table: naming(table) for table in numbers}
        shown = shown_names(titles.values())
        names = {table: shown[title] for table, title in titles.items()}
        segments = _grouped(blocks, names)
        found = {name: own for name, own in segments.items() if any(b.role in LOSS_ROLES for b in own)}
        half_named = "" in found and len(found) > 1 and any(names.values())
        if not half_named and not any(_has_rivals(own, options) for own in found.values()):
            break
    if naming is not namings[-1]:
        for own in found.values():
            lines = (b.line or names[b.table] or subject(b.table.sheet.name) for b in own)
            own[:] = [
                b if line == b.line else replace(b, line=line) for b, line in zip(own, lines, strict=True)
            ]
    if len(found) == 1:  # a list of premiums need not repeat the only segment's name
        (name,) = found
        found[name] = found[name] + (segments.get("", []) if name else [])
    strays = {name: own for name, own in segments.items() if name not in found}
    if len(found) == 1:
        strays.pop("", None)
    return found, _share_out([block for own in strays.values() for block in own], found, options)


def _ratios_as_losses(block: Block) -> Block:
    """A triangle of loss ratios, with the measure that the rest of its title names."""
    if block.role != "derived" or not names_loss_ratios(block.heading):
        return block
    rest = re.sub(r"\b(ratios?|percent\w*|premiums?)\b", "", words(block.heading))
    role = measure_role(rest, {}) or "amount"
    return replace(block, role=role) if role in LOSS_ROLES else block


def _grouped(blocks: list[Block], names: dict[FoundTable, str]) -> dict[str, list[Block]]:
    """Blocks by their segment's name. Another table may spell that name another way."""
    segments: dict[str, list[Block]] = defaultdict(list)
    first_spelt: dict[str, str] = {}
    for block in blocks:
        name = " / ".join(filter(None, (names[block.table], block.segment)))
        earlier = first_spelt.setdefault(spelling(name), name)
        if earlier != name and name not in segments:
            twice = any(b.table is block.table or b.role == block.role for b in segments[earlier])
            name = name if twice else earlier
        segments[name].append(block)
    return segments


def _share_out(strays: list[Block], found: dict[str, list[Block]], options: ReadOptions) -> list[str]:
    """Give each list that stands outside every segment to those that it names, and warn of the rest."""
    if not strays or not found:
        return []
    called = defaultdict(list)
    for name, own in found.items():
        for alias in {spelling(text) for text in (name, subject(name), *own[0].aliases)} - {""}:
            called[alias].append(name)
    unused = []
    for block in strays:
        if block.role not in PER_ORIGIN_ROLES:
            losses = names_loss_ratios(block.heading) or could_be_losses(block)
            if block.role == "derived" and not block.table.long and losses:
                unused.append(block)
            continue
        texts = [block.segment] if block.segment else [block.heading, *block.table.titles[:1]]
        said = [spelling(text) for text in (block.segment, *map(subject, texts), *map(_bare, texts))]
        meant = next((called[text] for text in said if text in called), [])
        if len(found) == 1 or (options.segment is not None and named_role(block.heading, options.columns)):
            meant = meant or ([] if block.segment else list(found))
        for name, own in found.items():
            if name in meant:
                own.append(block)
            elif not block.segment:
                own.append(replace(block, role="derived"))  # so that the reading says it went unused
        if not meant and block.role == "premium" and not mentions_total(block.segment or block.heading):
            unused.append(block)
    if all(any(block.role == "premium" for block in own) for own in found.values()):
        unused = [block for block in unused if block.role != "premium"]
    if not unused or len(found) == 1:
        return []
    return [f"Left out, as it belongs to no segment of losses: {listed(block.title for block in unused)}."]


def _bare(heading: str) -> str:
    """ "Motor" for "Motor: net earned premium (£000)"."""
    return without_side(subject(re.sub(r"\(.*?\)|(?i:\bwritten\b)", "", heading)))


def _without_workings(blocks: list[Block]) -> list[Block]:
    """Set aside the tables that an actuary worked out below or beside the triangle."""
    firsts: dict[tuple[str, ...], Block] = {}
    kept = []
    for block in blocks:
        if block.role in LOSS_ROLES and not block.table.long:
            first = firsts.setdefault((block.table.sheet.name, block.segment, block.role), block)
            # Small figures under "£m" are money, not the ratios of those under "£000".
            alike = first.basis == block.basis and scale_of(block) in (None, scale_of(first))
            if first.table is not block.table and alike and is_working(block, first):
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
    matches = matches or [name for name in segments if spelling(name) == spelling(key)]
    matches = (
        matches
        or [  # a basis or a currency
            name
            for name, blocks in segments.items()
            if any(key in stated_money(name, b)[1:] for b in blocks if b.role in LOSS_ROLES and key)
        ]
    )
    if len(matches) == 1 or (matches and several):
        return matches
    if list(segments) == [""]:
        raise UnknownSegmentError(
            "--segment was given, but there is no segment column. Name one: --column segment=HEADING"
        )
    problem = "fits several segments" if matches else "is no segment here"
    raise UnknownSegmentError(
        f"{quoted(str(wanted))} {problem}. --segment takes: "
        + described_segments({name: segments[name] for name in matches or segments})
    )
