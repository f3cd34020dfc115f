"""What the policies need of a user's triangle: paid, incurred and premium, by year."""

from rlcvar.arrays import Floats
from rlcvar.data.triangle import Triangle
from rlcvar.errors import RlcvarError


def yearly_history(triangle: Triangle, place: str) -> tuple[Floats, Floats, Floats]:
    missing = [name for name in ("paid", "incurred") if name not in triangle.amounts]
    if missing or triangle.premium is None:
        missing += ["premium"] * (triangle.premium is None)
        raise RlcvarError(
            f"{place} needs paid, incurred and premium, and has no {' or '.join(missing)}. "
            "If it is there under another heading, name it with --column."
        )
    if not triangle.yearly:
        raise RlcvarError(
            f"{place} must have yearly origins and yearly ages, since policies decide once a year"
        )
    return triangle.amounts["paid"], triangle.amounts["incurred"], triangle.premium
