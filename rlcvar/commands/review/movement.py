"""The movement since the previous review: of the reserve, the discounted reserve and the risk adjustment."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from rlcvar.arrays import Bools, Floats
from rlcvar.commands.review.choices import Choices
from rlcvar.commands.review.previous import Previous
from rlcvar.commands.review.risk import Risk, total_risk
from rlcvar.commands.review.roll_forward import RollForward
from rlcvar.commands.review.segment import Segment
from rlcvar.commands.review.stored_basis import by_origin
from rlcvar.reserving.cash_flows import CashFlows, YieldCurve

_ROUNDING = 1e-10


@dataclass(frozen=True)
class Account:
    """One figure of one segment, from the previous review's to today's."""

    previous: float
    steps: dict[str, float]
    """They add up to the change."""

    @property
    def today(self) -> float:
        return self.previous + sum(self.steps.values())


@dataclass(frozen=True)
class Movement:
    """Each by segment, with those that only one of the two reviews has."""

    reserve: dict[str, Account]
    causes: dict[str, dict[str, float]]
    """The parts of the reserve's step `change_in_ultimates`."""
    discounted: dict[str, Account]
    risk_adjustment: dict[str, Account]

    def total(self, cause: str) -> float:
        return sum(each.get(cause, 0) for each in self.causes.values())


def movement(
    segments: Sequence[Segment], previous: Previous, choices: Choices, curve: YieldCurve, risk: Risk
) -> Movement:
    """`choices`, `curve` and `risk` are today's."""
    old_terms = choices.model_copy(
        update={"confidence": previous.confidence, "correlation": previous.correlation}
    )
    on_new_curve = risk if old_terms == choices else total_risk(segments, old_terms, curve)
    on_old_curve = (
        on_new_curve if curve == previous.curve else total_risk(segments, old_terms, previous.curve)
    )
    found = Movement({}, {}, {}, {})
    accounts = found.reserve, found.discounted, found.risk_adjustment
    for row, segment in enumerate(segments):
        name, since = segment.name, segment.since
        if since is None:
            todays = segment.spread.mean, risk.discounted[row], risk.adjustment[row]
            for account, amount in zip(accounts, todays, strict=True):
                account[name] = Account(0, {"newly_reviewed": float(amount)})
            continue
        found.causes[name] = {cause: float(np.nansum(amounts)) for cause, amounts in since.causes.items()}
        found.reserve[name] = reserve = _reserve(segment, since)
        found.discounted[name] = _closed(
            since.previous.discounted,
            _discounted_steps(segment, since, reserve.steps, previous.curve),
            on_old_curve.discounted[row],
            {"change_of_curve": risk.discounted[row]},
        )
        found.risk_adjustment[name] = _closed(
            since.previous.risk_adjustment,
            _risk_steps(segment, since, on_old_curve.adjustment[row], previous.curve),
            on_old_curve.adjustment[row],
            {"change_of_curve": on_new_curve.adjustment[row], "change_of_confidence": risk.adjustment[row]},
        )
    for name, gone in previous.segments.items():
        if name not in found.reserve:
            for account, amount in zip(
                accounts, (gone.reserve, gone.discounted, gone.risk_adjustment), strict=True
            ):
                account[name] = Account(amount, {"no_longer_reviewed": -amount})
    return found


def _closed(previous: float, steps: dict[str, float], reached: float, later: Mapping[str, float]) -> Account:
    """What the `steps` leave of the way to `reached` is a change in estimates.

    Each of the `later` steps is given by the figure that it leads to.
    """
    rest = reached - previous - sum(steps.values())
    steps = steps | {"change_in_estimates": 0.0 if abs(rest) <= _ROUNDING * abs(previous) else float(rest)}
    return Account(
        previous, steps | dict(zip(later, np.diff([reached, *later.values()]).tolist(), strict=True))
    )


def _new_ultimates(segment: Segment, since: RollForward) -> Floats:
    """Of each origin that is new, and the growth of one that was unfinished. Nothing for the others."""
    begun = by_origin(since.previous.ultimate, since.previous.origins, segment.triangle.origins)
    return np.where(np.isnan(since.change), segment.ultimate - np.nan_to_num(begun), 0)


def _new_shares(segment: Segment, since: RollForward) -> Floats:
    """How much of each origin's reserve is for claims that have occurred since."""
    ultimate, whole = segment.ultimate, np.isnan(since.change).astype(float)
    return np.clip(np.divide(_new_ultimates(segment, since), ultimate, out=whole, where=ultimate != 0), 0, 1)


def _kept(segment: Segment, since: RollForward) -> Bools:
    """Of the previous review's origins, those that today's still has."""
    return np.isin(since.previous.origins, segment.triangle.origins)


def _reserve(segment: Segment, since: RollForward) -> Account:
    previous, kept = since.previous, _kept(segment, since)
    steps = {
        "paid_since": previous.paid[kept].sum() + since.restated_paid - segment.paid.sum(),
        "restated_payments": -since.restated_paid,
        "new_origins": _new_ultimates(segment, since).sum(),
        "change_in_ultimates": np.nansum(since.change),
        "no_longer_reviewed": -(previous.ultimate - previous.paid)[~kept].sum(),
    }
    return Account(previous.reserve, {key: float(amount) for key, amount in steps.items()})


def _run_off(flows: CashFlows, kept: Bools, years: float, curve: YieldCurve) -> tuple[float, float, float]:
    """Had all gone as expected for so many `years`, with the same spot rate for each term.

    Returns the `kept` origins' payments and the unwinding of their discount, and the other origins' value.
    """
    values, left = flows.discounted(curve), flows.after(years)
    paid = flows.payments[kept].sum() - left.payments[kept].sum()
    unwinding = paid + left.discounted(curve)[kept].sum() - values[kept].sum()
    return float(paid), float(unwinding) if years else 0.0, float(values[~kept].sum())


def _discounted_steps(
    segment: Segment, since: RollForward, undiscounted: Mapping[str, float], curve: YieldCurve
) -> dict[str, float]:
    """Those before the change in estimates, on the previous `curve`."""
    discounts = segment.reserve - segment.flows.discounted(curve).sum(axis=1)
    steps = {key: amount for key, amount in undiscounted.items() if key != "change_in_ultimates"}
    steps["new_origins"] -= float(_new_shares(segment, since) @ discounts)
    if since.flows is not None:
        _, unwinding, dropped = _run_off(since.flows, _kept(segment, since), since.years, curve)
        steps |= {"unwinding": unwinding, "no_longer_reviewed": -dropped}
    return steps


def _risk_steps(
    segment: Segment, since: RollForward, adjustment: float, curve: YieldCurve
) -> dict[str, float]:
    """Likewise. Each review's risk adjustment is spread over its payments, by their discounted size."""
    sizes = abs(segment.flows.discounted(curve)).sum(axis=1)
    new = _new_shares(segment, since) @ sizes / sizes.sum() if sizes.any() else 0
    steps = {"new_origins": float(adjustment * new)}
    if since.flows is not None and since.flows.payments.any():
        flows = CashFlows(abs(since.flows.payments), since.flows.ends)
        rate = since.previous.risk_adjustment / float(flows.discounted(curve).sum())
        paid, unwinding, dropped = _run_off(flows, _kept(segment, since), since.years, curve)
        steps |= {
            "released": -rate * paid,
            "unwinding": rate * unwinding,
            "no_longer_reviewed": -rate * dropped,
        }
    return steps
