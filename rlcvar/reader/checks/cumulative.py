"""Refusing increments that were not declared, and cumulative amounts that were declared increments.

A file's segments are judged together, as small ones are erratic.
"""

import numpy as np

from rlcvar.errors import RlcvarError
from rlcvar.reader.block import Block
from rlcvar.reader.cells.headings import hints_at_movements
from rlcvar.reader.checks.accumulation import holds_up, verdict
from rlcvar.reader.options import ReadOptions
from rlcvar.triangle import Triangle


def check_basis(
    triangles: dict[str, Triangle], chosen: dict[str, dict[str, list[Block]]], options: ReadOptions
) -> tuple[str, ...]:
    """Refuse, or return the warnings for every segment."""
    if options.incremental:
        _check_incurred_is_incremental(
            [found for name, found in triangles.items() if "incurred" in chosen[name]]
        )
    return () if options.cumulative else _check_cumulative(triangles, chosen, options)


def _check_incurred_is_incremental(triangles: list[Triangle]) -> None:
    """The flag covers both measures, but a true movement of incurred seldom exceeds all paid to date."""
    above = []
    for amounts in (found.amounts for found in triangles):
        if "paid" in amounts:
            paid = amounts["paid"][:, 1:]
            above += (np.diff(amounts["incurred"]) >= paid)[paid > 0].tolist()
        else:
            above += [holds_up(np.diff(amounts["incurred"], prepend=0))] * 3
    if len(above) > 2 and np.mean(above) > 0.9:
        raise RlcvarError(
            "--incremental applies to paid and incurred alike, but the incurred looks cumulative. "
            "Put 'incremental' in the heading of each that is, and drop the flag."
        )


def _check_cumulative(
    triangles: dict[str, Triangle], chosen: dict[str, dict[str, list[Block]]], options: ReadOptions
) -> tuple[str, ...]:
    doubts = []
    for role in ("paid", "incurred", "amount"):
        blocks = {name: own[role][0] for name in triangles if role in (own := chosen[name])}
        names = [name for name, block in blocks.items() if not block.incremental]
        values = [triangles[name].amounts[role] for name in names]
        found = verdict(role, values)
        if found == "incremental" and options.measure == "incurred" and verdict("incurred", values) != found:
            found = "doubtful" if role == "amount" else found
        if any(hints_at_movements(blocks[name].heading) and _falls(triangles[name], role) for name in names):
            found = "incremental"
        if found == "cumulative":
            continue
        what = "amounts" if role == "amount" else f"{role} amounts"
        vouched = all(blocks[name].basis == "cumulative" or _covers_paid(triangles[name]) for name in names)
        if found == "incremental" and not vouched:
            raise RlcvarError(
                f"the {what} look incremental: they often fall with age. "
                "Give --incremental if they are, or --cumulative if they are not."
                + " If they are incurred, --measure incurred says so."
                * (role == "amount" and options.measure != "incurred")
            )
        doubts.append(
            f"The {what} fall far or often with age. If they are not cumulative, give --incremental."
        )
    return tuple(doubts)


def _falls(triangle: Triangle, role: str) -> bool:
    values = triangle.amounts[role]
    return role == "paid" and int((values[:, 1:] < 0.95 * values[:, :-1]).sum()) > 1


def _covers_paid(triangle: Triangle) -> bool:
    """Whether incurred stays at or above a rising paid, which its increments would not."""
    paid, incurred = triangle.amounts.get("paid"), triangle.amounts.get("incurred")
    if paid is None or incurred is None or verdict("paid", [paid]) == "incremental":
        return False
    return bool(np.sum(incurred < paid) <= np.sum(incurred >= paid) / 4)
