"""Premiums and booked ultimates: one figure for each origin, however often the file repeats it."""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.errors import RlcvarError
from rlcvar.reader.axes.origins import Origins, order_origins
from rlcvar.reader.block import Block, Notes
from rlcvar.reader.cells.headings import basis
from rlcvar.reader.cells.numbers import amount, is_dash, plain_amounts, why_no_amount
from rlcvar.reader.cells.periods import age, periods
from rlcvar.reader.sheet import as_text, listed, quoted

_STEEP_FALL = 0.7


def per_origin(
    blocks: list[Block], origins: Origins, as_of: float, decimal: str, notes: Notes, grouped_by: int = 0
) -> Floats:
    """A figure for each origin, NaN where there is none. Blocks that give the same origin must agree.

    `grouped_by` is the length in months of the periods into which the origins will be added up afterwards.
    """
    merged = np.full(len(origins.labels), np.nan)
    for block in blocks:
        if not origins.dated or all(origin in origins.index for origin in set(block.origins)):
            figures = _figures(block, origins, as_of, decimal, notes)
        else:
            figures = _on_other_origins(block, origins, as_of, decimal, notes, grouped_by)
        if (differ := np.flatnonzero(np.abs(merged - figures) > 0)).size:
            raise RlcvarError(
                f"origin {origins.labels[differ[0]]} has more than one {block.role}, under "
                f"{listed(quoted(block.heading) for block in blocks)}. "
                f"Choose with --column {block.role}=HEADING."
            )
        merged = np.where(np.isnan(merged), figures, merged)
    return merged


def _on_other_origins(
    block: Block, origins: Origins, as_of: float, decimal: str, notes: Notes, grouped_by: int
) -> Floats:
    """The figures of a list that spells its origins differently, or gives longer or shorter ones."""
    own = order_origins([block], Notes())
    if not own.dated or own.months == origins.months:
        rows = {start: row for row, start in enumerate(origins.starts) if own.dated}
        index = {cell: rows[own.starts[at]] for cell, at in own.index.items() if own.starts[at] in rows}
        return _figures(block, replace(origins, index=index | origins.index), as_of, decimal, notes)
    given = _figures(block, own, as_of, decimal, notes)
    offsets = own.starts - origins.starts[:, None]
    if own.months < origins.months:
        within = (offsets >= 0) & (offsets < origins.months)
        whole = within.sum(axis=1) * own.months == origins.months
        notes.reading.append(f"The {block.role} is given for shorter periods, which were added up.")
        return np.where(whole, np.where(within, given, 0).sum(axis=1), np.nan)
    if own.months > grouped_by:
        notes.warnings.append(
            f"The {block.role} is for periods of {own.months} months, and the origins are shorter. To use "
            f"it, give --period {'quarter' if own.months == 3 else 'year'}."
        )
        return np.full(len(origins.labels), np.nan)
    # Any division will do, as the parts are about to be added up again.
    within = (offsets <= 0) & (offsets > -own.months)
    shares = np.where(within, given / within.sum(axis=0).clip(min=1), 0).sum(axis=1)
    return np.where(within.any(axis=1), shares, np.nan)


def _are_movements(block: Block, histories: list[list[float]]) -> bool:
    """Whether premiums by age are what was booked in each period. Premium to date hardly falls."""
    if block.role != "premium" or not (several := [own for own in histories if np.count_nonzero(own) > 1]):
        return False
    if said := basis(block.heading):
        return said == "incremental"
    booked = [np.abs([value for value in own if value]) for own in several]
    falling = sum(bool((own < _STEEP_FALL * np.maximum.accumulate(own)).any()) for own in booked)
    # Zeros may pad the future, but the oldest origin has no future.
    ends_at_nil = block.incremental and histories[0][-1] == 0 and len(set(histories[0])) > 2
    return 2 * falling > len(booked) or ends_at_nil


def _figures(block: Block, origins: Origins, as_of: float, decimal: str, notes: Notes) -> Floats:
    rows = origins.index
    figures, cells = np.full(len(origins.labels), np.nan), block.cells()
    # Usually each of an origin's rows repeats its one figure.
    pairs = [pair for pair in set(zip(block.origins, cells, strict=True)) if pair[0] in rows]
    plain = plain_amounts([cell for _, cell in pairs], decimal)
    places = [rows[origin] for origin, _ in pairs]
    if plain and len(places) == len(set(places)) and basis(block.heading) != "incremental":
        figures[places] = np.array(plain) * block.scale
        return figures
    labels = [label for label in dict.fromkeys(block.ages) if label != ""]
    if dates := periods(labels):
        order = {label: float(read.start + read.months) for label, read in zip(labels, dates, strict=True)}
    else:
        order = {label: found[0] for label in labels if (found := age(label))}
    history: dict[int, dict[float, float]] = defaultdict(dict)
    for entry, (origin, label, cell) in enumerate(zip(block.origins, block.ages, cells, strict=True)):
        value, when = amount(cell, decimal), order.get(label, math.inf)
        if origin not in rows or (block.role == "booked" and is_dash(cell)):
            continue
        if value is None and block.role == "premium" and as_text(cell).isalpha():  # such as "tbc"
            continue
        if value is None:
            raise RlcvarError(f"the {block.role} at {block.place(entry)} is {why_no_amount(cell, decimal)}")
        if not math.isnan(value) and history[rows[origin]].setdefault(when, value) != value:
            raise RlcvarError(
                f"{block.place(entry)} gives origin {origins.labels[rows[origin]]} a second {block.role}."
            )
    varying = []
    histories = {row: [own[when] for when in sorted(own)] for row, own in sorted(history.items())}
    if _are_movements(block, list(histories.values())):
        if math.isfinite(as_of) and not dates:
            raise RlcvarError("the premium is booked by age, so --as-of may bring in later knowledge.")
        for row, own in history.items():
            figures[row] = block.scale * sum(
                value for when, value in own.items() if not as_of < when < math.inf
            )
        notes.warnings.append("The premium is taken as booked period by period, and is added up.")
        return figures
    for row, values in histories.items():
        # A figure given once is often padded with zeros on the origin's other rows.
        given = [value for value in values if value] or [0.0]
        if len(set(given)) > 1 and math.isfinite(as_of):
            raise RlcvarError(
                f"the {block.role} changes with age, so --as-of would bring in later knowledge."
            )
        figures[row] = given[-1] * block.scale
        if len(set(given)) > 1:
            varying.append(origins.labels[row])
    if varying:
        told = notes.warnings if block.role == "premium" else notes.reading
        told.append(f"The {block.role} changes with age for {listed(varying)}; the latest is used.")
    return figures
