"""Turning a triangle of loss ratios into money, since ratios of different origins cannot be added."""

import math
from dataclasses import replace

import numpy as np

from rlcvar.errors import RlcvarError
from rlcvar.reader.assembly.per_origin import per_origin
from rlcvar.reader.axes.origins import order_origins
from rlcvar.reader.block import LOSS_ROLES, Block, Notes
from rlcvar.reader.cells.headings import has_word, names_loss_ratios
from rlcvar.reader.cells.money import stated_scale
from rlcvar.reader.cells.numbers import amount
from rlcvar.reader.measures.sizes import figures, largest, scale_of
from rlcvar.reader.sheet import Cell, quoted

_LARGEST_FRACTION = 5
_LARGEST_PERCENTAGE = 500


def as_money(chosen: dict[str, list[Block]], decimal: str, notes: Notes) -> dict[str, list[Block]]:
    """The blocks, with each loss ratio multiplied by its origin's premium."""
    converted = dict(chosen)
    for role in (role for role in chosen if role in LOSS_ROLES):
        block = chosen[role][0]
        if not (title := _title_of_ratios(block)):
            continue
        cells = [cell.rstrip("% \u00a0") if isinstance(cell, str) else cell for cell in block.cells()]
        top = largest(figures(replace(block, sums=cells), decimal=decimal)[0])
        if top > _LARGEST_PERCENTAGE:  # money, under a title such as "Loss ratio study"
            continue
        if "premium" not in chosen:
            raise RlcvarError(
                f"the figures under {quoted(title)} are loss ratios, which cannot be added up as money. Add "
                "each origin's premium. If they are money, give them another title."
            )
        signed = cells != block.cells()
        whole = 100 if signed or top > _LARGEST_FRACTION else 1
        converted[role] = [_times_premium(block, cells, whole, chosen["premium"], decimal)]
        notes.warnings.append(
            f"The figures under {quoted(title)} are taken as loss ratios{', in percent' if whole > 1 else ''}"
            f", and were multiplied by {quoted(chosen['premium'][0].heading)}."
        )
    return converted


def _title_of_ratios(block: Block) -> str:
    if stated_scale(block.heading) or has_word(block.heading, "amount", "amounts"):
        return ""
    table = block.table
    # A long table's title may speak of another of its columns.
    wider = () if table.long and block.role != "amount" else (*table.titles[:2], table.sheet.name)
    texts = [text for text in (block.heading, table.origin_heading, *wider) if text]
    return "" if any(map(stated_scale, texts)) else next(filter(names_loss_ratios, texts), "")


def _times_premium(block: Block, cells: list[Cell], whole: int, premiums: list[Block], decimal: str) -> Block:
    origins = order_origins([block], Notes())
    premium = per_origin(premiums, origins, math.inf, decimal, Notes())
    if np.isnan(premium).any():
        lacking = origins.labels[int(np.isnan(premium).argmax())]
        raise RlcvarError(f"the figures are loss ratios, and origin {lacking} has no premium")
    money: list[Cell] = []
    for origin, cell in zip(block.origins, cells, strict=True):
        ratio = amount(cell, decimal)
        known = ratio and not math.isnan(ratio)
        money.append(float(ratio * premium[origins.index[origin]] / whole) if ratio and known else cell)
    # The amounts are now in the premium's unit, which its heading may state.
    return replace(block, sums=money, money=premiums[0].money._replace(scale=scale_of(premiums[0])))
