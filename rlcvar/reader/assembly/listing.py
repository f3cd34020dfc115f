"""Adding up many rows to a cell: listings of payments, loss runs, and segments under --sum."""

import math
from dataclasses import replace

import numpy as np

from rlcvar.arrays import Floats, Ints
from rlcvar.errors import RlcvarError
from rlcvar.reader.assembly.shape import nil_for_unknown, starts_on_one_date
from rlcvar.reader.axes.buckets import Buckets
from rlcvar.reader.block import Block, Notes
from rlcvar.reader.cells.numbers import amount, is_dash, why_no_amount
from rlcvar.reader.sheet import Cell, listed, printable, quoted, with_progress


def added_up(blocks: list[Block], into: Buckets, decimal: str, notes: Notes) -> Block:
    """One block, with each cell's sum over the rows of all the blocks. Their `basis` must be settled."""
    owners: dict[tuple[int, Cell, Cell], int] = {}
    rows = [
        row
        for number, block in enumerate(blocks)
        for row in _rows(block, number, into, owners, decimal, notes)
    ]
    if not rows:
        raise RlcvarError(f"there are no amounts under {blocks[0].name}")
    table = np.array(rows)
    del rows
    owner, origin, column, number, entry = table[:, :5].T.astype(int)
    order, values = table[:, 5], table[:, 6]
    shape = len(into.origins), len(into.ages)
    sums, seen = np.zeros(shape), np.zeros(shape, dtype=bool)
    seen[origin, column] = True
    if into.begun is not None and (early := np.flatnonzero(~into.begun[origin, column] & (values != 0))).size:
        place = blocks[number[early[0]]].place(entry[early[0]])
        raise RlcvarError(f"the amount at {place} is dated before its origin")
    if blocks[0].incremental:
        np.add.at(sums, (origin, column), values)
        seen = seen if into.begun is None else into.begun
    else:
        moves = _movements(owner, order, values)
        np.add.at(sums, (origin, column), moves)
        sums = sums.cumsum(axis=1)
        if into.begun is not None:
            seen = into.begun & np.isin(range(shape[1]), [into.age_of[cell] for cell in into.closing])
            if any(block.claims for block in blocks) and len(into.order) > 2 * len(into.closing):
                seen = into.begun  # each claim's running total, written whenever it changed
        real = np.zeros(shape, dtype=bool)
        real[origin[values != 0], column[values != 0]] = True
        if into.begun is None:  # zeros alone pad the future, and nothing is carried into them
            sums[~real] = 0
        if len(blocks) > 1 and not blocks[0].claims and into.begun is None:
            unknown = np.zeros_like(real)
            for own in (number == at for at in range(len(blocks))):
                unknown |= _unknown_first_ages(real, origin[own], column[own], values[own])
            seen, real = seen & ~unknown, real & ~unknown
        _check_none_vanish(blocks, list(owners), into, real, owner, origin, column, values, notes)
        if not blocks[0].claims:
            _check_rows_keep_up(into, real, origin, column, notes)
    cells = np.argwhere(seen)
    return replace(
        blocks[0],
        origins=[into.origins[row] for row in cells[:, 0]],
        ages=[into.ages[at] for at in cells[:, 1]],
        rows=blocks[0].rows[:1] * len(cells),
        columns=blocks[0].columns[:1] * len(cells),
        sums=np.round(sums[seen], 8).tolist(),
        valuations=[],
        claims=[],
        all_past=into.begun is not None and blocks[0].incremental,
    )


def _rows(
    block: Block, number: int, into: Buckets, owners: dict, decimal: str, notes: Notes
) -> list[tuple[float, ...]]:
    """Each amount with its owner: the segment, claim and origin whose running total it may be."""
    rows: list[tuple[float, ...]] = []
    cumulative = not block.incremental
    entries = zip(
        block.origins, block.ages, block.claims or [""] * len(block.rows), block.cells(), strict=True
    )
    begun: set[int] = set()
    empty = []
    for entry, (origin, label, claim, cell) in enumerate(
        with_progress(entries, len(block.rows), "Adding up")
    ):
        value = amount(cell, decimal)
        if value is None and (block.table.long or any(letter.isdigit() for letter in str(cell))):
            raise RlcvarError(f"{block.place(entry)} holds {why_no_amount(cell, decimal)}")
        if label not in into.age_of:
            continue
        if value is None or math.isnan(value):
            empty.append(entry)
            continue
        if origin == "":
            raise RlcvarError(f"{block.table.sheet.place(block.rows[entry])} has no origin")
        owner = owners.setdefault((0 if claim else number, claim, origin), len(owners)) if cumulative else 0
        if value and cumulative:
            begun.add(owner)
        elif owner in begun and not block.table.long and (is_dash(cell) or not value):
            continue  # the future, or a gap
        rows.append(
            (owner, into.origin_of[origin], into.age_of[label], number, entry, into.order[label], value)
        )
    if empty and block.table.long:
        notes.warnings.append(
            f"Rows with no amount under {block.name} are left out: {len(empty):,}, from "
            f"{block.table.sheet.place(block.rows[empty[0]])}."
        )
    return rows


def _unknown_first_ages(real: np.ndarray, origin: Ints, column: Ints, values: Floats) -> np.ndarray:
    """Where a segment's records start late, as they would be judged alone. The sum is unknown there too."""
    own, absent = np.where(real, 0.0, np.nan), np.ones_like(real)
    np.add.at(own, (origin, column), values)
    absent[origin, column] = False
    if min(real.shape) < 2:
        return np.zeros_like(real)
    with np.errstate(all="ignore"):
        unknown = nil_for_unknown(own, absent)
    return unknown if starts_on_one_date(unknown) else np.zeros_like(real)


def _movements(owner: Ints, order: Floats, values: Floats) -> Floats:
    """Each row's share of the change in its owner's running total. Rows of one date are added first."""
    by_date = np.lexsort((order, owner))
    first = np.r_[True, (np.diff(owner[by_date]) != 0) | (np.diff(order[by_date]) != 0)]
    totals = np.add.reduceat(values[by_date], np.flatnonzero(first))
    same_owner = np.r_[False, np.diff(owner[by_date][first]) == 0]
    moves = np.zeros(len(values))
    moves[by_date[first]] = totals - np.roll(totals, 1) * same_owner
    return moves


def _check_none_vanish(
    blocks: list[Block],
    owners: list[tuple[int, Cell, Cell]],
    into: Buckets,
    real: np.ndarray,
    owner: Ints,
    origin: Ints,
    column: Ints,
    values: Floats,
    notes: Notes,
) -> None:
    """A closed claim may drop off later loss runs. A segment or an origin that lacks a cell is a fault."""
    start, row = np.full(len(owners), real.shape[1]), np.zeros(len(owners), dtype=int)
    np.minimum.at(start, owner[values != 0], column[values != 0])
    row[owner] = origin
    due = np.pad(real[:, ::-1].cumsum(axis=1)[:, ::-1], ((0, 0), (0, 1)))[row, start]
    counted = real[origin, column] & (column >= start[owner])
    given = np.bincount(
        np.unique((owner * real.shape[1] + column)[counted]) // real.shape[1], minlength=len(owners)
    )
    short = [owners[at] for at in np.flatnonzero(given < due)]
    late = np.flatnonzero((start > real.argmax(axis=1)[row]) & (start < real.shape[1]))
    if len(blocks) > 1 and (late_starts := [owners[at] for at in late if not owners[at][1]]):
        names = listed((f"{printable(label)} of {blocks[n].title}" for n, _, label in late_starts), 3)
        notes.warnings.append(
            f"The first ages of {names} are added as nil. If they are unknown, the reserve is too high."
        )
    if short and not short[0][1]:
        number, _, label = short[0]
        block = blocks[number]
        raise RlcvarError(
            f"origin {printable(label)} of {block.title} lacks an "
            "amount at an age where others have one, so they cannot be added. Fill it in, or if the amounts "
            "are movements, give --incremental."
        )
    if short:
        names = listed((quoted(claim) for _, claim, _ in short), 3)
        notes.warnings.append(
            f"Claims that are missing from a later valuation keep their last amounts: {names}."
        )


def _check_rows_keep_up(into: Buckets, real: np.ndarray, origin: Ints, column: Ints, notes: Notes) -> None:
    """Where nothing says whose total a row is, one that drops out shows only in the number of rows."""
    counts = np.zeros(real.shape)
    np.add.at(counts, (origin, column), 1)
    fewer = ((counts < np.maximum.accumulate(counts, axis=1)) & real).any(axis=1)
    if fewer.any():
        names = listed(printable(into.origins[row]) for row in np.flatnonzero(fewer))
        notes.warnings.append(
            f"Fewer rows are added at later ages for {names}. If closed claims were left out there, the sums "
            "are too low: add a column of claim numbers."
        )
