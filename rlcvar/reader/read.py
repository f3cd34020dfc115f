"""Read a triangle, or a book of many, from a file, a DataFrame or a `chainladder.Triangle`."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from rlcvar.errors import RlcvarError
from rlcvar.reader.assembly.assemble import assemble, is_incremental
from rlcvar.reader.block import Block, Notes
from rlcvar.reader.cells.headings import named_role
from rlcvar.reader.cells.numbers import decimal_mark
from rlcvar.reader.checks.accumulation import verdict
from rlcvar.reader.measures.incurred import sign_of_no_ibnr
from rlcvar.reader.measures.segments import by_segment, find_segment
from rlcvar.reader.measures.selection import choose
from rlcvar.reader.opening.sources import open_source
from rlcvar.reader.options import ReadOptions
from rlcvar.reader.sheet import Sheet, listed, quoted
from rlcvar.reader.tables.scan import find_blocks
from rlcvar.triangle import Triangle


def read_triangle(source: Any, options: ReadOptions) -> Triangle:
    """The source's one triangle, or the one that `options.segment` names.

    If `options.measure` is not in the source, the result holds whatever measure is.
    """
    with _naming(_name(source)):
        segments, options = _segments(source, options)
        if len(segments) > 1:
            sheets = len({blocks[0].table.sheet.name for blocks in segments.values()}) > 1
            raise RlcvarError(
                f"there are {len(segments):,} segments: {listed(map(quoted, segments), 12)}. "
                f"Choose one with --segment{' or --sheet' * sheets}."
            )
        (triangle,) = _all_sound(_triangles(segments, options)).values()
        return triangle


def read_segments(source: Any, options: ReadOptions) -> dict[str, Triangle]:
    """Every segment's triangle, in the source's order. A source with no segments gives one, named ""."""
    with _naming(_name(source)):
        return _all_sound(_triangles(*_segments(source, options)))


def read_each_segment(source: Any, options: ReadOptions) -> dict[str, Triangle | RlcvarError]:
    """As `read_segments`, but a faulty segment gives its error in place of a triangle.

    A fault of the whole source is still raised.
    """
    with _naming(_name(source)):
        return _triangles(*_segments(source, options))


def _all_sound(found: dict[str, Triangle | RlcvarError]) -> dict[str, Triangle]:
    triangles = {}
    for name, outcome in found.items():
        if isinstance(outcome, RlcvarError):
            with _naming(f"segment {quoted(name)}" if name else ""):
                raise outcome
        triangles[name] = outcome
    return triangles


def _name(source: Any) -> str:
    return os.fspath(source) if isinstance(source, str | os.PathLike) else ""


@contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        yield
    except RlcvarError as error:
        if not name:
            raise
        raise RlcvarError(f"{name}: {error}") from error


def _segments(source: Any, options: ReadOptions) -> tuple[dict[str, list[Block]], ReadOptions]:
    sheets, options = open_source(source, options)
    _check_named_columns(sheets, options)
    blocks = []
    for sheet in sheets:
        try:
            blocks += find_blocks(sheet, options.columns)
        except RlcvarError as error:
            if len(sheets) == 1:
                raise
            raise RlcvarError(
                f"{str(error).rstrip('.')}. To read another sheet alone, give --sheet."
            ) from error
    segments = by_segment(blocks, options)
    if not segments:
        raise RlcvarError(_nothing_found(sheets, blocks))
    if options.segment is not None:
        name = find_segment(segments, options.segment)
        segments = {name: segments[name]}
    return segments, options


def _check_named_columns(sheets: list[Sheet], options: ReadOptions) -> None:
    for role, heading in options.columns.items():
        cells = chain(
            (sheet.name for sheet in sheets), *(chain.from_iterable(sheet.rows) for sheet in sheets)
        )
        if not any(named_role(cell, {role: heading}) for cell in cells):
            raise RlcvarError(f"--column {role}: there is no heading {quoted(str(heading))}")


def _nothing_found(sheets: list[Sheet], blocks: list[Block]) -> str:
    if blocks:
        found = listed(quoted(block.heading) for block in blocks)
        return f"found {found}, but no triangle of losses. If one of these is, give --column paid=HEADING."
    rows = [row for sheet in sheets for row in sheet.rows[:20]]
    widest = listed((quoted(cell) for cell in max(rows, key=len, default=[])[:50] if cell != ""), 8)
    hidden = " ".join(sheets[0].reading[1:]) if sheets else ""
    return (
        f"found no triangle{f' (the widest row near the top is {widest})' if widest else ''}. "
        "A wide table needs ages or dates across its heading row. For a long table, name the headings: "
        f"--column origin=HEADING --column age=HEADING --column paid=HEADING. {hidden}"
    ).rstrip()


def _triangles(segments: dict[str, list[Block]], options: ReadOptions) -> dict[str, Triangle | RlcvarError]:
    notes = {name: Notes() for name in segments}
    chosen, faults = {}, {}
    for name, blocks in segments.items():
        try:
            chosen[name] = choose(blocks, options, notes[name])
        except RlcvarError as error:
            faults[name] = error
    used = {name: [block for found in own.values() for block in found] for name, own in chosen.items()}
    everything = [block for blocks in used.values() for block in blocks]
    decimal, assumed = options.decimal, ""
    if decimal is None and everything:
        cells = (cell for block in everything for cell in block.cells())
        decimal, assumed = decimal_mark(cells, everything[0].table.sheet.delimiter)
    triangles = {}
    for name, blocks in used.items():
        told = Notes(warnings=[assumed] if assumed else [])
        for table in dict.fromkeys(block.table for block in blocks):
            told.reading += [*table.sheet.reading, *table.notes.reading]
            told.warnings += [*table.sheet.warnings, *table.notes.warnings]
        told.reading += [f"The segment is {quoted(name)}."] * bool(name) + notes[name].reading
        told.reading += ["The decimal mark is a comma."] * (decimal == ",")
        told.warnings += notes[name].warnings
        try:
            triangle = assemble(chosen[name], options, decimal or ".", told)
        except RlcvarError as error:
            faults[name] = error
            del chosen[name]
            continue
        sign = "" if triangle.booked_incurred is not None else sign_of_no_ibnr(chosen[name], segments[name])
        triangles[name] = replace(triangle, sign_of_no_ibnr=sign)
    if options.incremental:
        _check_incurred_is_incremental(triangles)
    doubts = () if options.cumulative else _check_cumulative(triangles, chosen, options)
    sound = {name: replace(found, warnings=found.warnings + doubts) for name, found in triangles.items()}
    return {name: faults.get(name) or sound[name] for name in segments}


def _check_incurred_is_incremental(triangles: dict[str, Triangle]) -> None:
    """The flag covers both measures, but a true movement of incurred seldom exceeds all paid to date."""
    above = []
    for amounts in (found.amounts for found in triangles.values()):
        if "paid" in amounts and "incurred" in amounts:
            paid = amounts["paid"][:, 1:]
            above += (np.diff(amounts["incurred"]) >= paid)[paid > 0].tolist()
    if len(above) > 2 and np.mean(above) > 0.9:
        raise RlcvarError(
            "--incremental applies to paid and incurred alike, but the incurred looks cumulative. "
            "Put 'incremental' in the heading of each that is, and drop the flag."
        )


def _check_cumulative(
    triangles: dict[str, Triangle], chosen: dict[str, dict[str, list[Block]]], options: ReadOptions
) -> tuple[str, ...]:
    """Refuse increments that were not declared. Segments are judged together, as small ones are erratic."""
    doubts = []
    for role in ("paid", "incurred", "amount"):
        blocks = {name: own[role][0] for name, own in chosen.items() if role in own}
        names = [name for name, block in blocks.items() if not is_incremental(block, options)]
        found = verdict(role, [triangles[name].amounts[role] for name in names])
        if found == "cumulative":
            continue
        what = "amounts" if role == "amount" else f"{role} amounts"
        vouched = all(blocks[name].basis == "cumulative" or _covers_paid(triangles[name]) for name in names)
        if found == "incremental" and not vouched:
            raise RlcvarError(
                f"the {what} look incremental: they fall away with age. "
                "Give --incremental if they are, or --cumulative if they are not."
            )
        doubts.append(f"The {what} fall a long way with age. If they are not cumulative, give --incremental.")
    return tuple(doubts)


def _covers_paid(triangle: Triangle) -> bool:
    """Whether incurred stays at or above a rising paid, which its increments would not."""
    paid, incurred = triangle.amounts.get("paid"), triangle.amounts.get("incurred")
    if paid is None or incurred is None or verdict("paid", [paid]) != "cumulative":
        return False
    return bool(np.sum(incurred < paid) <= np.sum(incurred >= paid) / 4)
