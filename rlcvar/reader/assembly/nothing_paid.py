"""What a file leaves out because nothing was paid: the newest origins, and a quiet segment's cells."""

from dataclasses import replace

import numpy as np

from rlcvar.errors import RlcvarError
from rlcvar.reader.assembly.grid import AmountGrid
from rlcvar.reader.axes.buckets import period_label
from rlcvar.reader.axes.origins import Origins, order_origins
from rlcvar.reader.block import Block, Notes
from rlcvar.reader.cells.numbers import is_movement
from rlcvar.reader.sheet import listed


def with_nil_movements(block: Block, notes: Notes) -> Block:
    """A segment's movements, with a zero in each cell for which only other segments have a row.

    Without those, a segment that has gone quiet would be valued at its own last payment.
    """
    if not (block.incremental and block.table.valued) or block.sums or block.valuations:
        return block
    origins = set(block.origins)
    given = set(zip(block.origins, block.ages, strict=True))
    absent = sorted((key for key in block.table.valued - given if key[0] in origins), key=str)
    if not absent:
        return block
    notes.warnings.append(
        f"There is no movement in {len(absent):,} of the cells in which other segments have one. Each is "
        "taken as zero."
    )
    return replace(
        block,
        origins=block.origins + [origin for origin, _ in absent],
        ages=block.ages + [age for _, age in absent],
        rows=block.rows + block.rows[:1] * len(absent),
        columns=block.columns + block.columns[:1] * len(absent),
        sums=block.cells() + [0.0] * len(absent),
    )


def with_newest_origins(
    origins: Origins, grid: AmountGrid, premiums: list[Block], until: float, notes: Notes
) -> tuple[Origins, AmountGrid]:
    """With a row of nil for each later origin that has premium and began before `until`, in months."""
    following = origins.starts[-1] + origins.months
    if not (premiums and origins.dated) or following >= until:
        return origins, grid
    later = {}
    for block in premiums:
        try:
            own = order_origins([block], Notes())
        except RlcvarError:  # it is met again when the premium is read
            continue
        for cell, premium in set(zip(block.origins, block.cells(), strict=True)):
            at = own.index[cell]
            if own.dated and own.starts[at] + own.months > following and is_movement(premium):
                covered = np.arange(own.starts[at], own.starts[at] + own.months)
                for start in covered[((covered - following) % origins.months == 0) & (covered >= following)]:
                    same = own.months == origins.months
                    later[start] = own.labels[at] if same else period_label(start, origins.months)
    starts = np.array(sorted(start for start in later if start < until))
    if not starts.size:
        return origins, grid
    labels = [later[start] for start in starts]
    notes.warnings.append(f"There is premium for {listed(labels)}, but no claims. They are taken as nil.")
    past = np.round(starts[:, None] + grid.months, 3) <= grid.latest
    rows = np.flatnonzero(past[:, 0])
    nil = np.broadcast_to(np.where(past[rows], 0.0, np.nan), (len(grid.values), len(rows), len(grid.months)))
    longer = replace(
        grid,
        values=np.concatenate([grid.values, nil], axis=1),
        rows=np.concatenate([grid.rows, len(origins.labels) + rows]),
        starts=np.concatenate([grid.starts, starts[rows]]),
    )
    return replace(origins, labels=origins.labels + labels, starts=np.r_[origins.starts, starts]), longer
