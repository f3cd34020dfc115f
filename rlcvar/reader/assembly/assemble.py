"""Building one segment's `Triangle` from its chosen blocks."""

import math

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.errors import RlcvarError
from rlcvar.reader.assembly.beside import on_grid, part_year_amounts
from rlcvar.reader.assembly.grid import Grid, lay_out, settle
from rlcvar.reader.assembly.per_origin import per_origin
from rlcvar.reader.axes.ages import Ages, order_ages
from rlcvar.reader.axes.origins import Origins, order_origins
from rlcvar.reader.axes.part_year import off_cycle, valuation_months
from rlcvar.reader.block import LOSS_ROLES, Block, Notes
from rlcvar.reader.cells.periods import last_day, periods
from rlcvar.reader.checks.accumulation import holds_up
from rlcvar.reader.measures.incurred import kind_and_ibnr, kind_by_heading
from rlcvar.reader.measures.selection import mixed_bases
from rlcvar.reader.options import ReadOptions
from rlcvar.reader.sheet import listed, quoted
from rlcvar.triangle import PartYear, Triangle

_PERIOD_NAMES: dict[float | None, str] = {
    12: "yearly",
    6: "half-yearly",
    3: "quarterly",
    1: "monthly",
    None: "uneven",
}


def is_incremental(block: Block, options: ReadOptions) -> bool:
    return options.incremental or (block.basis == "incremental" and not options.cumulative)


def assemble(chosen: dict[str, list[Block]], options: ReadOptions, decimal: str, notes: Notes) -> Triangle:
    losses = [found[0] for role, found in chosen.items() if role in LOSS_ROLES]
    origins = order_origins(losses, notes)
    as_of = _cut_off(options, origins, notes)
    part = off_cycle(losses[0], origins, as_of, options.part_year)
    last = [block.where(valuation_months(block, origins) == part.last) for block in losses] if part else []
    if math.isfinite(cut := part.regular if part else as_of):
        losses = [block.where(~(valuation_months(block, origins) > cut)) for block in losses]
        if not losses[0].rows:
            raise RlcvarError("--as-of is before the first valuation")
    sparse = all(block.table.long and is_incremental(block, options) for block in losses)
    ages = order_ages(losses, origins, as_of, sparse, notes)
    layers = [
        lay_out(block, is_incremental(block, options), origins, ages, decimal, notes) for block in losses
    ]
    grid = settle(layers, origins, ages, as_of, decimal, Notes() if part else notes)
    labels = [origins.labels[row] for row in grid.rows]
    amounts = {
        block.role: _cumulative(block, values, options, labels, notes)
        for block, values in zip(losses, grid.values, strict=True)
    }
    notes.warnings += mixed_bases(losses)
    premium, booked = (
        _per_origin(chosen.get(role, []), origins, options, as_of, decimal, notes)
        for role in ("premium", "booked")
    )
    part_year = None
    if part:
        rows = np.flatnonzero(origins.starts < part.last)
        latest = {
            block.role: part_year_amounts(
                block, is_incremental(block, options), amounts[block.role], origins, rows, decimal
            )
            for block in last
        }
        part_year = PartYear(
            tuple(origins.labels[row] for row in rows),
            _with_incurred(latest),
            int(part.last - part.regular),
            last_day(part.last) if origins.dated else None,
            None if premium is None or np.isnan(premium[rows]).any() else premium[rows],
        )
        notes.reading.append(f"The last valuation comes {part_year.months} months after the latest diagonal.")
    premium, booked = (None if figures is None else figures[grid.rows] for figures in (premium, booked))
    if booked is not None and np.isnan(booked).all():
        booked = None
    lacking = () if premium is None else tuple(labels[row] for row in np.flatnonzero(np.isnan(premium)))
    if lacking:
        notes.warnings.append(f"The premium is not used, because there is none for {listed(lacking)}.")
        premium = None
    for role, name, figures in ("premium", "premium", premium), ("booked", "booked ultimate", booked):
        if figures is not None:
            notes.reading.append(f"The {name} is {quoted(chosen[role][0].heading)}.")
    kind, ibnr = options.incurred_is, None
    if "case" in amounts:
        kind = "case"
        notes.reading.append("Incurred is paid plus case reserves.")
    amounts = _with_incurred(amounts)
    if "incurred" in amounts:
        beside = _beside(chosen, grid, origins, ages, math.isfinite(cut), options, decimal, notes)
        kind, ibnr = kind_and_ibnr(kind or kind_by_heading(chosen["incurred"][0]), amounts, beside, booked)
        if kind == "case" and ibnr is not None and not (np.isnan(ibnr) > np.isnan(amounts["incurred"])).any():
            notes.reading.append(
                f"Where incurred with IBNR is needed, {quoted(chosen['ibnr'][0].heading)} is added."
            )
    _describe(grid, origins, labels, notes)
    # Dates beside the lags show where in its period each lag ends.
    dates = valuation_months(losses[0], origins)
    early = grid.latest - dates[dates <= grid.latest].max(initial=-np.inf) if losses[0].valuations else 0
    early = early if 0 < early < grid.months[0] else 0
    return Triangle(
        tuple(labels),
        tuple(grid.ages),
        amounts,
        premium,
        booked,
        yearly=grid.origin_months == grid.age_months == 12,
        reading=tuple(dict.fromkeys(notes.reading)),
        warnings=tuple(dict.fromkeys(notes.warnings)),
        without_premium=lacking,
        incurred_is=kind,
        ibnr=ibnr,
        origin_months=float(grid.origin_months),
        step_months=grid.age_months,
        age_months=tuple((grid.months - early).tolist()),
        valuation=last_day(grid.latest - early) if origins.dated and not origins.fiscal else None,
        part_year=part_year,
        line=losses[0].line,
        names=losses[0].aliases,
    )


def _with_incurred(amounts: dict[str, Floats]) -> dict[str, Floats]:
    if "case" not in amounts:
        return amounts
    return {"paid": amounts["paid"], "incurred": amounts["paid"] + amounts["case"]}


def _beside(
    chosen: dict[str, list[Block]],
    grid: Grid,
    origins: Origins,
    ages: Ages,
    cut: bool,
    options: ReadOptions,
    decimal: str,
    notes: Notes,
) -> dict[str, Floats]:
    found = {}
    for role in ("ibnr", "case reserves", "case incurred"):
        for block in chosen.get(role, ()):
            moves = block.basis == "incremental" or (role == "case incurred" and options.incremental)
            try:
                found[role] = on_grid(block, moves, grid, origins, ages, cut, decimal)
            except RlcvarError as error:
                notes.reading.append(f"Did not use {quoted(block.heading)}: {str(error).rstrip('.')}.")
    return found


def _cut_off(options: ReadOptions, origins: Origins, notes: Notes) -> float:
    if options.as_of is None:
        return math.inf
    found = periods([str(options.as_of).strip()])
    if not found:
        raise RlcvarError(f"--as-of takes a period such as 2024, 2024Q2 or 2024-06-30, not {options.as_of!r}")
    if not origins.dated:
        raise RlcvarError("--as-of needs origins that are years, quarters, months or dates")
    notes.reading.append(f"Left out anything valued after {options.as_of}.")
    return found[0].start + found[0].months * (found[0].day == 0 or found[0].day >= 28)


def _cumulative(
    block: Block, values: Floats, options: ReadOptions, labels: list[str], notes: Notes
) -> Floats:
    name = "The amounts" if block.role == "amount" else f"The {block.role} amounts"
    source = f" ({quoted(block.heading)})" if block.heading else ""
    if is_incremental(block, options):
        notes.reading.append(f"{name}{source} are incremental, and were accumulated.")
        if block.basis == "cumulative" or holds_up(values):
            notes.warnings.append(f"{name} were accumulated, but they look cumulative already.")
        return np.cumsum(values, axis=1)
    notes.reading.append(f"{name}{source} are read as cumulative.")
    vanishing = ((values[:, :-1] != 0) & (values[:, 1:] == 0)).any(axis=1)
    if block.role != "case" and vanishing.any():
        where = listed(label for label, falls in zip(labels, vanishing, strict=True) if falls)
        notes.warnings.append(
            f"{name} fall to exactly zero for {where}. Check that no zero stands for a gap."
        )
    return values


def _per_origin(
    blocks: list[Block],
    origins: Origins,
    options: ReadOptions,
    as_of: float,
    decimal: str,
    notes: Notes,
) -> Floats | None:
    if not blocks:
        return None
    role = blocks[0].role
    try:
        return per_origin(blocks, origins, as_of, decimal, notes)
    except RlcvarError as error:
        if options.measure is None:
            raise
        notes.warnings.append(f"The {role} column is not used: {error}")  # one measure can do without it
        return None


def _describe(grid: Grid, origins: Origins, labels: list[str], notes: Notes) -> None:
    origin_period, age_period = (
        _PERIOD_NAMES.get(months, f"{months or 0:g}-month")
        for months in (grid.origin_months, grid.age_months)
    )
    notes.reading.append(
        f"{len(labels)} {origin_period} origins, {labels[0]} to {labels[-1]}, "
        f"at {len(grid.ages)} {age_period} ages, {grid.ages[0]} to {grid.ages[-1]}."
    )
    gaps = np.flatnonzero(np.diff(origins.starts[grid.rows]) > origins.months)
    if gaps.size:
        between = listed((f"{labels[at]} and {labels[at + 1]}" for at in gaps), 3)
        notes.warnings.append(f"There is no origin between {between}.")
    if min(grid.values.shape[1:]) > 1 and not np.isnan(grid.values).any():
        notes.warnings.append(
            "Every origin has an amount at every age, so nothing is left to develop. "
            "If the later amounts are projections or hindsight, give the valuation date with --as-of."
        )
    if not np.nan_to_num(grid.values).any():
        notes.warnings.append("Every amount is zero.")
