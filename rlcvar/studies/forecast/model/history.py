"""A book's own history as it stood at a date, and the classical estimates that follow from it."""

from typing import Literal

import numpy as np

from rlcvar.arrays import Floats, Ints
from rlcvar.studies.forecast.model.books import INPUTS, LAGS, Books, Horizon
from rlcvar.studies.forecast.model.patterns import Patterns, ratio, steps

Average = Literal["line", "own", "blended", "recent"]
"""Whose development ratios: the line's; the book's; the book's, blended with the line's by n / (n + 1) for
n origins; or mainly the book's latest, blended with the line's by their volume."""

_RECENT_DECAY = 0.65
_HALF_CREDIBLE_VOLUME = 1500.0
_LINK_RATIO_RANGE = (0.2, 50.0)


class History:
    """Books at each of several dates. Results are books by dates by origins, and use nothing later.

    `dates` is books by dates, or one row for all, counted from each book's first year-end.
    """

    def __init__(self, books: Books, patterns: Patterns, dates: Ints, own: bool = True) -> None:
        """Without `own`, every average is the line's."""
        self.books, self.patterns, self.own = books, patterns, own
        self.origins = np.arange(books.paid.shape[1])
        self.dates = np.broadcast_to(dates, (len(books), dates.shape[1]))
        self.elapsed = self.dates[..., None] - self.origins
        reached = np.minimum(self.elapsed, books.age[:, None])
        self.exists = reached >= 0
        self.age = np.maximum(reached, 0)
        self.step = np.minimum(self.age, LAGS - 2)
        """The next step of development. An origin at or past lag 10 is treated as one at lag 9."""
        self.premium = np.where(self.exists, books.premium[:, None], 0)
        self.steps = steps(books)
        self._book = np.arange(len(books))[:, None, None]
        self._years_since = dates[..., None, None] - np.add.outer(self.origins, np.arange(1, LAGS))

    def amount(self, name: str, years_back: int = 0) -> Floats:
        """Paid, case or booked; 0 before the origin began, or where it is not known."""
        age = self.age - years_back
        found = getattr(self.books, name)[self._book, self.origins, np.maximum(age, 0)]
        return np.where(self.exists & (age >= 0) & ~np.isnan(found), found, 0)

    def summed(self, by_step: Floats, decay: float) -> Floats:
        """Add books by origins by steps over the last ten years: books by dates by steps."""
        since = self._years_since
        weight = np.where((since >= 0) & (since < LAGS) & self.own, decay ** np.maximum(since, 0), 0.0)
        return np.einsum("bos,bdos->bds", by_step, weight)

    def ratios(self, name: str, average: Average) -> Floats:
        """Books by dates by steps."""
        before, after = self.steps[name]
        line = self.patterns.ratios[name][self.books.line][:, None]
        if average == "line":
            return np.broadcast_to(line, (*self.dates.shape, LAGS - 1))
        decay = _RECENT_DECAY if average == "recent" else 1.0
        volume = self.summed(before, decay)
        own = ratio(self.summed(after, decay), volume, line)
        if average == "own":
            trust: Floats = np.ones(volume.shape)
        elif average == "recent":
            trust = ratio(volume, np.where(volume > 0, volume + _HALF_CREDIBLE_VOLUME, 0))
        else:
            count = self.summed((before > 0).astype(float), 1.0)
            trust = count / (count + 1)
        return line + trust * ((np.clip(own, *_LINK_RATIO_RANGE) if name in INPUTS else own) - line)

    def from_step(self, by_step: Floats) -> Floats:
        """Pick each origin's value out of books by dates by steps."""
        return np.take_along_axis(by_step, self.step, axis=2)

    def cdf(self, name: str, average: Average) -> Floats:
        """The factor that develops paid, case or booked to lag 10."""
        return self.from_step(np.cumprod(self.ratios(name, average)[..., ::-1], axis=2)[..., ::-1])

    def chain_ladder(self, name: str, average: Average) -> Floats:
        """That amount at lag 10, less paid so far."""
        return self.amount(name) * self.cdf(name, average) - self.amount("paid")

    def loss_ratio(self, name: str, average: Average, decay: float = 1.0) -> Floats:
        """Cape Cod's, over the last ten origins, each weighted by `decay` to the power of its age."""
        line = self.patterns.loss_ratio[self.books.line][:, None, None]
        newest = np.minimum(self.dates, self.origins[-1])[..., None]
        weight = (self.premium > 0) * (newest - self.origins < LAGS) * decay**self.age * self.own
        cdf = np.where(self.age < LAGS - 1, self.cdf(name, average), 1)
        used = (weight * self.premium / cdf).sum(axis=2, keepdims=True)
        return ratio((weight * self.amount(name)).sum(axis=2, keepdims=True), used, line)

    def cape_cod(self, name: str, average: Average, decay: float = 1.0) -> Floats:
        to_come = self.loss_ratio(name, average, decay) * self.premium * (1 - 1 / self.cdf(name, average))
        return self.amount(name) - self.amount("paid") + to_come

    def additive(self, name: str, average: Average) -> Floats:
        """Each step adds its usual share of premium."""
        shares = np.cumsum(self.ratios(f"{name}_of_premium", average)[..., ::-1], axis=2)[..., ::-1]
        return self.amount(name) - self.amount("paid") + self.premium * self.from_step(shares)

    def reserve_run_off(self, name: str, average: Average) -> Floats:
        """Payments to lag 10, if each step pays and keeps its usual shares of the case or booked reserve."""
        paid = np.clip(self.ratios(f"{name}_reserve_paid", average), 0, 3)
        kept = np.clip(self.ratios(f"{name}_reserve_kept", average), 0, 2)
        for step in reversed(range(LAGS - 2)):
            paid[..., step] += kept[..., step] * paid[..., step + 1]
        return (self.amount(name) - self.amount("paid")) * self.from_step(paid)


def latest_history(books: Books, patterns: Patterns, own: bool = True) -> History:
    return History(books, patterns, books.date[:, None], own)


def classical_estimates(
    books: Books, patterns: Patterns, horizon: Horizon, average: Average = "blended"
) -> dict[str, Floats]:
    """What each origin has still to pay, books by origins: by `paid` and `case` chain ladder, and `cape_cod`.

    Past lag 10 they follow the line's tail. `case` means nothing for a book without case incurred.
    """
    history = latest_history(books, patterns)
    paid, developing = history.amount("paid"), history.age < LAGS - 1
    estimates: dict[str, Floats] = {}
    for method, name, to_come in (
        ("paid", "paid", history.chain_ladder("paid", average)),
        ("case", "case", history.chain_ladder("case", average)),
        ("cape_cod", "paid", history.cape_cod("paid", average)),
    ):
        at_lag_10 = np.where(developing, paid + to_come, history.amount(name))
        ultimate = at_lag_10 * patterns.tails[name][books.line][:, None, None]
        if horizon == "ultimate":
            estimates[method] = (ultimate - paid)[:, 0]
        else:
            # Case incurred at lag 10 includes reserves that are paid later.
            paid_by_then = ultimate / patterns.tails["paid"][books.line][:, None, None]
            estimates[method] = np.where(developing, paid_by_then - paid, 0)[:, 0]
    return estimates


def pooled_blend(books: Books, patterns: Patterns, horizon: Horizon) -> Floats:
    """Origin by origin, the median of the classical estimates; without case incurred, of the other two."""
    paid, case, cape_cod = classical_estimates(books, patterns, horizon).values()
    case = np.where(books.has("case")[:, None], case, (paid + cape_cod) / 2)
    return np.median([paid, case, cape_cod], axis=0)
