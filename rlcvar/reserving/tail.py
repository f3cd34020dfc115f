"""Development after the last age: fitted curves, their uncertainty, and when the tail is paid."""

from collections.abc import Callable

import numpy as np

from rlcvar.arrays import Bools, Floats
from rlcvar.reserving.mack import estimation_shares, mack_sigma
from rlcvar.reserving.projection import Projection

CURVES: dict[str, Callable[[Floats], Floats]] = {"loglinear": np.asarray, "inverse-power": np.log}
"""For each curve, the function of the step's number in which ln(link ratio − 1) is straight."""
STEPS = 100
"""How far a curve is carried. The inverse power's tail depends heavily on it."""
FLAT = 1e-5
SETTLED = 0.015
"""Link ratios that are all this near to 1, on both sides of it, are noise."""
OFTEN_FALLING = 0.2
MOST_OF_RISE = 0.5
SMALL_TAIL = 0.001
"""The three limits of `outruns_the_data`."""
LONGEST_FIT = 100
"""A curve with a larger tail does not fit."""
LONGEST_MATCH = 5.0
NEXT_ORIGINS = 3
TIMES_THE_USUAL = 3
LARGE_OPEN_SHARE = 0.25
"""Of what the oldest origin has paid."""


def _line(places: Floats, values: Floats) -> tuple[float, float] | None:
    """The intercept and slope of ln(value), over the positive values. None if there are not two."""
    usable = values > 0
    if usable.sum() < 2:
        return None
    x, y = places[usable], np.log(values[usable])
    middle = x.sum() / len(x)
    slope = float((x - middle) @ y / ((x - middle) ** 2).sum())
    return float(y.sum() / len(y) - slope * middle), slope


def fitted_line(ratios: Floats, curve: str) -> tuple[float, float] | None:
    line = _line(CURVES[curve](np.arange(1.0, len(ratios) + 1)), np.where(ratios > 1 + FLAT, ratios - 1, 0))
    return line if line and line[1] < -1e-9 else None


def curve_ratios(ratios: Floats, curve: str) -> Floats | None:
    """The next `STEPS` link ratios, whose product is the tail.

    None unless those above 1 fall with age, and None where the curve would make a tail out of noise.
    """
    if not (line := fitted_line(ratios, curve)):
        return None
    later = 1 + np.exp(line[0] + line[1] * CURVES[curve](len(ratios) + np.arange(1.0, STEPS + 1)))
    settled = np.abs(ratios - 1).max() < SETTLED
    return None if settled and outruns_the_data(ratios, float(later.prod())) else later


def outruns_the_data(ratios: Floats, tail: float) -> bool:
    """Whether a fitted tail adds more than half of all development so far, though link ratios often fall.

    A curve sees only the link ratios above 1, so it finds a rise even where the falls cancel it.
    """
    return bool(
        ratios.size
        and np.count_nonzero(ratios < 1) / ratios.size >= OFTEN_FALLING
        and tail - 1 > max(MOST_OF_RISE * (ratios.prod() - 1), SMALL_TAIL)
    )


def with_old_open_claims(paid: Projection, incurred: Projection) -> Bools:
    """The oldest origins, if they have far more left open than the next ones will have at that age.

    That is a claim or two of their own, and no guide to the other origins' tail.
    """
    oldest = paid.age == paid.age.max()
    own = _unpaid_share(paid, incurred, oldest)
    if not (own > LARGE_OPEN_SHARE and is_steady(paid)):
        return np.zeros(len(oldest), dtype=bool)
    return oldest & bool(own > TIMES_THE_USUAL * _unpaid_share(paid, incurred, following(paid)))


def is_steady(paid: Projection) -> bool:
    """Not a book of a few claims, where the next origins are no better a guide than the oldest."""
    oldest, younger = paid.age == paid.age.max(), following(paid)
    sparse = (paid.cumulative[younger] <= 0).any() or (paid.cumulative[oldest, -3:] <= 0).any()
    return bool(younger.sum() == NEXT_ORIGINS and not sparse)


def matching_tail(paid: Projection, incurred: Projection) -> float | None:
    """The paid tail that brings the oldest origins to their incurred ultimate; None if little is paid.

    The next origins take their place if they are `with_old_open_claims`.
    """
    rows = following(paid) if with_old_open_claims(paid, incurred).any() else paid.age == paid.age.max()
    tail = 1 + _unpaid_share(paid, incurred, rows)
    return max(1.0, tail) if tail < LONGEST_MATCH else None


def next_origins_tail(paid: Projection, incurred: Projection) -> float:
    """What `matching_tail` would be on the next origins. Infinite if they have paid nothing."""
    return max(1.0, 1 + _unpaid_share(paid, incurred, following(paid)))


def following(paid: Projection) -> Bools:
    """The `NEXT_ORIGINS` after the oldest."""
    younger = paid.age < paid.age.max()
    return younger & (younger.cumsum() <= NEXT_ORIGINS)


def _unpaid_share(paid: Projection, incurred: Projection, rows: Bools) -> float:
    """What these origins will have left to pay at the last age, over what they will have paid by then."""
    reached = paid.completed[rows, -1].sum()
    return float(incurred.ultimate[rows].sum() / reached - 1) if reached > 0 else np.inf


def tail_uncertainty(projection: Projection, tail: float) -> tuple[float, float] | None:
    """A tail's standard error and sigma, after Mack (1999). None where they cannot be extrapolated.

    Each is read off its own log-linear line, at the step where the link ratios' line equals the tail.
    """
    sigma = mack_sigma(projection).sigma
    steps = np.arange(1.0, len(sigma) + 1)
    decay = fitted_line(projection.ratios, "loglinear")
    errors, sigmas = _line(steps, sigma * np.sqrt(estimation_shares(projection))), _line(steps, sigma)
    if not (decay and errors and sigmas and tail > 1):
        return None
    # A nearly flat line reaches the tail absurdly far from the data.
    place = np.clip((np.log(tail - 1) - decay[0]) / decay[1], 1, 2 * len(steps))
    return float(np.exp(errors[0] + errors[1] * place)), float(np.exp(sigmas[0] + sigmas[1] * place))


def tail_pattern(ratios: Floats, curve: str = "loglinear") -> Floats:
    """The share of the tail paid in each period after the last age: by the curve, else all in the first."""
    later = curve_ratios(ratios, curve)
    if later is None or not 1 + 1e-12 < np.exp(min(np.log(later).sum(), 50)) < 1e6:
        return np.ones(1)
    reached = np.concatenate([[1], later]).cumprod()
    paid = reached[1:] - reached[:-1]
    return paid / paid.sum()
