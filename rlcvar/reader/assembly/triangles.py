"""From each segment's blocks to its triangle, or under --sum to one triangle for them all."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain

from rlcvar.errors import RlcvarError
from rlcvar.reader.assembly.adding import Chosen, add_together, needs_adding
from rlcvar.reader.assembly.assemble import LOOK_CUMULATIVE, assemble
from rlcvar.reader.assembly.loss_ratios import as_money
from rlcvar.reader.block import LOSS_ROLES, Block, Notes
from rlcvar.reader.cells.numbers import decimal_mark
from rlcvar.reader.checks.cumulative import check_basis
from rlcvar.reader.checks.sense import checked
from rlcvar.reader.measures.basis import with_basis
from rlcvar.reader.measures.best_blocks import choose
from rlcvar.reader.measures.incurred import sign_of_no_ibnr
from rlcvar.reader.measures.rivals import unrecognised
from rlcvar.reader.measures.sizes import in_one_unit
from rlcvar.reader.measures.stated import stated_money
from rlcvar.reader.options import ReadOptions
from rlcvar.reader.portfolio.decide import decide
from rlcvar.reader.portfolio.same_money import Candidate
from rlcvar.reader.sheet import listed, quoted, with_progress
from rlcvar.triangle import Triangle

Segments = dict[str, list[Block]]
Outcomes = dict[str, Triangle | RlcvarError]


def each_triangle(segments: Segments, options: ReadOptions) -> tuple[Outcomes, list[Candidate]]:
    """Each segment's triangle or fault, and what `decide` needs to know of it."""
    chosen, notes, faults, decimal = _chosen(segments, options)
    triangles = {}
    for name, own in with_progress(chosen.items(), len(chosen), "Reading", "segments"):
        try:
            if needs_adding(own, options):
                own = add_together({name: own}, options, decimal, notes[name])
            triangles[name] = _triangle(own, segments[name], options, decimal, notes[name])
        except RlcvarError as error:
            faults[name] = error
    found = check_basis(triangles, chosen, options) | faults
    outcomes = {name: found[name] for name in segments}
    return outcomes, [_candidate(name, chosen.get(name), each) for name, each in outcomes.items()]


def added_triangle(
    segments: Segments, unused: list[str], options: ReadOptions
) -> tuple[Outcomes, list[Candidate]]:
    """The sum of the segments that `decide` keeps, named "". `unused` goes among its warnings."""
    chosen, notes, faults, decimal = _chosen(segments, options)
    for fault in faults.values():
        raise fault
    several, warnings = len(chosen) > 1, list(unused)
    if several:
        chosen, doubts = _addable(chosen, options, decimal)
        warnings += doubts
    first = next(iter(chosen))
    notes[first].warnings += warnings
    whole = add_together(chosen, options, decimal, notes[first])
    if several:
        whole = {role: [replace(b, line="", aliases=()) for b in blocks] for role, blocks in whole.items()}
    triangle = _triangle(whole, segments[first], options, decimal, notes[first])
    outcomes = check_basis({"": triangle}, {"": whole}, options)
    return outcomes, [_candidate("", chosen[first], outcomes[""])]


def _addable(
    chosen: dict[str, Chosen], options: ReadOptions, decimal: str
) -> tuple[dict[str, Chosen], list[str]]:
    """The segments to add, and warnings. Each is first read alone, since a sum hides its parts' faults."""
    alone: dict[str, Triangle] = {}
    for name, own in chosen.items():
        losses = {role: blocks for role, blocks in own.items() if role in LOSS_ROLES}
        try:
            summed = add_together({name: losses}, options, decimal, Notes())
            found = assemble(summed, options, decimal, Notes())
        except RlcvarError:
            continue  # if the fault matters to the sum, it is met again there
        alone[name] = replace(found, warnings=tuple(w for w in found.warnings if w.endswith(LOOK_CUMULATIVE)))
    outcomes = check_basis(alone, chosen, options)
    decision = decide([_candidate(name, own, alone.get(name)) for name, own in chosen.items()])
    warnings = decision.warnings
    for name, outcome in outcomes.items():
        if name in decision.left_out:
            continue
        if isinstance(outcome, RlcvarError):
            raise RlcvarError(f"segment {quoted(name)}: {outcome}")
        warnings += [f"{name}: {warning}" for warning in outcome.warnings]
    return {name: own for name, own in chosen.items() if name not in decision.left_out}, warnings


def _candidate(name: str, own: Chosen | None, outcome: Triangle | RlcvarError | None) -> Candidate:
    if own is None:
        return Candidate(name, None)
    block = next(iter(own.values()))[0]
    triangle = outcome if isinstance(outcome, Triangle) else None
    return Candidate(name, triangle, block.table, block.role, block.incremental, stated_money(name, block))


def _chosen(
    segments: Segments, options: ReadOptions
) -> tuple[dict[str, Chosen], dict[str, Notes], dict[str, RlcvarError], str]:
    """By segment, the blocks to use and the notes so far, or else the fault. Then the decimal mark."""
    notes = {name: Notes() for name in segments}
    chosen, faults = {}, {}
    for name, blocks in segments.items():
        try:
            chosen[name] = with_basis(choose(blocks, options, notes[name]), options)
        except RlcvarError as error:
            faults[name] = error
    decimal, assumed = _decimal_mark(chosen.values(), options)
    for name, own in list(chosen.items()):
        notes[name] = _opening_notes(own, notes[name], "" if options.sum else name, decimal, assumed)
        try:
            chosen[name] = in_one_unit(as_money(own, decimal, notes[name]), decimal, notes[name])
        except RlcvarError as error:
            faults[name] = error
            del chosen[name]
    return chosen, notes, faults, decimal


def _triangle(own: Chosen, blocks: list[Block], options: ReadOptions, decimal: str, notes: Notes) -> Triangle:
    triangle = checked(assemble(own, options, decimal, notes), own, options)
    sign = "" if triangle.booked_incurred is not None else sign_of_no_ibnr(own, blocks)
    unknown = [] if "amount" in own else unrecognised(blocks)
    return replace(triangle, sign_of_no_ibnr=sign, unrecognised=tuple(unknown))


def _decimal_mark(chosen: Iterable[Chosen], options: ReadOptions) -> tuple[str, str]:
    blocks = [block for own in chosen for found in own.values() for block in found]
    if options.decimal or not blocks:
        return options.decimal or ".", ""
    return decimal_mark(chain.from_iterable(map(Block.cells, blocks)), blocks[0].table.sheet.delimiter)


def _opening_notes(chosen: Chosen, later: Notes, name: str, decimal: str, assumed: str) -> Notes:
    """What the earlier stages have to say about the tables that a segment uses."""
    notes = Notes(warnings=[assumed] if assumed else [])
    for table in dict.fromkeys(block.table for found in chosen.values() for block in found):
        notes.reading += [*table.sheet.reading, *table.notes.reading]
        notes.warnings += [*table.sheet.warnings, *table.notes.warnings]
        if table.sheet.passed_over:
            notes.reading.append(f"Found no triangle on {listed(table.sheet.passed_over)}.")
    if name:
        notes.reading.append(f"The segment is {quoted(name)}.")
    notes.reading += later.reading
    if decimal == ",":
        notes.reading.append("The decimal mark is a comma.")
    notes.warnings += later.warnings
    return notes
