"""Rates as people write them: 0.7, "0.7" or "70%"."""

from decimal import Decimal
from numbers import Real

from rlcvar.errors import RlcvarError


def read_rate(value: object, name: str, low: float, high: float, example: float) -> float:
    """`value` as a fraction from `low` to `high`. `name` is the flag or key to blame."""
    rate = float("nan")
    if isinstance(value, str):
        text = value.strip()
        try:  # in decimal, so that 70% is the very same number as 0.7
            rate = float(Decimal(text.removesuffix("%")).scaleb(-2 if text.endswith("%") else 0))
        except ArithmeticError:
            rate = float("nan")
    elif isinstance(value, Real) and not isinstance(value, bool):
        rate = float(value)
    if not low <= rate <= high:
        raise RlcvarError(
            f"{name} is a fraction from {low:g} to {high:g}, such as {example:g} or {100 * example:g}%, "
            f"not {value!r}"
        )
    return rate
