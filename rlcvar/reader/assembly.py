"""Building one segment's `Triangle` from its chosen blocks."""

import math

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.errors import RlcvarError
from rlcvar.reader.accumulation import holds_up
from rlcvar.reader.axes import Origins, order_ages, order_origins
from rlcvar.reader.block import LOSS_ROLES, Block, Notes
from rlcvar.reader.grid import Grid, lay_out, settle
from rlcvar.reader.meaning import mixed_bases
from rlcvar.reader.options import ReadOptions
from rlcvar.reader.per_origin import per_origin
from rlcvar.reader.periods import periods
from rlcvar.reader.sheet import listed, quoted
from rlcvar.triangle import Triangle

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
    sparse = all(block.table.long and is_incremental(block, options) for block in losses)
    ages = order_ages(losses, origins, as_of, sparse, notes)
    layers = [
        lay_out(block, is_incremental(block, options), origins, ages, decimal, notes) for block in losses
    ]
    grid = settle(layers, origins, ages, as_of, decimal, notes)
    labels = [origins.labels[row] for row in grid.rows]
    amounts = {
        block.role: _cumulative(block, values, options, labels, notes)
        for block, values in zip(losses, grid.values, strict=True)
    }
    notes.warnings += mixed_bases(losses)
    if "case" in amounts:
        amounts["incurred"] = amounts["paid"] + amounts.pop("case")
        notes.reading.append("Incurred is paid plus case reserves.")
    premium, booked = (
        _per_origin(chosen.get(role, []), origins, grid, options, as_of, decimal, notes)
        for role in ("premium", "booked")
    )
    lacking = () if premium is None else tuple(labels[row] for row in np.flatnonzero(np.isnan(premium)))
    if lacking:
        notes.warnings.append(f"The premium is not used, because there is none for {listed(lacking)}.")
        premium = None
    for role, name, figures in ("premium", "premium", premium), ("booked", "booked ultimate", booked):
        if figures is not None:
            notes.reading.append(f"The {name} is {quoted(chosen[role][0].heading)}.")
    _describe(grid, origins, labels, notes)
    yearly = grid.origin_months == grid.age_months == 12
    reading, warnings = (tuple(dict.fromkeys(sentences)) for sentences in (notes.reading, notes.warnings))
    return Triangle(
        tuple(labels),
        tuple(grid.ages),
        amounts,
        premium,
        booked,
        yearly,
        reading,
        warnings,
        without_premium=lacking,
    )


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
    grid: Grid,
    options: ReadOptions,
    as_of: float,
    decimal: str,
    notes: Notes,
) -> Floats | None:
    if not blocks:
        return None
    role = blocks[0].role
    try:
        figures = per_origin(blocks, origins, as_of, decimal, notes)[grid.rows]
    except RlcvarError as error:
        if options.measure is None:
            raise
        notes.warnings.append(f"The {role} column is not used: {error}")  # one measure can do without it
        return None
    return None if role == "booked" and np.isnan(figures).all() else figures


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
