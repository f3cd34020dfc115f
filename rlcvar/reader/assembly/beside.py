"""What goes with a triangle without shaping it: premium, IBNR and a part-year valuation."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.errors import RlcvarError
from rlcvar.reader.assembly.grid import AmountGrid, lay_out
from rlcvar.reader.assembly.per_origin import per_origin
from rlcvar.reader.axes.ages import Ages
from rlcvar.reader.axes.origins import Origins
from rlcvar.reader.axes.part_year import OffCycle, cut_off, valuation_months
from rlcvar.reader.block import Block, Notes
from rlcvar.reader.cells.periods import last_day
from rlcvar.reader.measures.incurred import kind_and_ibnr, kind_by_heading
from rlcvar.reader.options import PERIOD_MONTHS, ReadOptions
from rlcvar.reader.sheet import listed, quoted
from rlcvar.triangle import PartYear, Triangle, latest_ages


@dataclass(frozen=True)
class Frame:
    """The axes and cells of the losses, to which the other figures are fitted."""

    origins: Origins
    ages: Ages
    grid: AmountGrid
    cut: float
    """The last valuation that is used, if the file may run on past it. Otherwise infinite."""
    options: ReadOptions
    decimal: str
    notes: Notes


def with_part_year(triangle: Triangle, losses: list[Block], part: OffCycle, frame: Frame) -> Triangle:
    origins, amounts = frame.origins, {}
    count = int((origins.starts < part.last).sum())
    for block in losses:
        found = _valued_at(block, part.last, frame)[:count]
        regular = triangle.amounts[block.role]
        ages = latest_ages(regular)
        before = np.pad(regular[np.arange(len(regular)), ages], (0, count - len(regular)))
        if block.incremental:
            found = before + np.nan_to_num(found)
        finished = np.flatnonzero(ages == regular.shape[1] - 1)
        found[finished] = np.where(np.isnan(found), before, found)[finished]
        if np.isnan(found).any():
            origin = origins.labels[np.argmax(np.isnan(found))]
            raise RlcvarError(f"origin {origin} has no amount at the last valuation")
        amounts[block.role] = found
    months, day = int(part.last - part.regular), last_day(part.last) if origins.dated else None
    frame.notes.reading.append(f"The last valuation comes {months} months after the latest diagonal.")
    return replace(triangle, part_year=PartYear(tuple(origins.labels[:count]), _summed(amounts), months, day))


def _valued_at(block: Block, valuation: float, frame: Frame) -> Floats:
    if any(label != "" for label in block.ages):
        block = block.where(valuation_months(block, frame.origins) == valuation)
    return per_origin([block], frame.origins, math.inf, frame.decimal, Notes())


def _with_part_year_ibnr(
    part: PartYear, chosen: dict[str, list[Block]], booked: bool, frame: Frame
) -> PartYear:
    found = {}
    for role in ("ibnr", "case reserves", "case incurred"):
        for block in (block for block in chosen.get(role, ()) if not block.incremental):
            with suppress(RlcvarError):  # the reading names a faulty column already
                found[role] = _valued_at(block, frame.cut + part.months, frame)[: len(part.origins)]
    case = found.get("case incurred", part.amounts.get("paid", np.nan) + found.get("case reserves", np.nan))
    ibnr = found.get("ibnr", part.amounts["incurred"] - (case if booked else np.nan))
    return replace(part, ibnr=None if np.isnan(ibnr).any() else ibnr)


def with_premium(triangle: Triangle, chosen: dict[str, list[Block]], frame: Frame) -> Triangle:
    """The triangle with its premium and its booked ultimates."""
    count, notes = len(triangle.origins), frame.notes
    premium, booked = (_per_origin(chosen.get(role, []), frame) for role in ("premium", "booked"))
    if booked is not None and not np.isnan(booked[:count]).all():
        notes.reading.append(f"The booked ultimate is {quoted(chosen['booked'][0].heading)}.")
        part = triangle.part_year and replace(
            triangle.part_year, booked=booked[: len(triangle.part_year.origins)]
        )
        triangle = replace(triangle, booked=booked[:count], part_year=part)
    if premium is None:
        return triangle
    if lacking := tuple(triangle.origins[row] for row in np.flatnonzero(np.isnan(premium[:count]))):
        notes.warnings.append(f"The premium is not used, because there is none for {listed(lacking)}.")
        return replace(triangle, without_premium=lacking)
    notes.reading.append(f"The premium is {quoted(chosen['premium'][0].heading)}.")
    part = triangle.part_year
    if part and not np.isnan(whole := premium[: len(part.origins)]).any():
        part = replace(part, premium=whole)
    return replace(triangle, premium=premium[:count], part_year=part)


def _per_origin(blocks: list[Block], frame: Frame) -> Floats | None:
    if not blocks:
        return None
    as_of, grouped_by = cut_off(frame.options), PERIOD_MONTHS.get(frame.options.period or "", 0)
    try:
        return per_origin(blocks, frame.origins, as_of, frame.decimal, frame.notes, grouped_by)
    except RlcvarError as error:
        if frame.options.measure is None:
            raise
        # One measure can do without it.
        frame.notes.warnings.append(f"The {blocks[0].role} column is not used: {error}")
        return None


def _summed(amounts: dict[str, Floats]) -> dict[str, Floats]:
    if "case" not in amounts:
        return amounts
    return {"paid": amounts["paid"], "incurred": amounts["paid"] + amounts["case"]}


def with_ibnr(triangle: Triangle, chosen: dict[str, list[Block]], frame: Frame) -> Triangle:
    """The triangle with its incurred, what that includes, and any IBNR."""
    amounts, notes = _summed(triangle.amounts), frame.notes
    kind = frame.options.incurred_is
    if "case" in triangle.amounts:
        kind = "case"
        notes.reading.append("Incurred is paid plus case reserves.")
    if "incurred" not in amounts:
        return replace(triangle, incurred_is=kind)
    beside = {}
    for role in ("ibnr", "case reserves", "case incurred"):
        for block in chosen.get(role, ()):
            try:
                beside[role] = _on_grid(block, frame)
            except RlcvarError as error:
                notes.reading.append(f"Did not use {quoted(block.heading)}: {str(error).rstrip('.')}.")
    kind, ibnr = kind_and_ibnr(
        kind or kind_by_heading(chosen["incurred"][0]), amounts, beside, triangle.booked
    )
    triangle = replace(triangle, amounts=amounts, incurred_is=kind, ibnr=ibnr)
    if triangle.part_year:
        part = _with_part_year_ibnr(triangle.part_year, chosen, kind == "booked", frame)
        triangle = replace(triangle, part_year=part)
    if kind == "case" and triangle.booked_incurred is not None:
        heading = quoted(chosen["ibnr"][0].heading)
        notes.reading.append(f"Where incurred with IBNR is needed, {heading} is added.")
    return triangle


def _varies_elsewhere(block: Block) -> bool:
    """Whether the column changes from row to row as often as one by age does, over all the segments."""
    sheet, column = block.table.sheet, block.columns[0]
    rows = range(block.table.header + 1, min(block.table.header + 2000, len(sheet.rows)))
    changes = sum(left != right for left, right in pairwise(sheet.cell(row, column) for row in rows))
    return changes > 2 * len(rows) * len(set(block.origins)) / len(block.rows)


def _on_grid(block: Block, frame: Frame) -> Floats:
    origins, losses = frame.origins, frame.grid.values[0]
    if any(label != "" for label in block.ages):
        block = block.where(map(origins.index.__contains__, block.origins))
        values = lay_out(block, origins, frame.ages, frame.decimal, Notes()).values
        values = values[: losses.shape[0], : losses.shape[1]]
        if block.incremental:
            values = np.cumsum(np.nan_to_num(values), axis=1)
        values = np.where(np.isnan(losses), np.nan, values)
        # The latest figure, repeated on each of an origin's rows, says nothing of the earlier ages.
        steps = np.abs(values[:, 1:] - values[:, :-1])
        if (steps > 0).any() or np.isnan(steps).all() or not (np.abs(values) > 0).any():
            return values
        if block.table.valued and math.isfinite(frame.cut) and _varies_elsewhere(block):
            return values
    if math.isfinite(frame.cut):
        raise RlcvarError("it may belong to a later valuation")
    values = np.full(losses.shape, np.nan)
    latest = per_origin([block], origins, math.inf, frame.decimal, Notes())[: len(losses)]
    values[np.arange(len(losses)), latest_ages(losses)] = latest
    return values
