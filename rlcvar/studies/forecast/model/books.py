"""Many insurers' triangles side by side, in thousands of US dollars."""

from dataclasses import dataclass, fields, replace
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import NDArray

from rlcvar.arrays import Bools, Floats, Ints
from rlcvar.data.cas import LINES

LAGS = 10
"""Schedule P follows an accident year for this many year-ends."""
ANY_LINE = len(LINES)
"""The number that stands for a line that is not known, or is none of the CAS's."""

Inputs = Literal["paid", "case", "booked"]
"""What is known besides paid and premium: nothing; case incurred; or incurred with IBNR."""
Horizon = Literal["lag10", "ultimate"]
"""Payments up to lag 10; or those and what the insurer will still reserve then."""
INPUTS: tuple[Inputs, ...] = get_args(Inputs)
HORIZONS: tuple[Horizon, ...] = get_args(Horizon)


def line_number(lob: str | None) -> int:
    return LINES.index(lob) if lob in LINES else ANY_LINE


@dataclass(frozen=True)
class Books:
    """A book is one insurer's line. Amounts are books by origins by lags: cumulative, and NaN where unknown.

    Origins are consecutive years, oldest first. There are at least `LAGS` lags.
    """

    paid: Floats
    case: Floats
    """Paid and case reserves."""
    booked: Floats
    """Paid, case reserves and IBNR."""
    premium: Floats
    """Books by origins; 0 where there is none."""
    line: Ints
    company: NDArray[np.str_]
    first_year: Ints

    def __len__(self) -> int:
        return len(self.paid)

    def __getitem__(self, chosen: Any) -> "Books":
        """The books that a mask, a slice or a list of places chooses."""
        return Books(*(getattr(self, field.name)[chosen] for field in fields(self)))

    def known_at(self, year: int) -> "Books":
        """The books as they stood at the end of a calendar year."""
        _, origins, lags = self.paid.shape
        known = self.first_year[:, None, None] + np.add.outer(np.arange(origins), np.arange(lags)) <= year
        paid, case, booked = (np.where(known, each, np.nan) for each in (self.paid, self.case, self.booked))
        premium = np.where(known[..., 0], self.premium, 0)
        return replace(self, paid=paid, case=case, booked=booked, premium=premium)

    def seen_with(self, inputs: Inputs) -> "Books":
        """Without the amounts that this kind of input lacks."""
        hidden = {"paid": ("case", "booked"), "case": ("booked",), "booked": ()}[inputs]
        blanks: dict[str, Any] = dict.fromkeys(hidden, np.full(self.paid.shape, np.nan))
        return replace(self, **blanks)

    def without_line(self) -> "Books":
        return replace(self, line=np.full(len(self), ANY_LINE))

    def without_case(self) -> "Books":
        return replace(self, case=np.full(self.paid.shape, np.nan))

    def has(self, inputs: Inputs) -> Bools:
        return np.isfinite(getattr(self, inputs)).any(axis=(1, 2))

    @property
    def age(self) -> Ints:
        """Each origin's latest lag, counted from 0; −1 for an origin with no figures."""
        return (np.isfinite(self.paid) * np.arange(1, self.paid.shape[2] + 1)).max(axis=2) - 1

    @property
    def date(self) -> Ints:
        """Each book's latest year-end, counted from its first origin's first."""
        age = self.age
        return np.where(age >= 0, age + np.arange(age.shape[1]), 0).max(axis=1)

    def latest(self, amounts: Floats) -> Floats:
        """Books by origins; 0 for an origin with no figures."""
        return np.nan_to_num(np.take_along_axis(amounts, np.maximum(self.age, 0)[..., None], axis=2)[..., 0])

    def final(self, horizon: Horizon) -> Floats:
        """What each origin had cost by the horizon; NaN where it has not reached lag 10."""
        if horizon == "lag10":
            return self.paid[..., LAGS - 1]
        booked = self.booked[..., LAGS - 1]
        return np.where(np.isnan(booked), self.case[..., LAGS - 1], booked)
