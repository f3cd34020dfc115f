"""Read a triangle, or a book of many, from a file, a DataFrame or a `chainladder.Triangle`."""

import gc
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from rlcvar.errors import RlcvarError
from rlcvar.reader.assembly.triangles import Segments, added_triangle, each_triangle
from rlcvar.reader.block import Block
from rlcvar.reader.cells.money import UNSTATED, money_in_name
from rlcvar.reader.measures.files import as_one_book, books_of_files
from rlcvar.reader.measures.segments import UnknownSegmentError, by_segment, described_segments, find_segments
from rlcvar.reader.opening.sources import open_source
from rlcvar.reader.options import ReadOptions
from rlcvar.reader.portfolio.decide import decide
from rlcvar.reader.portfolio.same_money import Candidate
from rlcvar.reader.sheet import listed, quoted
from rlcvar.reader.tables.scan import blocks_of, nothing_found
from rlcvar.triangle import Triangle


@dataclass(frozen=True)
class Portfolio:
    """The segments that may be added up, and an account of the rest."""

    segments: dict[str, Triangle | RlcvarError]
    """In the source's order. A faulty one gives its error. A source with no segments gives one, named ""."""
    left_out: dict[str, str]
    """For each segment that would spoil the total, what it is: "a total of other segments", say."""
    warnings: tuple[str, ...]
    """What was left out, and any doubts about what was not."""

    def sound(self, file: str = "") -> dict[str, Triangle]:
        """The triangles, or the first faulty segment's error, after the name of the `file`."""
        triangles = {}
        for name, outcome in self.segments.items():
            if isinstance(outcome, RlcvarError):
                with _naming(file), _naming(f"segment {quoted(name)}" if name else ""):
                    raise outcome
            triangles[name] = outcome
        return triangles


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Python would search the file's rows for cycles again and again as they grow, and they hold none."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


@_without_collecting()
def read_triangle(source: Any, options: ReadOptions) -> Triangle:
    """The source's one triangle, the one that `options.segment` names, or with `options.sum` their sum.

    If `options.measure` is not in the source, the result holds whatever measure is.
    """
    with _naming(_name(source)):
        segments, unused, options = _segments([source], options, several=options.sum)
        if len(segments) > 1 and not options.sum:
            sheets = len({blocks[0].table.sheet.name for blocks in segments.values()}) > 1
            raise RlcvarError(
                f"there are {len(segments):,} segments: {described_segments(segments)}. "
                f"Choose one with --segment{' or --sheet' if sheets else ''}, or add them up with --sum. "
                "To keep them apart, use `rlcvar review` or `rlcvar forecast --all-segments`."
            )
        (triangle,) = Portfolio(_read(segments, unused, options)[0], {}, ()).sound().values()
        return triangle


def read_segments(source: Any, options: ReadOptions) -> dict[str, Triangle]:
    """The triangles of `read_portfolio`, for a source in which none is faulty."""
    return read_portfolio([source], options).sound(_name(source))


@_without_collecting()
def read_portfolio(sources: Sequence[Any], options: ReadOptions) -> Portfolio:
    """Every segment of one source, or of several files, that belongs in their total.

    Raises `RlcvarError` if the segments have no total, or if the only source is faulty as a whole.
    """
    if len(sources) == 1:
        with _naming(_name(sources[0])):
            segments, unused, options = _segments(sources, options)
            return _decided(*_read(segments, unused, options), [] if options.sum else unused)
    if not all(isinstance(source, str | os.PathLike) for source in sources):
        raise RlcvarError(
            "several sources must all be paths. Join DataFrames into one, with a segment column."
        )
    outcomes: dict[str, Triangle | RlcvarError] = {}
    candidates, warnings = [], []
    for book, files in books_of_files(sources).items():
        try:
            with _naming(" and ".join(map(_name, files))):
                segments, unused, _ = _segments(files, options, titled=True)
                found, own = _read(segments, unused, options)
        except RlcvarError as error:
            by_money = money_in_name(str(options.segment)) != UNSTATED
            if by_money and isinstance(error.__cause__, UnknownSegmentError):
                continue  # the file is on another basis, or in another currency
            found, own, unused = {"": error}, [Candidate("", None)], []
        names = {name: book if len(found) == 1 else f"{book} / {name}" for name in found}
        for name, each in found.items():
            known = each if isinstance(each, RlcvarError) else replace(each, line=each.line or book)
            outcomes[names[name]] = known
        candidates += [replace(each, name=names[each.name]) for each in own]
        warnings += [] if options.sum else unused
    if not outcomes:
        raise RlcvarError(f"none of the files has a segment that is {quoted(str(options.segment))}")
    return _decided(outcomes, candidates, warnings)


def _decided(
    outcomes: dict[str, Triangle | RlcvarError], candidates: list[Candidate], unused: list[str]
) -> Portfolio:
    decision = decide(candidates)
    kept = {name: each for name, each in outcomes.items() if name not in decision.left_out}
    warnings = [*decision.warnings, *unused]
    if decision.left_out:
        warnings.insert(0, f"The total is of {listed(kept, 12)}.")
    return Portfolio(kept, decision.left_out, tuple(warnings))


def _read(
    segments: Segments, unused: list[str], options: ReadOptions
) -> tuple[dict[str, Triangle | RlcvarError], list[Candidate]]:
    return added_triangle(segments, unused, options) if options.sum else each_triangle(segments, options)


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


def _segments(
    sources: Sequence[Any], options: ReadOptions, several: bool = True, titled: bool = False
) -> tuple[Segments, list[str], ReadOptions]:
    """The blocks of one book by segment, warnings of tables that no segment uses, and the settled options.

    `several` lets `options.segment` fit more than one. `titled` lets a file's name serve as a title.
    """
    blocks: list[Block] = []
    for source in sources:
        sheets, options = open_source(source, options)
        if titled:
            sheets = [replace(sheet, file=Path(source).stem) for sheet in sheets]
        blocks += blocks_of(sheets, options)
    if len(sources) > 1:
        blocks = as_one_book(blocks, options)
    segments, unused = by_segment(blocks, options)
    if not segments:
        raise RlcvarError(nothing_found(sheets, blocks))
    if options.segment is None:
        return segments, unused, options
    return {name: segments[name] for name in find_segments(segments, options.segment, several)}, [], options
