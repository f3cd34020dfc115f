"""The books that the mix learns from: the CAS's, distorted to resemble other markets', and simulated ones."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from rlcvar.arrays import Floats
from rlcvar.studies.forecast.mix.patterns import TAIL_LAGS
from rlcvar.studies.forecast.mix.triangles import Triangles
from rlcvar.studies.forecast.model.books import LAGS, Books
from rlcvar.studies.forecast.training.simulation import simulate

DISTORTED_ORIGINS = (3, 4, 5, 5, 6, 6, 7, 7, 8, 8, 9, 9, 10, 10, 10)
SIMULATED_ORIGINS = (3, 4, 5, 5, 6, 6, 7, 7, 8, 8, 9, 10, 11, 13, 16)
"""The sizes of the triangles, each as often as it is listed."""
_WIDTH = LAGS + TAIL_LAGS
_MOST_INSURERS = 24
_SAME_LINE = 0.75
"""The chance that the insurers who are added up are all of one line."""
_CHANCES = {"added": 0.6, "faster": 0.25, "underwriting": 0.3, "inflation": 0.5, "booked": 0.2}
"""Of each distortion."""
_HIDDEN = {"premium": 0.45, "incurred": 0.35}
"""The chance that an example lacks it."""


@dataclass(frozen=True)
class Examples:
    known: Triangles
    payments: Floats
    """Books by origins by the lags of a smoothed pattern: what was paid, NaN where it is not known."""
    unpaid: Floats
    """Books by origins: all that was still to pay, NaN where it is not known."""


def examples(books: Books, count: int, simulated: float, random: Generator) -> Iterator[Examples]:
    """About `count` examples, of which the share `simulated` are simulated, in batches of one shape."""
    usable = books[((books.premium > 0) & (books.latest(books.paid) > 0)).sum(axis=1) >= LAGS - 1]
    if each := round(count * (1 - simulated) / len(DISTORTED_ORIGINS)):
        for origins in DISTORTED_ORIGINS:
            if len(seen_later := usable[usable.date >= origins]):
                yield _cut(*_distorted(seen_later, origins, each, random), random)
    if each := round(count * simulated / len(SIMULATED_ORIGINS)):
        for origins in SIMULATED_ORIGINS:
            yield _cut(*simulate(each, origins, origins + TAIL_LAGS, random), random)


def _cut(whole: Triangles, final: Floats, random: Generator) -> Examples:
    count, origins, _ = whole.paid.shape
    known = whole.first(origins)
    premium, incurred = random.random((2, count)) >= np.array(list(_HIDDEN.values()))[:, None]
    known = replace(
        known,
        premium=known.premium * premium[:, None],
        incurred=np.where(incurred[:, None, None], known.incurred, np.nan),
    )
    reached = np.concatenate([whole.paid[..., : origins + TAIL_LAGS], final[..., None]], axis=2)
    return Examples(known, np.diff(reached, prepend=0), final - known.latest(known.paid))


def _distorted(books: Books, origins: int, count: int, random: Generator) -> tuple[Triangles, Floats]:
    """Whole run-offs as far as they are known, and each origin's final cost.

    No distortion interpolates between lags, which would leak the next cell.
    """
    happens = {name: random.random(count) < chance for name, chance in _CHANCES.items()}
    # Books whose whole run-off is known teach the late lags, so they are drawn more often.
    weight = np.isfinite(books.paid).mean(axis=(1, 2)) ** 2
    first = random.choice(len(books), count, p=weight / weight.sum())
    paid, case, booked, premium = _added_up(books, first, happens["added"], random)
    with_ibnr = happens["booked"] | np.isnan(case).all(axis=(1, 2))
    with_ibnr &= np.isfinite(booked).any(axis=(1, 2))
    final = np.where(np.isnan(booked), case, booked)[..., LAGS - 1]
    amounts = np.stack([paid, np.where(with_ibnr[:, None, None], booked, case)])
    amounts = np.pad(amounts, ((0, 0), (0, 0), (0, 0), (0, TAIL_LAGS)), constant_values=np.nan)

    faster = happens["faster"] & np.isfinite(final).all(axis=1)
    amounts[:, faster] = _faster(amounts[:, faster], final[faster], random)
    # An underwriting year is part of its accident year, and part of the next one a lag later.
    moved = np.where(happens["underwriting"], random.uniform(0.3, 0.7, count), 0)[:, None]
    late = np.pad(amounts[..., :-1], ((0, 0), (0, 0), (0, 0), (1, 0)))
    amounts = _with_next_origin(amounts, late, moved[..., None], axis=2)
    final, premium = (_with_next_origin(each, each, moved, axis=1) for each in (final, premium))
    amounts, final, premium = _inflated(amounts, final, premium, happens["inflation"], random)

    room = np.minimum(books.date[first] - origins, LAGS - origins)
    rows = random.integers(0, room + 1)[:, None] + np.arange(origins)
    book = np.arange(count)[:, None]
    return Triangles.of(
        amounts[0, book, rows], amounts[1, book, rows], premium[book, rows], with_ibnr
    ), final[book, rows]


def _added_up(books: Books, first: np.ndarray, added: np.ndarray, random: Generator) -> list[Floats]:
    """Each first book, plus others of its years and mostly of its line, none far larger than the rest."""
    members = np.zeros((len(first), len(books)))
    size = books.premium.sum(axis=1)
    seen = np.isfinite(np.stack([books.paid, books.case, books.booked], axis=1)).reshape(len(books), -1)
    kind = np.unique(np.packbits(seen, axis=1), axis=0, return_inverse=True)[1].ravel()
    for row in np.flatnonzero(added):
        alike = (kind == kind[first[row]]) & (books.first_year == books.first_year[first[row]])
        if random.random() < _SAME_LINE:
            alike &= books.line == books.line[first[row]]
        others = random.choice(np.flatnonzero(alike), int(_MOST_INSURERS ** random.random()))
        members[row, others] = np.sqrt(size[first[row]] / size[others])
    members[np.arange(len(first)), first] = 1
    return [
        np.tensordot(members, np.nan_to_num(each), 1) + 0 * each[first]  # unknown where the first book is
        for each in (books.paid, books.case, books.booked, books.premium)
    ]


def _faster(amounts: Floats, final: Floats, random: Generator) -> Floats:
    """Keep every second or third lag. What is still reserved at lag 10 is settled over the next few."""
    count = len(final)
    step = random.choice([2, 2, 3], count)[:, None]
    lags = random.integers(0, step) + step * np.arange(_WIDTH)
    kept = np.take_along_axis(amounts, np.minimum(lags, LAGS - 1)[None, :, None], axis=3)
    still_open = random.uniform(0.6, 0.9, final.shape)[..., None] ** np.maximum(lags - LAGS + 1, 0)[:, None]
    return final[..., None] + (kept - final[..., None]) * still_open


def _with_next_origin(amounts: Floats, later: Floats, share: Floats, axis: int) -> Floats:
    """The newest origin has no next one, so it stands in itself."""
    following = np.take(later, np.minimum(np.arange(LAGS) + 1, LAGS - 1), axis=axis)
    return np.where(share > 0, (1 - share) * amounts + share * following, amounts)


def _inflated(
    amounts: Floats, final: Floats, premium: Floats, inflated: np.ndarray, random: Generator
) -> tuple[Floats, Floats, Floats]:
    """Calendar inflation that wanders, and growth by origin."""
    count = len(final)
    rates = random.normal(0, 0.02, (count, 1)) + random.normal(0, 0.012, (count, LAGS + _WIDTH)).cumsum(
        axis=1
    )
    index = np.exp(rates.cumsum(axis=1) * inflated[:, None])
    growth = random.normal(0, 0.05, (count, 1)) + random.normal(0, 0.08, (count, LAGS))
    size = np.exp(growth.cumsum(axis=1) * inflated[:, None])
    price = size[..., None] * index[:, np.add.outer(np.arange(LAGS), np.arange(_WIDTH))]
    paid = (np.diff(amounts[0], prepend=0) * price).cumsum(axis=2)
    incurred = paid + (amounts[1] - amounts[0]) * price
    last = np.maximum(np.isfinite(paid).sum(axis=2, keepdims=True) - 1, 0)
    reached, before, then = (np.take_along_axis(each, last, 2)[..., 0] for each in (paid, amounts[0], price))
    return np.stack([paid, incurred]), reached + (final - before) * then, premium * price[..., 0]
