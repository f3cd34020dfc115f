"""Building one segment's `Triangle` from its chosen blocks."""

import math
from dataclasses import replace

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.errors import RlcvarError
from rlcvar.reader.assembly.beside import Frame, with_ibnr, with_part_year, with_premium
from rlcvar.reader.assembly.coarser import coarser
from rlcvar.reader.assembly.grid import AmountGrid, lay_out, settle
from rlcvar.reader.assembly.nothing_paid import with_newest_origins, with_nil_movements
from rlcvar.reader.axes.ages import order_ages
from rlcvar.reader.axes.origins import Origins, order_origins
from rlcvar.reader.axes.part_year import cut_off, early_by, off_cycle, valuation_months
from rlcvar.reader.block import LOSS_ROLES, Block, Notes
from rlcvar.reader.cells.headings import basis
from rlcvar.reader.cells.periods import last_day
from rlcvar.reader.checks.accumulation import holds_up
from rlcvar.reader.measures.best_blocks import mixed_bases
from rlcvar.reader.options import PERIOD_MONTHS, ReadOptions
from rlcvar.reader.sheet import listed, quoted
from rlcvar.triangle import Triangle

LOOK_CUMULATIVE = "were accumulated, but they look cumulative already."
_PERIOD_NAMES: dict[float | None, str] = {
    12: "yearly",
    6: "half-yearly",
    3: "quarterly",
    1: "monthly",
    None: "uneven",
}


def assemble(chosen: dict[str, list[Block]], options: ReadOptions, decimal: str, notes: Notes) -> Triangle:
    given = [with_nil_movements(found[0], notes) for role, found in chosen.items() if role in LOSS_ROLES]
    origins, as_of = order_origins(given, notes), cut_off(options)
    if options.as_of is not None:
        if not origins.dated:
            raise RlcvarError("--as-of needs origins that are years, quarters, months or dates")
        notes.reading.append(f"Left out anything valued after {options.as_of}.")
    part = off_cycle(given[0], origins, as_of, options.part_year)
    losses, cut = given, part.regular if part else as_of
    if math.isfinite(cut):
        losses = [block.where(~(valuation_months(block, origins) > cut)) for block in given]
        if not losses[0].rows:
            raise RlcvarError("--as-of is before the first valuation")
    early = early_by(losses[0], origins)
    ages = order_ages(losses, origins, as_of, all(block.incremental for block in losses), notes)
    layers = [lay_out(block, origins, ages, decimal, notes) for block in losses]
    grid = settle(layers, origins, ages, as_of + early, decimal, notes)
    until = part.last if part and losses[0].incremental else grid.latest - early
    origins, grid = with_newest_origins(origins, grid, chosen.get("premium", []), until, notes)
    labels = [origins.labels[row] for row in grid.rows]
    if not part and (later := [label for label in origins.labels if label not in labels]):
        notes.reading.append(f"Left out origins after the latest valuation: {listed(later)}.")
    amounts = {
        block.role: _cumulative(block, values, labels, notes)
        for block, values in zip(losses, grid.values, strict=True)
    }
    notes.warnings += mixed_bases(losses)
    triangle = Triangle(
        tuple(labels),
        tuple(grid.ages),
        amounts,
        yearly=grid.origin_months == grid.age_months == 12,
        origin_months=float(grid.origin_months),
        step_months=grid.age_months,
        age_months=tuple((grid.months - early).tolist()),
        valuation=last_day(grid.latest - early) if origins.dated and not origins.fiscal else None,
        line=losses[0].line,
        names=losses[0].aliases,
    )
    frame = Frame(origins, ages, grid, cut, options, decimal, notes)
    if part:
        triangle = with_part_year(triangle, given, part, frame)
    triangle = with_ibnr(with_premium(triangle, chosen, frame), chosen, frame)
    _describe(grid, origins, labels, notes)
    triangle = replace(
        triangle, reading=tuple(dict.fromkeys(notes.reading)), warnings=tuple(dict.fromkeys(notes.warnings))
    )
    if options.period is None:
        return triangle
    months = PERIOD_MONTHS[options.period]
    return coarser(triangle, grid.starts, grid.latest - early, origins.dated, months, options.part_year)


def _cumulative(block: Block, values: Floats, labels: list[str], notes: Notes) -> Floats:
    name = "The amounts" if block.role == "amount" else f"The {block.role} amounts"
    source = f" ({quoted(block.heading)})" if block.heading else ""
    if block.incremental:
        notes.reading.append(f"{name}{source} are incremental, and were accumulated.")
        if basis(block.heading) == "cumulative" or holds_up(values):
            notes.warnings.append(f"{name} {LOOK_CUMULATIVE}")
        return np.cumsum(values, axis=1)
    notes.reading.append(f"{name}{source} are read as cumulative.")
    vanishing = ((values[:, :-1] != 0) & (values[:, 1:] == 0)).any(axis=1)
    if block.role != "case" and vanishing.any():
        where = listed(label for label, falls in zip(labels, vanishing, strict=True) if falls)
        notes.warnings.append(
            f"{name} fall to exactly zero for {where}. Check that no zero stands for a gap."
        )
    return values


def _describe(grid: AmountGrid, origins: Origins, labels: list[str], notes: Notes) -> None:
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
