"""Premiums and booked ultimates: one figure for each origin, however often the file repeats it."""

import math
from collections import defaultdict

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.errors import RlcvarError
from rlcvar.reader.axes.origins import Origins, order_origins
from rlcvar.reader.block import Block, Notes
from rlcvar.reader.cells.numbers import amount, is_dash, why_no_amount
from rlcvar.reader.cells.periods import age, periods
from rlcvar.reader.sheet import Cell, as_text, listed, quoted


def per_origin(blocks: list[Block], origins: Origins, as_of: float, decimal: str, notes: Notes) -> Floats:
    """A figure for each origin, NaN where there is none. Blocks that give the same origin must agree."""
    merged = np.full(len(origins.labels), np.nan)
    for block in blocks:
        figures = _figures(block, origins, as_of, decimal, notes)
        if (differ := np.flatnonzero(np.abs(merged - figures) > 0)).size:
            raise RlcvarError(
                f"origin {origins.labels[differ[0]]} has more than one {block.role}, under "
                f"{listed(quoted(block.heading) for block in blocks)}. "
                f"Choose with --column {block.role}=HEADING."
            )
        merged = np.where(np.isnan(merged), figures, merged)
    return merged


def _rows(block: Block, origins: Origins) -> dict[Cell, int]:
    """The block's origins among the triangle's, which another sheet may have spelled differently."""
    if not origins.dated or all(origin in origins.index for origin in block.origins):
        return origins.index
    own = order_origins([block], Notes())
    rows = {start: row for row, start in enumerate(origins.starts) if own.months == origins.months}
    return {
        cell: rows[own.starts[at]] for cell, at in own.index.items() if own.starts[at] in rows
    } | origins.index


def _figures(block: Block, origins: Origins, as_of: float, decimal: str, notes: Notes) -> Floats:
    rows = _rows(block, origins)
    labels = [label for label in dict.fromkeys(block.ages) if label != ""]
    if dates := periods(labels):
        order = {label: float(read.start + read.months) for label, read in zip(labels, dates, strict=True)}
    else:
        order = {label: found[0] for label in labels if (found := age(label))}
    history: dict[int, dict[float, float]] = defaultdict(dict)
    for entry, (origin, label, cell) in enumerate(zip(block.origins, block.ages, block.cells(), strict=True)):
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
    figures, varying = np.full(len(origins.labels), np.nan), []
    for row, by_age in history.items():
        # A figure given once is often padded with zeros on the origin's other rows.
        given = [by_age[when] for when in sorted(by_age) if by_age[when]] or [0.0]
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
