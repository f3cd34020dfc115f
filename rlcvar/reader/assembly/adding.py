"""What --sum and --period ask for: one segment's worth of blocks, with one entry for each cell."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from rlcvar.errors import RlcvarError
from rlcvar.reader.assembly.listing import added_up
from rlcvar.reader.assembly.per_origin import per_origin
from rlcvar.reader.axes.buckets import Buckets, buckets
from rlcvar.reader.axes.origins import order_origins
from rlcvar.reader.axes.part_year import cut_off, off_cycle
from rlcvar.reader.block import LOSS_ROLES, Block, Notes
from rlcvar.reader.cells.headings import column_role
from rlcvar.reader.cells.periods import periods
from rlcvar.reader.options import PERIOD_MONTHS, ReadOptions
from rlcvar.reader.sheet import Cell, listed, quoted

Chosen = dict[str, list[Block]]


def needs_adding(chosen: Chosen, options: ReadOptions) -> bool:
    """A finer triangle with one row to a cell is read as it is, and made coarser afterwards."""
    block = next(iter(chosen.values()))[0]
    if options.sum or not (options.period and block.table.long):
        return options.sum
    origins, dates = (periods(cells) or [] for cells in (block.table.origins, list(block.table.ages)))
    by_day = any(1 < read.day < 28 for read in origins + dates)
    return bool(block.claims or by_day or (origins and dates and block.incremental))


def add_together(segments: dict[str, Chosen], options: ReadOptions, decimal: str, notes: Notes) -> Chosen:
    first = next(iter(segments.values()))
    losses = {role: _alike(segments, role) for role in first if role in LOSS_ROLES}
    everything = [block for blocks in losses.values() for block in blocks]
    months = PERIOD_MONTHS.get(options.period or "")
    if not all(block.table.long for block in everything) or not needs_adding(
        first, replace(options, sum=False)
    ):
        months = None
    _check_dates(everything[0], months, options)
    into = buckets(everything, months, cut_off(options), options.part_year, notes)
    summed = {role: [added_up(blocks, into, decimal, notes)] for role, blocks in losses.items()}
    rows = sum(len(block.rows) for block in next(iter(losses.values())))
    which = f", of the segments {listed(map(quoted, segments), 12)}" if len(segments) > 1 else ""
    notes.reading.append(f"Added up {rows:,} entries{f' by {options.period}' if months else ''}{which}.")
    periodic = [name for name in everything[0].table.left_out if column_role(name, {}) in ("age", "period")]
    if periodic and not months:
        notes.warnings.append(
            f"Rows were added whatever their {listed(map(quoted, periodic))}. If that divides the origins or "
            "the ages, give each period in one column, as in 2024Q1."
        )
    for role in dict.fromkeys(role for own in segments.values() for role in own if role not in LOSS_ROLES):
        try:
            if lacking := [quoted(name) for name, own in segments.items() if role not in own]:
                raise RlcvarError(f"there is none for {listed(lacking)}")
            blocks = [own[role] for own in segments.values()]
            if role in ("premium", "booked") or not any(blocks[0][0].ages):
                summed[role] = [_per_origin_sum(blocks, into, cut_off(options), decimal, notes)]
            else:
                summed[role] = [added_up([own[0] for own in blocks], into, decimal, Notes())]
        except RlcvarError as error:
            notes.warnings.append(f"The {role} is not added up, and not used: {str(error).rstrip('.')}.")
    return summed


def _alike(segments: dict[str, Chosen], role: str) -> list[Block]:
    """Every segment's block for a measure, if they are given in the same form."""
    kinds: dict[object, str] = {}
    for name, own in segments.items():
        measures = tuple(sorted(found for found in own if found in LOSS_ROLES))
        block = own.get(role, [None])[0]
        kinds.setdefault((measures, block and (block.scale, block.incremental)), name)
    if len(kinds) > 1:
        raise RlcvarError(
            f"the segments {listed(map(quoted, kinds.values()))} cannot be added: they differ in their "
            "measures, in the units of those, or in being cumulative"
        )
    return [own[role][0] for own in segments.values()]


def _check_dates(block: Block, months: int | None, options: ReadOptions) -> None:
    """Refuse what adding up would hide: payments taken for totals to date, and a part year under a lag."""
    dates = periods([*filter(None, dict.fromkeys(block.ages))]) or []
    if months and not block.basis and len({read.day for read in dates if 1 < read.day < 28}) > 2:
        raise RlcvarError(
            "the rows are dated on any day, like payments. Give --incremental if each row is a movement, "
            "or --cumulative if it is a claim's total to date."
        )
    if block.valuations and not months:
        off_cycle(block, order_origins([block], Notes()), cut_off(options), allowed=False)


def _per_origin_sum(
    segments: list[list[Block]], into: Buckets, as_of: float, decimal: str, notes: Notes
) -> Block:
    """Each segment's figure for each origin, however often it is repeated, added over the segments."""
    sums: dict[Cell, float] = defaultdict(float)
    each = set()
    for blocks in segments:
        origins = order_origins(blocks, Notes())
        found = per_origin(blocks, origins, as_of, decimal, notes)
        each.add(found.tobytes())
        for row, cell in {row: cell for cell, row in origins.index.items()}.items():
            sums[into.origins[into.origin_of[cell]] if cell in into.origin_of else cell] += float(found[row])
    if len(each) == 1 < len(segments):
        raise RlcvarError("it is the same for every segment, so it may be their total already")
    first = segments[0][0]
    return replace(
        first,
        origins=list(sums),
        ages=[""] * len(sums),
        rows=first.rows[:1] * len(sums),
        columns=first.columns[:1] * len(sums),
        sums=["" if np.isnan(value) else value for value in sums.values()],
        scale=1,
    )
