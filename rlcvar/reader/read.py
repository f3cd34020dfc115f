"""Read a triangle, or a book of many, from a file, a DataFrame or a `chainladder.Triangle`."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from rlcvar.errors import RlcvarError
from rlcvar.reader.assembly.adding import add_together, needs_adding
from rlcvar.reader.assembly.assemble import assemble
from rlcvar.reader.block import Block, Notes
from rlcvar.reader.cells.numbers import decimal_mark
from rlcvar.reader.checks.cumulative import check_basis
from rlcvar.reader.checks.sense import checked
from rlcvar.reader.measures.basis import with_basis
from rlcvar.reader.measures.incurred import sign_of_no_ibnr
from rlcvar.reader.measures.rivals import unrecognised
from rlcvar.reader.measures.segments import by_segment, described_segments, find_segments
from rlcvar.reader.measures.selection import choose
from rlcvar.reader.measures.sizes import in_one_unit
from rlcvar.reader.opening.sources import open_source
from rlcvar.reader.options import ReadOptions
from rlcvar.reader.sheet import listed, quoted, with_progress
from rlcvar.reader.tables.scan import blocks_of, nothing_found
from rlcvar.triangle import Triangle


def read_triangle(source: Any, options: ReadOptions) -> Triangle:
    """The source's one triangle, or the one that `options.segment` names.

    If `options.measure` is not in the source, the result holds whatever measure is.
    """
    with _naming(_name(source)):
        segments, options = _segments(source, options)
        if len(segments) > 1 and not options.sum:
            sheets = len({blocks[0].table.sheet.name for blocks in segments.values()}) > 1
            raise RlcvarError(
                f"there are {len(segments):,} segments: {described_segments(segments)}. "
                f"Choose one with --segment{' or --sheet' * sheets}, or add them up with --sum. "
                "To keep them apart, use `rlcvar review` or `rlcvar forecast --all-segments`."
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
    except MemoryError:
        raise RlcvarError(f"there is not enough memory to read {name or 'this table'}") from None


def _segments(source: Any, options: ReadOptions) -> tuple[dict[str, list[Block]], ReadOptions]:
    sheets, options = open_source(source, options)
    segments = by_segment(blocks := blocks_of(sheets, options), options)
    if not segments:
        raise RlcvarError(nothing_found(sheets, blocks))
    if options.segment is not None:
        segments = {name: segments[name] for name in find_segments(segments, options.segment, options.sum)}
    return segments, options


def _triangles(segments: dict[str, list[Block]], options: ReadOptions) -> dict[str, Triangle | RlcvarError]:
    notes = {name: Notes() for name in segments}
    chosen, faults = {}, {}
    for name, blocks in segments.items():
        try:
            chosen[name] = with_basis(choose(blocks, options, notes[name]), options)
        except RlcvarError as error:
            if options.sum:
                raise
            faults[name] = error
    decimal, assumed = _decimal_mark(chosen.values(), options)
    for name, own in chosen.items():
        notes[name] = _opening_notes(own, notes[name], "" if options.sum else name, decimal, assumed)
        chosen[name] = in_one_unit(own, decimal, notes[name])
    if options.sum:
        first = next(iter(segments))
        whole = add_together(chosen, options, decimal, notes[first])
        if len(segments) > 1:
            whole = {
                role: [replace(b, line="", aliases=()) for b in blocks] for role, blocks in whole.items()
            }
        chosen, notes, segments = {"": whole}, {"": notes[first]}, {"": segments[first]}
    triangles = {}
    for name, own in with_progress(chosen.items(), len(chosen), "Reading", "segments"):
        try:
            if not options.sum and needs_adding(own, options):
                own = add_together({name: own}, options, decimal, notes[name])
            triangle = checked(assemble(own, options, decimal, notes[name]), own, options)
        except RlcvarError as error:
            faults[name] = error
            continue
        sign = "" if triangle.booked_incurred is not None else sign_of_no_ibnr(own, segments[name])
        unknown = [] if "amount" in own else unrecognised(segments[name])
        triangles[name] = replace(triangle, sign_of_no_ibnr=sign, unrecognised=tuple(unknown))
    doubts = check_basis(triangles, chosen, options)
    sound = {name: replace(found, warnings=found.warnings + doubts) for name, found in triangles.items()}
    return {name: faults.get(name) or sound[name] for name in segments}


def _decimal_mark(chosen: Iterable[dict[str, list[Block]]], options: ReadOptions) -> tuple[str, str]:
    blocks = [block for own in chosen for found in own.values() for block in found]
    if options.decimal or not blocks:
        return options.decimal or ".", ""
    return decimal_mark((cell for block in blocks for cell in block.cells()), blocks[0].table.sheet.delimiter)


def _opening_notes(
    chosen: dict[str, list[Block]], later: Notes, name: str, decimal: str, assumed: str
) -> Notes:
    """What the earlier stages have to say about the tables that a segment uses."""
    notes = Notes(warnings=[assumed] if assumed else [])
    for table in dict.fromkeys(block.table for found in chosen.values() for block in found):
        notes.reading += [*table.sheet.reading, *table.notes.reading]
        notes.warnings += [*table.sheet.warnings, *table.notes.warnings]
        if table.sheet.passed_over:
            notes.reading.append(f"Found no triangle on {listed(table.sheet.passed_over)}.")
    notes.reading += [f"The segment is {quoted(name)}."] * bool(name) + later.reading
    notes.reading += ["The decimal mark is a comma."] * (decimal == ",")
    notes.warnings += later.warnings
    return notes
