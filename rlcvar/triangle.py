"""A development triangle, as read from a user's file."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from rlcvar.arrays import Floats


@dataclass(frozen=True)
class PartYear:
    """A last valuation that falls part-way through a year, or through whatever step the ages take."""

    origins: tuple[str, ...]
    """The triangle's origins, then any that began after its latest diagonal."""
    amounts: dict[str, Floats]
    """By measure, each of these origins' cumulative amount at this valuation."""
    months: int
    """Since the triangle's latest diagonal."""
    valuation: date | None
    premium: Floats | None = None
    """For each of these origins, as the file gives it."""
    booked: Floats | None = None
    """As `Triangle.booked`."""
    ibnr: Floats | None = None
    """At this valuation, if the file gives it for every origin."""


@dataclass(frozen=True)
class Triangle:
    """Cumulative amounts by origin period (rows, oldest first) and development age (columns).

    Each row is observed without a break up to its latest age, and is NaN after that. It is also NaN before
    its first known age, where the file's history starts later than the origin did.
    """

    origins: tuple[str, ...]
    ages: tuple[str, ...]
    amounts: dict[str, Floats]
    """By measure: "paid", "incurred", or "amount" alone where the file does not say which it holds."""
    premium: Floats | None = None
    """For every origin, or None where the file lacks it for any."""
    booked: Floats | None = None
    """The ultimate now booked for each origin (paid plus held), NaN where the file gives none."""
    yearly: bool = True
    """Whether origins and ages both step by one year."""
    reading: tuple[str, ...] = ()
    """How the file was read, in sentences for the user."""
    warnings: tuple[str, ...] = ()
    sign_of_no_ibnr: str = ""
    """Why the incurred may leave out IBNR, if anything in the file suggests so."""
    without_premium: tuple[str, ...] = ()
    """The origins that lack a premium, in a file that gives it for others."""
    premium_doubt: str = ""
    """Why the premium may be in another unit than the losses, if their ratio is implausible."""
    unrecognised: tuple[str, ...] = ()
    """Tables, columns and sheets of numbers whose meaning is unknown. One may be a missing measure."""

    incurred_is: str | None = None
    """What the incurred amounts are: "case", "booked" (with IBNR), or None where nothing tells."""
    ibnr: Floats | None = None
    """By origin and age, NaN where the file gives none. Many files give only the latest diagonal."""

    origin_months: float = 12
    step_months: float | None = 12
    """From one age to the next, or None where they are unevenly spaced."""
    age_months: tuple[float, ...] | None = None
    """Each age, from the start of its origin. Lags are taken to end with their periods."""
    valuation: date | None = None
    """The day of the latest diagonal in `amounts`, where the origins are calendar periods."""
    part_year: PartYear | None = None
    """A later valuation, which `amounts` leaves out. Only the reading option `part_year` gives one."""

    line: str = ""
    """The line of business in the file's own words: from a column for it, else the sheet's name or title."""
    names: tuple[str, ...] = ()
    """Each label that the file gives this segment, such as a company's code and its name."""

    @property
    def case_incurred(self) -> Floats | None:
        """Paid plus case reserves, if the file gives it at every age."""
        return self._incurred("case", -1)

    @property
    def booked_incurred(self) -> Floats | None:
        """Paid plus case reserves plus IBNR, if the file gives it at every age."""
        return self._incurred("booked", 1)

    @property
    def latest_ibnr(self) -> Floats | None:
        """Each origin's IBNR on the latest diagonal, if the file gives it for all of them."""
        if self.ibnr is None or "incurred" not in self.amounts:
            return None
        latest = self.ibnr[np.arange(len(self.origins)), latest_ages(self.amounts["incurred"])]
        return None if np.isnan(latest).any() else latest

    def _incurred(self, kind: str, sign: int) -> Floats | None:
        given = self.amounts.get("incurred")
        if given is None or self.incurred_is is None:
            return None
        if self.incurred_is == kind:
            return given
        if self.ibnr is None or (np.isnan(self.ibnr) > np.isnan(given)).any():
            return None
        return given + sign * self.ibnr


def latest_ages(values: Floats) -> np.ndarray:
    """The column of each row's last amount."""
    return values.shape[1] - 1 - np.argmax(~np.isnan(values[:, ::-1]), axis=1)
