"""The whole forecast: a mix of the book's own estimates, drawn toward the critic for a small US-like book.

It runs on NumPy alone.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from rlcvar.arrays import Bools, Floats
from rlcvar.reserving.ranges import INTERVAL
from rlcvar.studies.forecast.mix.estimates import ESTIMATES
from rlcvar.studies.forecast.mix.features import describe
from rlcvar.studies.forecast.mix.network import MixNetwork
from rlcvar.studies.forecast.mix.patterns import developed, link_ratios, smooth
from rlcvar.studies.forecast.mix.payments import Payments
from rlcvar.studies.forecast.mix.triangles import Triangles, join_triangles
from rlcvar.studies.forecast.model.books import INPUTS, LAGS, Books, Inputs
from rlcvar.studies.forecast.model.critic import Critic
from rlcvar.studies.forecast.model.patterns import ratio
from rlcvar.studies.forecast.model.profile import yearly_premium
from rlcvar.studies.forecast.model.totals import MEAN_WEIGHTS, MEDIAN, at_levels

_MOST_CELLS = 40_000
"""In one pass through the networks. More is no faster, and takes more memory."""
_SPEED_TOLERANCE = 0.5
"""The critic's weight is a bell curve of this width in `_slower_than_line`."""
_GAP_TOLERANCE = 2.5
"""And one of this width in the gap between its total and the mix's, in the mix's spreads."""
_HALF_WEIGHT_PREMIUM = 100_000.0
"""In thousands of US dollars a year. A book this large is left half to its own history."""
_FIRST_YEAR_WIDENING = 0.25
"""The share of the widening that the first year gets. With none, its range was too narrow at 1997."""
_STRETCH_RANGE = (0.25, 4.0)
"""Of the later errors, on the way to the critic's range."""
_LEAST_INCURRED, _MOST_INCURRED = 0.2, 100
"""Over paid, in the older half of a book's origins."""
_CLOSED_FROM = {"paid": 6, "case": 4, "booked": 2}
"""By the inputs: the lag, counted from 0, from which an origin that has gone quiet holds nothing."""
_QUIET_YEARS = 3
"""With paid alone. With incurred, one year without a payment and no reserve are enough."""


@dataclass(frozen=True)
class Forecaster:
    networks: tuple[MixNetwork, ...]
    """One for each seed. Their mixes are averaged."""
    critic: Critic
    critic_weight: float
    """The most that the critic can get."""
    chain_ladder_weight: float
    """Set aside for the paid chain ladder, whatever the networks say."""
    uplift: float
    widening: float
    """These multiply the payments after the first year, and their errors."""
    about: dict[str, Any] = field(default_factory=dict)
    """Its track records, once it has been scored."""

    def payments(self, books: Triangles) -> Payments:
        unusable = in_another_unit(books.latest(books.paid), books.latest(books.incurred))
        books = replace(books, incurred=np.where(unusable[:, None, None], np.nan, books.incurred))
        mixed = self._mixed(books).times(1.0 * ~closed(books)[..., None])
        return self._with_critic(books, mixed)

    def each(self, books: Sequence[Triangles]) -> list[Payments]:
        """For batches of one, in any shapes. Those of one shape are forecast together, for speed."""
        places: dict[tuple[int, ...], list[int]] = defaultdict(list)
        for place, book in enumerate(books):
            places[book.paid.shape].append(place)
        found: dict[int, Payments] = {}
        for (_, origins, lags), alike in places.items():
            size = max(_MOST_CELLS // (origins * lags), 1)
            for start in range(0, len(alike), size):
                batch = alike[start : start + size]
                payments = self.payments(join_triangles([books[place] for place in batch]))
                found |= {place: payments[row : row + 1] for row, place in enumerate(batch)}
        return [found[place] for place in range(len(books))]

    def _mixed(self, books: Triangles) -> Payments:
        cells = describe(books)
        mixes = [network.mix(cells) for network in self.networks]
        weights, shift, errors = (
            np.mean([getattr(each, name) for each in mixes], axis=0)
            for name in ("weights", "shift", "errors")
        )
        weights *= 1 - self.chain_ladder_weight
        weights[:, list(ESTIMATES).index("chain_ladder")] += self.chain_ladder_weight
        mean = (weights * cells.estimates).sum(axis=1) + (1 - self.chain_ladder_weight) * shift

        def laid_out(rows: Floats) -> Floats:
            grid = np.zeros(cells.future.shape + rows.shape[1:])
            grid[cells.future] = rows
            return grid

        lags = np.arange(cells.future.shape[2], dtype=float)
        later = lags > books.age[..., None] + 1
        uplift = np.where(later, self.uplift, 1)
        widening = 1 + (self.widening - 1) * np.where(later, 1, _FIRST_YEAR_WIDENING)
        return Payments(
            mean=laid_out(mean * cells.scale) * uplift,
            errors=laid_out(errors * cells.scale[:, None]) * widening[..., None],
            scale=laid_out(cells.scale),
            starts=np.broadcast_to(lags, cells.future.shape),
            weights=laid_out(weights),
            estimates=laid_out(cells.estimates * cells.scale[:, None]),
            from_critic=np.zeros(cells.future.shape),
            critic_weight=np.zeros(len(books)),
            decay=cells.decay,
            shape=np.tile(
                np.mean([each.shape for each in self.networks], axis=0, dtype=float), (len(books), 1)
            ),
        )

    def _with_critic(self, books: Triangles, mixed: Payments) -> Payments:
        moved, weight, errors = np.zeros(mixed.mean.shape), np.zeros(len(books)), mixed.errors.copy()
        for inputs in INPUTS:
            if self.critic_weight and (chosen := critic_serves(books) & (inputs_of(books) == inputs)).any():
                moved[chosen], errors[chosen], weight[chosen] = self._toward_critic(
                    books[chosen], mixed[chosen], inputs
                )
        return replace(mixed, mean=mixed.mean + moved, errors=errors, from_critic=moved, critic_weight=weight)

    def _toward_critic(
        self, books: Triangles, mixed: Payments, inputs: Inputs
    ) -> tuple[Floats, Floats, Floats]:
        """Each cell's move and its new errors, and each book's weight for the critic."""
        theirs = critic_books(books)
        found = self.critic.by_horizon(theirs, inputs)
        found *= 1000 / books.usd_per_unit[:, None, None]
        # The critic's mean leans on its far quantiles, and did worse at 1997 than one nearer its median.
        by_lag_10, in_all = (found @ MEAN_WEIGHTS + found[..., MEDIAN]) / 2
        early = mixed.share_by(LAGS)
        late = (1 - early) * (books.age < LAGS)[..., None]  # the critic has seen no older origin
        move = np.zeros(mixed.mean.shape)
        for target, part in (by_lag_10, early), (in_all - by_lag_10, late):
            size = (
                mixed.errors.sum(axis=3) * part
            )  # the critic gives no timing, so the least sure cells move most
            move += (target - mixed.expected(part))[..., None] * ratio(size, size.sum(axis=2, keepdims=True))
        gap = ratio(move.sum(axis=(1, 2)), mixed.spreads(early + late)[1])
        unlike = (gap / _GAP_TOLERANCE) ** 2 + (self._slower_than_line(books) / _SPEED_TOLERANCE) ** 2
        likeness = np.exp(-unlike / 2) / (1 + yearly_premium(theirs) / _HALF_WEIGHT_PREMIUM)
        weight = self.critic_weight * likeness
        move *= weight[:, None, None]
        later = np.arange(early.shape[2]) > books.age[..., None] + 1
        # The critic says nothing of the first year itself, so the move there is as uncertain as it is large.
        errors = mixed.errors.copy()
        errors[..., -1] = np.hypot(errors[..., -1], move * ~later)

        def stretched(by: Floats | float) -> Floats:
            return errors * np.where(later, np.reshape(by, (-1, 1, 1)), 1)[..., None]

        # The widening is for other markets. The more like its line a book is, the nearer the critic's range.
        wanted = likeness * self._critics_range(found[0]) + (1 - likeness) * _range(mixed.total(early))
        least, now = (_range(replace(mixed, errors=stretched(by)).total(early)) for by in (0.0, 1.0))
        return move, stretched(np.clip(ratio(wanted - least, now - least, 1.0), *_STRETCH_RANGE)), weight

    def _critics_range(self, by_origin: Floats) -> Floats:
        """For each book's total, near enough, without drawing."""
        ranges, shared = _range(by_origin), self.critic.origin_correlation
        return np.sqrt(shared * ranges.sum(axis=1) ** 2 + (1 - shared) * (ranges**2).sum(axis=1))

    def _slower_than_line(self, books: Triangles) -> Floats:
        """The logarithm of the book's mean time to pay over its line's, within the lags that both have."""
        lags = min(books.paid.shape[2], LAGS)
        own = smooth(books.paid, link_ratios(books.paid)).shares.cumsum(axis=1)[:, :lags]
        line = developed(self.critic.patterns.ratios["paid"][books.line])[:, :lags]
        own_years, line_years = (0.5 + (1 - each / each[:, -1:]).sum(axis=1) for each in (own, line))
        return np.log(own_years / np.maximum(line_years, 0.5))


def _range(quantiles: Floats) -> Floats:
    """The width of the 90% range."""
    return np.diff(at_levels(quantiles, INTERVAL))[..., 0]


def in_another_unit(paid: Floats, incurred: Floats) -> Bools:
    """For each book, from its origins' latest amounts: whether its incurred cannot belong with its paid."""
    older = (paid.shape[1] + 1) // 2
    settled, reported = (np.nansum(each[:, :older], axis=1) for each in (paid, incurred))
    apart = (reported > _MOST_INCURRED * settled) | (reported < _LEAST_INCURRED * settled)
    return apart & (settled > 0) & np.isfinite(incurred[:, :older]).all(axis=1)


def inputs_of(books: Triangles) -> np.ndarray:
    return np.where(books.has_incurred, np.where(books.with_ibnr, "booked", "case"), "paid")


def critic_serves(books: Triangles) -> Bools:
    """It needs premium, the book's size, and each origin's last three year-ends."""
    recent = [books.latest(books.paid, years) for years in range(3)]
    recent += [
        np.where(books.has_incurred[:, None], books.latest(books.incurred, years), 0) for years in range(3)
    ]
    return books.has_premium & np.isfinite(books.usd_per_unit) & np.isfinite(recent).all(axis=(0, 2))


def critic_books(books: Triangles) -> Books:
    """As the critic takes them: in thousands of US dollars, and with at least ten lags."""
    thousands = books.usd_per_unit[:, None, None] / 1000
    more = ((0, 0), (0, 0), (0, max(LAGS - books.paid.shape[2], 0)))
    paid, incurred = (
        np.pad(each * thousands, more, constant_values=np.nan) for each in (books.paid, books.incurred)
    )
    booked = books.with_ibnr[:, None, None]
    return Books(
        paid,
        np.where(booked, np.nan, incurred),
        np.where(booked, incurred, np.nan),
        books.premium * thousands[..., 0],
        books.line,
        np.full(len(books), ""),
        np.zeros(len(books), dtype=int),
    )


def triangles_of(books: Books, inputs: Inputs) -> Triangles:
    """The workflow's books, as a user would give them with their line and unit."""
    incurred = None if inputs == "paid" else getattr(books, inputs)
    return Triangles.of(books.paid, incurred, books.premium, inputs == "booked", books.line, 1000.0)


def closed(books: Triangles) -> Bools:
    """The origins that hold nothing: no reserve stands, and payments have stopped or nothing was written."""
    paid, has_incurred = books.latest(books.paid), books.has_incurred[:, None]
    reserved = has_incurred & ~np.isclose(books.latest(books.incurred), paid, rtol=1e-9, atol=0)
    quiet = [paid == books.latest(books.paid, years + 1) for years in range(_QUIET_YEARS)]
    old = books.age >= np.array([_CLOSED_FROM[inputs] for inputs in inputs_of(books)])[:, None]
    stopped = old & np.where(has_incurred, quiet[0], np.all(quiet, axis=0))
    return ~reserved & (stopped | (books.has_premium[:, None] & (books.premium == 0) & (paid == 0)))
