"""Refusing to add segments in different currencies or units, or on different sides of reinsurance."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rlcvar.errors import RlcvarError
from rlcvar.reader.block import FoundTable
from rlcvar.reader.cells.money import (
    UNIT_NAMES,
    UNSTATED,
    Money,
    distinct_currencies,
    money_in_name,
    named_basis,
    without_side,
)
from rlcvar.reader.cells.names import names_the_whole
from rlcvar.reader.measures.sizes import largest
from rlcvar.reader.portfolio.overlaps import main_amounts
from rlcvar.reader.sheet import listed, quoted
from rlcvar.triangle import Triangle

_ANOTHER_UNIT = 30
"""Amounts this many times another's are nearer to a thousand times them than to their equal."""


@dataclass(frozen=True)
class Candidate:
    """A segment that may belong in a total."""

    name: str
    triangle: Triangle | None
    """None if it could not be read."""
    table: FoundTable | None = None
    measure: str = ""
    """Of its main amounts: "paid", "incurred", or "amount" where the file does not say."""
    movements: bool = False
    money: Money = UNSTATED

    @property
    def sound(self) -> Triangle:
        assert self.triangle
        return self.triangle


def check_same_money(candidates: Sequence[Candidate]) -> list[str]:
    """Refuse, or return warnings about what had to be assumed."""
    return [*_check_currencies(candidates), *_check_sides(candidates), *_check_units(candidates)]


def _check_currencies(candidates: Sequence[Candidate]) -> list[str]:
    currencies = distinct_currencies(each.money.currency for each in candidates)
    examples = {each.money.currency: each for each in candidates[::-1] if each.money.currency in currencies}
    if len(examples) > 1:
        which = listed(f"{quoted(each.name)} is in {code.upper()}" for code, each in sorted(examples.items()))
        raise RlcvarError(
            f"the segments are in different currencies, and cannot be added: {which}. Convert them, or take "
            f"one currency at a time, as with --segment {max(examples).upper()}."
        )
    silent = [quoted(each.name) for each in candidates if not each.money.currency]
    if examples and silent and any(money_in_name(each.name).currency for each in candidates):
        return [f"No currency is stated for {listed(silent)}, so {min(examples).upper()} is assumed."]
    return []


def _check_sides(candidates: Sequence[Candidate]) -> list[str]:
    examples = {each.money.side: each for each in candidates[::-1]}
    if len(examples) == 1:
        return []
    sure = [side for side in ("gross", "net", "ceded") if side in examples]
    clash = [examples[side] for side in sure]
    if len(clash) == 1 and sure == ["ceded"]:
        clash.append(next(each for each in candidates if each.money.side != "ceded"))
    doubts = []
    if len(clash) < 2:  # "Motor" beside "Motor net", or "Motor gross" beside "Motor RI"
        clash, books = [], dict[str, Candidate]()
        for each in candidates:
            other = books.setdefault(without_side(each.name), each)
            if {other.money.side, each.money.side} == {"", "reinsurance"}:
                doubts.append(
                    f"{quoted(other.name)} and {quoted(each.name)} are both counted. That is wrong if one is "
                    "the other's ceded share."
                )
            elif other.money.side != each.money.side:
                clash = [other, each]
    if not clash:
        return doubts
    sides = {"": "may be gross or net", "reinsurance": "seems to be ceded"}
    which = " and ".join(
        f"{quoted(each.name)} {sides.get(each.money.side, f'is {each.money.side}')}" for each in clash
    )
    example = next((each.money.side for each in clash if each.money.side in sure), "NAME")
    raise RlcvarError(
        f"{which}, so adding them may count claims twice. Take one basis at a time, as with "
        f"--segment {example}."
    )


def check_named_bases(kept: Sequence[Candidate]) -> None:
    """Refuse one book on two bases, such as "Motor direct" and "Motor net".

    This is for the segments that are left at the end, since "Gross" may just be "Direct" plus "Assumed".
    """
    books: dict[str, Candidate] = {}
    for each in kept:
        book, basis = named_basis(each.name)
        other = books.setdefault(book, each)
        if basis == "net" and (not book or names_the_whole(book)):  # the net of whatever stands beside it
            rest = [one for one in kept if one.triangle and one.money.side != "net" and one is not each]
            if other is each and each.triangle and rest and _size(each) <= sum(map(_size, rest)):
                other = rest[0]
        bases = {basis} if other is each else {basis, named_basis(other.name)[1]}
        if len(bases) > 1 and bases != {"direct", ""}:  # those two may be ways of selling
            raise RlcvarError(
                f"{quoted(other.name)} and {quoted(each.name)} seem to be on different bases, such as gross "
                "and net, so adding them would count claims twice. Remove the segments of one basis, or "
                "choose with --segment. If they hold different claims, rename them."
            )


def _check_units(candidates: Sequence[Candidate]) -> list[str]:
    examples = {scale: each for each in candidates[::-1] if (scale := each.money.scale)}
    remedy = "State one unit for all, with the amounts in it, or choose with --segment or --sheet."
    if len(examples) > 1:
        which = listed(f"{quoted(each.name)} is in {UNIT_NAMES[scale]}" for scale, each in examples.items())
        raise RlcvarError(f"the segments are in different units, and cannot be added: {which}. {remedy}")
    silent = [each for each in candidates if not each.money.scale and each.triangle]
    if not silent or not examples or 1 in examples:
        return []
    # A title such as "in thousands" often stands over one table and is meant for all. The sizes tell.
    ((scale, example),) = examples.items()
    stated = [_size(each) for each in candidates if each.money.scale and each.triangle]
    biggest = max(silent, key=_size)
    if _size(biggest) > _ANOTHER_UNIT * (usual := max(stated, default=np.inf)) > 0:
        raise RlcvarError(
            f"{quoted(example.name)} is in {UNIT_NAMES[scale]}, and {quoted(biggest.name)} states no unit "
            f"but is {_size(biggest) / usual:,.0f} times larger, so their units seem to differ. {remedy}"
        )
    names = listed(quoted(each.name) for each in silent)
    return [f"No unit is stated for {names}, so {UNIT_NAMES[scale]} are assumed, as for the rest."]


def _size(candidate: Candidate) -> float:
    return largest(main_amounts(candidate.sound))
