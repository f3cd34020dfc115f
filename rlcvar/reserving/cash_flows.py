"""When a reserve is paid, and what it is worth today."""

from dataclasses import dataclass

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.reserving.projection import Projection


@dataclass(frozen=True)
class YieldCurve:
    """Yearly compounded spot rates, straight between the terms and flat beyond them."""

    terms: tuple[float, ...]
    """In years, rising."""
    rates: tuple[float, ...]

    def discount(self, years: Floats) -> Floats:
        return (1 + np.interp(years, self.terms, self.rates)) ** -years


@dataclass(frozen=True)
class CashFlows:
    payments: Floats
    """Origins by future periods."""
    ends: Floats
    """Of the periods, in years from the valuation date."""

    @property
    def starts(self) -> Floats:
        return np.concatenate([[0], self.ends])[:-1]

    @property
    def middles(self) -> Floats:
        """When each period's payments are taken to be made."""
        return (self.starts + self.ends) / 2

    def discounted(self, curve: YieldCurve) -> Floats:
        return self.payments * curve.discount(self.middles)

    def inflated(self, rate: float) -> "CashFlows":
        """With this much more claims inflation a year than the link ratios carry on from the past."""
        return CashFlows(self.payments * (1 + rate) ** self.middles, self.ends)

    def _unpaid_shares(self, years: float | Floats) -> Floats:
        """Of each period's payments, once `years` have passed. A period under way is paid evenly."""
        return np.clip((self.ends - years) / (self.ends - self.starts), 0, 1)

    def after(self, years: float) -> "CashFlows":
        """What is left once `years` have passed, timed from then."""
        left = self._unpaid_shares(years)
        return CashFlows((self.payments * left)[:, left > 0], self.ends[left > 0] - years)

    def run_off(self, curve: YieldCurve, years: Floats) -> Floats:
        """The discounted reserve after each number of `years`, at the forward rates."""
        left = self._unpaid_shares(years[:, None])
        middles = self.ends - left * (self.ends - self.starts) / 2
        return (left * curve.discount(middles)) @ self.payments.sum(axis=0) / curve.discount(years)


def cash_flows(projection: Projection, tail_pattern: Floats, years_a_step: float = 1.0) -> CashFlows:
    """The chain ladder's payments. After a part-year diagonal, the first period is the rest of that year."""
    shares = tail_pattern if projection.tail != 1 else tail_pattern[:0]
    rows = []
    for row, (amounts, observed) in enumerate(zip(projection.completed, projection.observed, strict=True)):
        within = np.diff(amounts[observed:], prepend=projection.latest[row])
        rows.append(np.append(within, amounts[-1] * (projection.tail - 1) * shares))
    return _aligned(rows, projection.part, years_a_step)


def paid_by_pattern(
    reserves: Floats, paid: Projection, tail_pattern: Floats, years_a_step: float = 1.0
) -> CashFlows:
    """Any method's reserves, spread as the paid link ratios above 1 spread theirs.

    An origin with no such ratio ahead of it is paid like a tail.
    """
    ahead = np.where(paid.ahead > 0, np.maximum(paid.ratios, 1) ** np.minimum(paid.ahead, 1), 1)
    rows, in_tail = [], max(paid.tail - 1, 0)
    for row, observed in enumerate(paid.observed.tolist()):
        steps = ahead[row, max(observed - 1, 0) :]
        if not observed and steps.size:  # the rest of the newest origin's first year
            steps = np.append(steps[0] ** (paid.ahead[row, 0] - 1), steps)
        reached = np.concatenate([[1], steps]).cumprod()
        flows = np.concatenate([reached[1:] - reached[:-1], reached[-1] * in_tail * tail_pattern])
        rows.append(reserves[row] * (flows / whole if (whole := flows.sum()) > 0 else tail_pattern))
    return _aligned(rows, paid.part, years_a_step)


def _aligned(rows: list[Floats], part: float, years_a_step: float) -> CashFlows:
    payments = np.zeros((len(rows), max(1, *map(len, rows))))
    for row, flows in enumerate(rows):
        payments[row, : len(flows)] = flows
    payments = payments[:, : np.flatnonzero(payments.any(axis=0)).max(initial=0) + 1].copy()
    return CashFlows(payments, (np.arange(1, payments.shape[1] + 1) - part % 1) * years_a_step)
