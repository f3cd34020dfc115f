"""A batch of yearly triangles of one shape, each in its own unit."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from rlcvar.arrays import Bools, Floats, Ints
from rlcvar.studies.forecast.model.books import ANY_LINE


@dataclass(frozen=True)
class Triangles:
    """Amounts are books by origins by lags: cumulative, and NaN where unknown.

    Origins are consecutive years, oldest first. Lags and dates are counted from 0.
    """

    paid: Floats
    incurred: Floats
    """All NaN for a book that has none."""
    premium: Floats
    """Books by origins; all 0 for a book that has none."""
    with_ibnr: Bools
    """For each book, whether its incurred is booked, and not just paid plus case reserves."""
    line: Ints
    usd_per_unit: Floats
    """NaN where it is not known. Only the critic reads this and `line`."""

    @classmethod
    def of(
        cls,
        paid: Floats,
        incurred: Floats | None = None,
        premium: Floats | None = None,
        with_ibnr: Bools | bool = False,
        line: Ints | int = ANY_LINE,
        usd_per_unit: float | None = None,
    ) -> "Triangles":
        """From whatever is known. A single value stands for every book."""
        return cls(
            paid,
            np.full(paid.shape, np.nan) if incurred is None else incurred,
            np.zeros(paid.shape[:2]) if premium is None else premium,
            np.full(len(paid), with_ibnr),
            np.full(len(paid), line),
            np.full(len(paid), np.nan if usd_per_unit is None else usd_per_unit),
        )

    def __len__(self) -> int:
        return len(self.paid)

    def __getitem__(self, chosen: Any) -> "Triangles":
        return Triangles(*(getattr(self, field.name)[chosen] for field in fields(self)))

    @cached_property
    def age(self) -> Ints:
        """Each origin's latest lag; −1 for an origin with no figures."""
        return (np.isfinite(self.paid) * np.arange(1, self.paid.shape[2] + 1)).max(axis=2) - 1

    @cached_property
    def date(self) -> Ints:
        """Each book's latest diagonal."""
        return np.where(self.age >= 0, self.age + np.arange(self.age.shape[1]), 0).max(axis=1)

    @cached_property
    def years_ago(self) -> Ints:
        """For each cell, how long before its book's latest diagonal it lies."""
        _, origins, lags = self.paid.shape
        return self.date[:, None, None] - np.add.outer(np.arange(origins), np.arange(lags))

    @cached_property
    def has_incurred(self) -> Bools:
        return np.any(np.isfinite(self.incurred), axis=(1, 2))

    @cached_property
    def has_premium(self) -> Bools:
        return np.any(self.premium > 0, axis=1)

    def latest(self, amounts: Floats, years_back: int = 0) -> Floats:
        """Books by origins: 0 before an origin began, and NaN where the amount is not known."""
        age = self.age - years_back
        return np.where(age >= 0, np.take_along_axis(amounts, np.maximum(age, 0)[..., None], 2)[..., 0], 0)

    def earlier(self, years: int) -> "Triangles":
        """As they stood that many years before, in arrays of the same shape."""
        paid, incurred = (
            np.where(self.years_ago >= years, each, np.nan) for each in (self.paid, self.incurred)
        )
        premium = np.where(np.isfinite(paid).any(axis=2), self.premium, 0)
        return replace(self, paid=paid, incurred=incurred, premium=premium)

    def first(self, years: int) -> "Triangles":
        """As they stood after their first `years` year-ends, with no room for later origins or lags."""
        paid, incurred = self.paid[:, :years, :years], self.incurred[:, :years, :years]
        known = np.add.outer(np.arange(paid.shape[1]), np.arange(paid.shape[2])) < years
        paid, incurred = np.where(known, paid, np.nan), np.where(known, incurred, np.nan)
        return replace(self, paid=paid, incurred=incurred, premium=self.premium[:, :years])


def join_triangles(parts: list[Triangles]) -> Triangles:
    return Triangles(
        *(np.concatenate([getattr(part, each.name) for part in parts]) for each in fields(Triangles))
    )
