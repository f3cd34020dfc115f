"""Figures that go with a triangle without shaping it: IBNR, case reserves and a part-year valuation."""

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.errors import RlcvarError
from rlcvar.reader.assembly.grid import Grid, lay_out
from rlcvar.reader.assembly.per_origin import per_origin
from rlcvar.reader.axes.ages import Ages
from rlcvar.reader.axes.origins import Origins
from rlcvar.reader.block import Block, Notes
from rlcvar.triangle import latest_ages


def on_grid(
    block: Block, incremental: bool, grid: Grid, origins: Origins, ages: Ages, cut: bool, decimal: str
) -> Floats:
    """The block's figures in the triangle's cells. `cut` says that the file runs on past the triangle."""
    shape = grid.values[0]
    if any(label != "" for label in block.ages):
        block = block.where(origin in origins.index for origin in block.origins)
        layer = lay_out(block, incremental, origins, ages, decimal, Notes())
        values = layer.values[grid.rows, : shape.shape[1]]
        if incremental:
            values = np.cumsum(np.nan_to_num(values), axis=1)
        # The latest figure, repeated on each of an origin's rows, says nothing of the earlier ages.
        steps = np.diff(values, axis=1)
        if np.isnan(steps).all() or np.nan_to_num(steps).any() or not np.nan_to_num(values).any():
            return np.where(np.isnan(shape), np.nan, values)
    if cut:
        raise RlcvarError("it is given only for a later valuation")
    values = np.full(shape.shape, np.nan)
    latest = per_origin([block], origins, np.inf, decimal, Notes())[grid.rows]
    values[np.arange(len(shape)), latest_ages(shape)] = latest
    return values


def part_year_amounts(
    block: Block, incremental: bool, regular: Floats, origins: Origins, rows: np.ndarray, decimal: str
) -> Floats:
    """The cumulative amount of each origin in `rows`, from a block of the last valuation alone."""
    found = per_origin([block], origins, np.inf, decimal, Notes())[rows]
    before = np.zeros(len(rows))
    ages = latest_ages(regular)
    before[: len(regular)] = regular[np.arange(len(regular)), ages]
    if incremental:
        return before + np.nan_to_num(found)
    finished = np.flatnonzero(ages == regular.shape[1] - 1)
    found[finished] = np.where(np.isnan(found[finished]), before[finished], found[finished])
    if np.isnan(found).any():
        origin = origins.labels[rows[np.argmax(np.isnan(found))]]
        raise RlcvarError(f"origin {origin} has no amount at the last valuation")
    return found
