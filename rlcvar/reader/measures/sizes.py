"""Comparing the sizes of blocks: to tell counts and expenses from losses, and thousands from units."""

import math
from dataclasses import replace

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.errors import RlcvarError
from rlcvar.reader.block import Block, Notes
from rlcvar.reader.cells.money import UNIT_NAMES, stated_scale
from rlcvar.reader.cells.numbers import amount, decimal_mark, plain_amounts
from rlcvar.reader.sheet import Cell, quoted

_SAMPLE = 5000


def figures(*blocks: Block, decimal: str | None = None) -> list[Floats]:
    """Each block's amounts, or an even sample of a long listing's. NaN stands for any other cell."""
    samples = []
    for block in blocks:
        every = slice(None, None, len(block.rows) // _SAMPLE + 1)
        samples.append(block.sums[every] or block.table.sheet.cells(block.rows[every], block.columns[every]))
    try:
        mark = (
            decimal
            or decimal_mark((c for cells in samples for c in cells), blocks[0].table.sheet.delimiter)[0]
        )
    except RlcvarError:  # refused later, if it matters
        mark = "."
    return [_as_numbers(cells, mark) for cells in samples]


def _as_numbers(cells: list[Cell], decimal: str) -> Floats:
    if plain := plain_amounts(cells, decimal):
        return np.array(plain)
    return np.array([amount(cell, decimal) for cell in cells], dtype=float)


def largest(values: Floats) -> float:
    return float(np.abs(np.nan_to_num(values)).max(initial=0))


def scale_of(block: Block) -> float | None:
    texts = (block.heading, block.table.origin_heading, *block.table.titles, block.table.sheet.name)
    return block.money.scale or next(filter(None, map(stated_scale, texts)), None)


def in_one_unit(chosen: dict[str, list[Block]], decimal: str, notes: Notes) -> dict[str, list[Block]]:
    """Bring each block into the first one's unit, where its heading and its size both say that it differs."""
    first = next(iter(chosen.values()))[0]
    unit = scale_of(first) or 1

    def converted(block: Block) -> Block:
        own = scale_of(block) or 1
        if own == unit:
            return block
        ours, theirs = map(largest, figures(first, block, decimal=decimal))
        # A title such as "in thousands" often stands over one table and is meant for all.
        if not (ours and theirs) or abs(math.log(theirs * own / unit / ours)) >= abs(math.log(theirs / ours)):
            return block
        notes.warnings.append(
            f"{quoted(block.heading)} is in {UNIT_NAMES[own]}, and was converted to {UNIT_NAMES[unit]} "
            f"to match {quoted(first.heading) if first.heading else 'the losses'}."
        )
        return replace(block, scale=own / unit)

    return {role: list(map(converted, blocks)) for role, blocks in chosen.items()}
