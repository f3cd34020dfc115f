"""What the policies need of a user's triangle: paid, incurred and premium, by year."""

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.errors import RlcvarError
from rlcvar.reader.sheet import listed
from rlcvar.triangle import Triangle

_FIRST_YEAR_END = ("0", "1", "12")  # counted from 0, from 1, or in months


def yearly_history(triangle: Triangle, place: str) -> tuple[Floats, Floats, Floats]:
    """Paid, incurred and premium. The incurred has its IBNR added, where the file gives that apart."""
    missing = [name for name in ("paid", "incurred") if name not in triangle.amounts]
    if triangle.without_premium and not missing:
        raise RlcvarError(
            f"{place} needs premium, and there is none for {listed(triangle.without_premium)}. "
            "Fill it in, with 0 only if nothing was earned."
        )
    if missing or triangle.premium is None:
        known = f" by that name, but has {listed(triangle.unrecognised)}" if triangle.unrecognised else ""
        if triangle.premium is None:
            missing.append("premium")
        raise RlcvarError(
            f"{place} needs paid, incurred and premium, and has no {' or '.join(missing)}{known}. "
            "If it is there under another heading, name it with --column."
        )
    if not triangle.yearly:
        raise RlcvarError(
            f"{place} must have yearly origins and yearly ages, since policies decide once a year"
        )
    if triangle.ages[0] not in _FIRST_YEAR_END:
        raise RlcvarError(f"{place} must start at the end of each origin year, not at age {triangle.ages[0]}")
    if triangle.part_year:
        raise RlcvarError(f"{place} must end at a year end. Give --as-of in place of --part-year.")
    paid, incurred = triangle.amounts["paid"], triangle.amounts["incurred"]
    if (with_ibnr := triangle.booked_incurred) is not None:
        incurred = with_ibnr
    if np.isnan(paid[:, 0] + incurred[:, 0]).any():
        late = listed(
            o for o, first in zip(triangle.origins, paid + incurred, strict=True) if np.isnan(first[0])
        )
        raise RlcvarError(f"{place} needs each origin from its first age, which {late} lack. Remove them.")
    for origin, uneven in zip(triangle.origins, np.isnan(paid) != np.isnan(incurred), strict=True):
        if uneven.any():
            raise RlcvarError(
                f"{place} needs paid and incurred up to the same age, and {origin} has one longer"
            )
    return paid, incurred, triangle.premium
