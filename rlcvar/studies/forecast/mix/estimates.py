"""Textbook estimates of each future payment, all from the book's own triangles.

Each is a level for the origin times a share for the lag. A stored model depends on every line of this file.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from rlcvar.arrays import Bools, Floats
from rlcvar.studies.forecast.mix.patterns import (
    TAIL_LAGS,
    Smoothed,
    at_age,
    developed,
    link_ratios,
    smooth,
    step_average,
)
from rlcvar.studies.forecast.mix.triangles import Triangles
from rlcvar.studies.forecast.model.patterns import ratio


class Named(NamedTuple):
    title: str
    rests_on: Literal["development", "exposure", "incurred"]


ESTIMATES = {
    "chain_ladder": Named("Paid chain ladder", "development"),
    "recent_chain_ladder": Named("Paid chain ladder, weighted to recent diagonals", "development"),
    "smoothed_chain_ladder": Named("Paid chain ladder on a smoothed pattern", "development"),
    "last_payment": Named("Last year's payment, carried on by the pattern", "development"),
    "cape_cod": Named("Cape Cod on premium", "exposure"),
    "level_cape_cod": Named("Cape Cod on a level exposure", "exposure"),
    "trended_cape_cod": Named("Cape Cod on the book's trend", "exposure"),
    "benktander": Named("Benktander on a smoothed pattern", "exposure"),
    "additive": Named("Recent payments at each lag, per unit of exposure", "exposure"),
    "incurred_ultimate": Named("The incurred ultimate, paid by the paid pattern", "incurred"),
    "incurred_chain_ladder": Named("What the incurred chain ladder leaves unpaid", "incurred"),
    "incurred_bf": Named("What incurred Bornhuetter-Ferguson leaves unpaid", "incurred"),
    "reserve_run_off": Named("Reserves, run off by their own ratios", "incurred"),
    "incurred_cape_cod": Named("Paid Cape Cod, with incurred as its exposure", "incurred"),
}
_RECENT_DIAGONAL_WEIGHT = 0.5
"""Each diagonal counts this much of the next."""
_NEIGHBOUR_WEIGHT = 0.7
"""In Cape Cod, an origin's weight falls by this for each year of distance (Gluck, 1997)."""
_TREND_RANGE = (-0.2, 0.25)
_TREND_DOUBT = 4.0
"""Draws the trend toward none, in the units of the origins' weighted squared distances."""
_RESERVE_PAID_RANGE = (0.0, 3.0)
_RESERVE_KEPT_RANGE = (0.05, 2.0)


@dataclass(frozen=True)
class Estimates:
    levels: Floats
    """Books by origins by `ESTIMATES`."""
    shares: Floats
    """Books by the lags of `pattern` by `ESTIMATES`."""
    available: Bools
    """Books by `ESTIMATES`."""
    pattern: Smoothed
    trend: Floats
    """For each book, the yearly growth of its origins' cost."""


def estimate(books: Triangles) -> Estimates:
    pattern = smooth(books.paid, link_ratios(books.paid))
    trend = _trend(books, pattern)
    found = dict(_from_paid(books, pattern, trend))
    found |= _from_incurred(books, pattern, _exposure(books, pattern, trend))
    levels, shares = (np.stack([found[name][part] for name in ESTIMATES], axis=2) for part in (0, 1))
    available = np.ones((len(books), len(ESTIMATES)), dtype=bool)
    available[:, list(ESTIMATES).index("cape_cod")] = books.has_premium
    available[:, [each.rests_on == "incurred" for each in ESTIMATES.values()]] = books.has_incurred[:, None]
    return Estimates(levels * (books.age >= 0)[..., None], shares, available, pattern, trend)


def _reached(books: Triangles, shares: Floats) -> Floats:
    return at_age(shares.cumsum(axis=1), books.age) * (books.age >= 0)


def _cape_cod(amounts: Floats, exposure: Floats, reached: Floats) -> Floats:
    """Each origin's expected ultimate, at the loss ratio of the origins around it."""
    origins = np.arange(amounts.shape[1])
    near = _NEIGHBOUR_WEIGHT ** np.abs(origins - origins[:, None])
    return exposure * np.maximum(ratio((amounts * (exposure > 0)) @ near, (exposure * reached) @ near), 0)


def _trend(books: Triangles, pattern: Smoothed) -> Floats:
    reached, paid = _reached(books, pattern.shares), books.latest(books.paid)
    origins = np.arange(paid.shape[1])
    weight = reached * (paid > 0) * 0.85 ** np.maximum(books.date[:, None] - origins, 0)
    apart = origins - ratio(weight @ origins, weight.sum(axis=1))[:, None]
    cost = np.log(np.where(weight > 0, ratio(paid, reached), 1))
    slope = (weight * apart * cost).sum(axis=1) / ((weight * apart**2).sum(axis=1) + _TREND_DOUBT)
    return np.clip(slope, *_TREND_RANGE)


def _trended(books: Triangles, trend: Floats) -> Floats:
    return np.exp(trend[:, None] * np.arange(books.age.shape[1])) * (books.age >= 0)


def _premium(books: Triangles, pattern: Smoothed) -> Floats:
    """An origin with claims but no premium gets the premium that its claims suggest."""
    paid, reached = np.maximum(books.latest(books.paid), 0), _reached(books, pattern.shares)
    per_claim = ratio((books.premium * reached).sum(axis=1), (paid * (books.premium > 0)).sum(axis=1))
    return np.where(books.premium > 0, books.premium, ratio(paid, reached) * per_claim[:, None])


def _exposure(books: Triangles, pattern: Smoothed, trend: Floats) -> Floats:
    return np.where(books.has_premium[:, None], _premium(books, pattern), _trended(books, trend))


def _recent(books: Triangles) -> Floats:
    return _RECENT_DIAGONAL_WEIGHT ** np.maximum(books.years_ago, 0)


def _from_paid(
    books: Triangles, pattern: Smoothed, trend: Floats
) -> Iterator[tuple[str, tuple[Floats, Floats]]]:
    paid, smoothed = books.latest(books.paid), pattern.shares
    own, recent = (
        pattern.extend(np.diff(developed(link_ratios(books.paid, weight)), prepend=0))
        for weight in (1.0, _recent(books)[..., 1:])
    )
    for name, shares in (
        ("chain_ladder", own),
        ("recent_chain_ladder", recent),
        ("smoothed_chain_ladder", smoothed),
    ):
        yield name, (ratio(paid, _reached(books, shares)), shares)
    reached = _reached(books, smoothed)
    last = (paid - books.latest(books.paid, 1)) / at_age(smoothed, books.age)
    yield "last_payment", (np.where(np.isnan(last), ratio(paid, reached), np.maximum(last, 0)), smoothed)

    yield "cape_cod", (_cape_cod(paid, _premium(books, pattern), _reached(books, own)), own)
    yield "level_cape_cod", (_cape_cod(paid, (books.age >= 0) * 1.0, reached), smoothed)
    yield "trended_cape_cod", (_cape_cod(paid, _trended(books, trend), _reached(books, own)), own)
    exposure = _exposure(books, pattern, trend)
    yield "benktander", (paid + (1 - reached) * _cape_cod(paid, exposure, reached), smoothed)
    per_unit = step_average(exposure[..., None], np.diff(books.paid, prepend=0), np.sqrt(_recent(books)), 0.0)
    yield "additive", (exposure, pattern.extend(per_unit))


def _from_incurred(books: Triangles, pattern: Smoothed, exposure: Floats) -> dict[str, tuple[Floats, Floats]]:
    paid, smoothed = books.latest(books.paid), pattern.shares
    incurred = books.latest(books.incurred)
    incurred = np.where(np.isnan(incurred), paid, incurred)
    reported = at_age(developed(link_ratios(books.incurred, np.sqrt(_recent(books)[..., 1:]))), books.age)
    reported *= books.age >= 0
    ultimate = ratio(incurred, reported)
    by_bf = incurred + (1 - reported) * _cape_cod(incurred, exposure, reported)
    unpaid_share = at_age(smoothed[:, ::-1].cumsum(axis=1)[:, ::-1], books.age + 1)
    first = np.maximum(books.incurred[..., 0], 0)
    first = np.where(np.isfinite(first).all(axis=1, keepdims=True, where=books.age >= 0), first, ultimate)
    return {
        "incurred_ultimate": (ultimate, smoothed),
        "incurred_chain_ladder": ((ultimate - paid) / unpaid_share, smoothed),
        "incurred_bf": ((by_bf - paid) / unpaid_share, smoothed),
        "reserve_run_off": _reserve_run_off(books, pattern, incurred - paid),
        "incurred_cape_cod": (_cape_cod(paid, np.nan_to_num(first), _reached(books, smoothed)), smoothed),
    }


def _reserve_run_off(books: Triangles, pattern: Smoothed, reserve: Floats) -> tuple[Floats, Floats]:
    """Each step pays and keeps its usual shares of the reserve. One never seen follows the decay."""
    reserves, weight = books.incurred - books.paid, np.sqrt(_recent(books)[..., 1:])
    more, decay = ((0, 0), (0, TAIL_LAGS + 1)), pattern.decay[:, None]
    pays, keeps = (
        np.pad(step_average(reserves[..., :-1], after, weight, np.nan), more, constant_values=np.nan)
        for after in (np.diff(books.paid), reserves[..., 1:])
    )
    pays = np.where(np.isnan(pays), 1 - decay, np.clip(pays, *_RESERVE_PAID_RANGE))
    keeps = np.where(np.isnan(keeps), decay, np.clip(keeps, *_RESERVE_KEPT_RANGE))
    pays[:, -1] = 1
    kept = np.hstack([np.ones(decay.shape), keeps]).cumprod(axis=1)
    return reserve / at_age(kept, books.age), np.pad(kept[:, :-1] * pays, ((0, 0), (1, 0)))
