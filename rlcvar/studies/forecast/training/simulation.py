"""Made-up books, for the tails and the upsets that the CAS's liability lines lack."""

import numpy as np
from numpy.random import Generator

from rlcvar.arrays import Floats
from rlcvar.studies.forecast.mix.triangles import Triangles

_LATER_LAGS = 12
"""Simulated past the lags that are asked for. The last of them pays all that is left."""


def simulate(count: int, origins: int, lags: int, random: Generator) -> tuple[Triangles, Floats]:
    """Whole run-offs, and each origin's final cost.

    The pattern is a fast and a slow Weibull curve. Exposure, loss ratio, speed, inflation and the adequacy of
    case reserves each wander. Payments have gamma noise, and some books have catastrophes or recoveries.
    """
    width = lags + _LATER_LAGS
    calendar = np.add.outer(np.arange(origins), np.arange(width))

    def between(low: float, high: float) -> Floats:
        """For each book, even in the logarithm."""
        return np.exp(random.uniform(np.log(low), np.log(high), (count, 1, 1)))

    def sometimes(chance: float) -> Floats:
        return (random.random((count, 1, 1)) < chance).astype(float)

    def by_origin() -> Floats:
        return random.standard_normal((count, origins, 1))

    def by_calendar_year(step: Floats, drift: Floats | float = 0.0, order: int = 1) -> Floats:
        path = step * random.standard_normal((count, 1, origins + width))
        for _ in range(order - 1):
            path = path.cumsum(axis=2)
        return (path + drift).cumsum(axis=2)[:, 0][:, calendar]

    exposure = np.exp(
        (between(0.02, 0.25) * by_origin() + random.normal(0.02, 0.06, (count, 1, 1))).cumsum(1)
    )
    cost = exposure * np.exp(
        (between(0.01, 0.15) * by_origin()).cumsum(axis=1) + between(0.02, 0.3) * by_origin()
    )
    cost *= 1 + sometimes(0.2) * (random.random(cost.shape) < 0.15) * random.exponential(1, cost.shape)

    speed = np.exp(
        (between(0.005, 0.06) * by_origin() + random.normal(0, 0.012, (count, 1, 1))).cumsum(axis=1)
    )
    age = (np.arange(1, width + 1) - random.uniform(0, 0.6, (count, 1, 1))) * speed
    age *= np.exp(between(0.01, 0.2) * by_origin())
    fast, slow = between(0.4, 3.5), between(2, 10)
    slow_share = random.beta(0.8, 1.0, (count, 1, 1))
    fast_shape, slow_shape = between(0.9, 2.5), between(0.8, 2.2)

    def reached(years: Floats) -> Floats:
        left = (1 - slow_share) * np.exp(-((years / fast) ** fast_shape))
        return 1 - left - slow_share * np.exp(-((years / slow) ** slow_shape))

    due = reached(age)
    due[..., -1] = 1
    shares = np.maximum(np.diff(due, prepend=0), 1e-9)
    prices = by_calendar_year(between(0.001, 0.015), random.normal(0.01, 0.02, (count, 1, 1)), order=2)
    prices = np.exp(np.clip(prices, -2, 2))
    yearly = np.exp(between(0.01, 0.15) * random.standard_normal((count, 1, origins + width)))[:, 0][
        :, calendar
    ]
    # An origin's later payments stray together, as its open claims turn out better or worse.
    astray = np.exp((between(0.02, 0.25) * random.standard_normal(shares.shape)).cumsum(axis=2).clip(-2, 2))
    expected = cost * shares * prices * yearly * astray
    lump = between(1e-4, 0.04) * cost.mean(axis=1, keepdims=True)
    payments = random.gamma(expected / lump, lump)
    recovered = sometimes(0.2) * between(0.005, 0.15) * cost * np.diff(reached(age / 2), prepend=0)
    payments -= recovered * random.exponential(1, shares.shape)

    paid = payments.cumsum(axis=2)
    # Case reserves see the payments to come more dimly the further off they are.
    foresight = random.uniform(0.4, 0.95, (count, 1, 1))
    foreseen, usual = np.zeros((2, *paid.shape))
    plain = cost * shares * prices
    for lag in reversed(range(width - 1)):
        seen = foresight[..., 0]
        usual[..., lag] = usual[..., lag + 1] + plain[..., lag + 1]
        foreseen[..., lag] = seen * (payments[..., lag + 1] - plain[..., lag + 1] + foreseen[..., lag + 1])
    reported = 1 - np.exp(-((age / between(0.3, 4)) ** between(0.8, 1.8)))
    adequacy = np.exp(by_calendar_year(between(0.01, 0.12)) + random.normal(0, 0.25, (count, 1, 1)))
    noise = between(0.03, 0.3) * (random.standard_normal(paid.shape) + by_origin())
    reserves = np.maximum(usual * astray + foreseen, 0) * reported * adequacy * np.exp(noise)
    # Some books set up large reserves that come to nothing, and keep them for a few years.
    alarms = sometimes(0.25) * (random.random(cost.shape) < 0.25) * random.exponential(0.6, cost.shape) * cost
    opened = random.integers(0, 3, cost.shape)
    reserves += (
        alarms
        * (np.arange(width) >= opened)
        * (np.arange(width) <= opened + random.geometric(0.35, cost.shape))
    )
    premium = (exposure * prices[..., :1])[..., 0]
    whole = Triangles.of(paid[..., :lags], (paid + reserves)[..., :lags], premium)
    return whole, paid[..., -1]
