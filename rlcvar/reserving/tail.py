"""Development after the last age: fitted curves, their uncertainty, and when the tail is paid."""

from collections.abc import Callable

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.reserving.mack import estimation_shares, mack_sigma
from rlcvar.reserving.projection import Projection

CURVES: dict[str, Callable[[Floats], Floats]] = {"loglinear": np.asarray, "inverse-power": np.log}
"""For each curve, the function of the step's number in which ln(link ratio − 1) is straight."""
STEPS = 100
"""How far a curve is carried. The inverse power's tail depends heavily on it."""
_FLAT = 1e-5


def _line(places: Floats, values: Floats) -> tuple[float, float] | None:
    """The intercept and slope of ln(value), over the positive values. None if there are not two."""
    usable = values > 0
    if usable.sum() < 2:
        return None
    x, y = places[usable], np.log(values[usable])
    slope = float((x - x.mean()) @ y / ((x - x.mean()) ** 2).sum())
    return float(y.mean() - slope * x.mean()), slope


def _decay(ratios: Floats, curve: str) -> tuple[float, float] | None:
    line = _line(CURVES[curve](np.arange(1.0, len(ratios) + 1)), np.where(ratios > 1 + _FLAT, ratios - 1, 0))
    return line if line and line[1] < -1e-9 else None


def curve_ratios(ratios: Floats, curve: str) -> Floats | None:
    """The next `STEPS` link ratios, whose product is the tail. None unless those above 1 fall with age."""
    if not (line := _decay(ratios, curve)):
        return None
    return 1 + np.exp(line[0] + line[1] * CURVES[curve](len(ratios) + np.arange(1.0, STEPS + 1)))


def tail_uncertainty(projection: Projection, tail: float) -> tuple[float, float] | None:
    """A tail's standard error and sigma, after Mack (1999). None where they cannot be extrapolated.

    Each is read off its own log-linear line, at the step where the link ratios' line equals the tail.
    """
    sigma = mack_sigma(projection).sigma
    steps = np.arange(1.0, len(sigma) + 1)
    decay = _decay(projection.ratios, "loglinear")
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
    paid = np.diff(np.cumprod(later), prepend=1)
    return paid / paid.sum()
