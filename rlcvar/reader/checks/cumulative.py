"""Refusing increments that were not declared, and cumulative amounts that were declared increments.

A file's segments are judged together, as small ones are erratic. One that differs from the rest is named.
"""

from dataclasses import replace

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.errors import RlcvarError
from rlcvar.reader.block import Block
from rlcvar.reader.cells.headings import hints_at_movements
from rlcvar.reader.checks.accumulation import holds_up, verdict
from rlcvar.reader.options import ReadOptions
from rlcvar.triangle import Triangle


def check_basis(
    triangles: dict[str, Triangle], chosen: dict[str, dict[str, list[Block]]], options: ReadOptions
) -> dict[str, Triangle | RlcvarError]:
    """Each triangle with any doubt among its warnings, or its fault. A fault of them all is raised."""
    if options.incremental:
        _check_incurred_is_incremental(
            [found for name, found in triangles.items() if "incurred" in chosen[name]]
        )
    outcomes: dict[str, Triangle | RlcvarError] = dict(triangles)
    for role in () if options.cumulative else ("paid", "incurred", "amount"):
        blocks = {name: own[role][0] for name in triangles if role in (own := chosen[name])}
        blocks = {name: block for name, block in blocks.items() if not block.incremental}
        for name, doubt in _doubts(role, blocks, triangles, options).items():
            if isinstance(found := outcomes[name], Triangle):
                told = isinstance(doubt, str) and replace(found, warnings=(*found.warnings, doubt))
                outcomes[name] = told or RlcvarError(str(doubt))
    return outcomes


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


def _doubts(
    role: str, blocks: dict[str, Block], triangles: dict[str, Triangle], options: ReadOptions
) -> dict[str, str | RlcvarError]:
    """A warning or a fault for each segment whose amounts do not look cumulative."""

    def judged(names: list[str]) -> str:
        values = [triangles[name].amounts[role] for name in names]
        found = verdict(role, values)
        if found == "incremental" and options.measure == "incurred" and verdict("incurred", values) != found:
            found = "doubtful" if role == "amount" else found
        if any(hints_at_movements(blocks[name].heading) and _falls(triangles[name], role) for name in names):
            return "incremental"
        return found

    def vouched(name: str) -> bool:
        return blocks[name].basis == "cumulative" or _covers_paid(triangles[name])

    what = "amounts" if role == "amount" else f"{role} amounts"
    warning = f"The {what} fall far or often with age. If they are not cumulative, give --incremental."
    # A segment that stands out from the rest must be regular enough to be judged alone.
    falling = [name for name in blocks if _often_falls(triangles[name].amounts[role])]
    suspects = [
        name
        for name in (falling if len(falling) < len(blocks) else [])
        if blocks[name].basis != "cumulative" and _can_stand_out(triangles[name], role)
    ]
    odd = [name for name in suspects if judged([name]) == "incremental"]
    rest = [name for name in blocks if name not in odd]
    found = judged(rest)
    if found == "incremental" and not all(map(vouched, rest)):
        unnamed = role == "amount" and options.measure != "incurred"
        raise RlcvarError(
            f"the {what} look incremental: they often fall with age. "
            "Give --incremental if they are, or --cumulative if they are not."
            + (" If they are incurred, --measure incurred says so." if unnamed else "")
        )
    doubts: dict[str, str | RlcvarError] = {}
    if found != "cumulative":
        doubts |= dict.fromkeys([name for name in rest if name in falling] or rest, warning)
    fault = RlcvarError(
        f"the {what} look incremental, unlike the other segments': they often fall with age. Put "
        "'incremental' in their title if they are, or give --cumulative if they are not."
    )
    return doubts | dict.fromkeys(odd, fault)


def _often_falls(values: Floats) -> bool:
    steps = values[:, 1:] - values[:, :-1]
    return bool(np.count_nonzero(steps < 0) > 0.2 * np.count_nonzero(np.abs(steps) > 0))


def _can_stand_out(triangle: Triangle, role: str) -> bool:
    """Whether most cells hold an amount, as a book of a few claims can do anything."""
    if role == "incurred" and _above_paid(triangle):  # if both are movements, the paid shows it
        return False
    known = (values := triangle.amounts[role])[~np.isnan(values)]
    return bool(known.size >= 6 and np.mean(known > 0) > 0.75)


def _falls(triangle: Triangle, role: str) -> bool:
    values = triangle.amounts[role]
    return role == "paid" and int((values[:, 1:] < 0.95 * values[:, :-1]).sum()) > 1


def _covers_paid(triangle: Triangle) -> bool:
    """Whether incurred stays at or above a rising paid, which its increments would not."""
    return _above_paid(triangle) and verdict("paid", [triangle.amounts["paid"]]) != "incremental"


def _above_paid(triangle: Triangle) -> bool:
    paid, incurred = triangle.amounts.get("paid"), triangle.amounts.get("incurred")
    if paid is None or incurred is None:
        return False
    return bool(np.count_nonzero(incurred < paid) <= np.count_nonzero(incurred >= paid) / 4)
