"""What to hold for one or several segments, and what to release: the group policy's opening decision."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.commands.shared.result import money
from rlcvar.studies.group.model.replay import Position
from rlcvar.studies.group.model.store import Policies, shipped_policies
from rlcvar.studies.group.model.views import median_and_spread

_MOST_LINES_TESTED = 5
_NAMES = {
    "agent": "a policy learned from US insurers' run-offs",
    "forecast_rule": "a tuned rule on the forecast",
}


@dataclass(frozen=True)
class Holding:
    """The arrays have a figure for each segment, and add up to the group's."""

    hold: Floats
    release: Floats
    """The booked reserve less `hold`: negative to strengthen, and NaN where nothing booked is known."""
    answer: str
    notes: tuple[str, ...]


def what_to_hold(
    totals: Sequence[Floats],
    booked: Sequence[float | None],
    inputs: Sequence[str],
    policies: Policies | None = None,
) -> Holding:
    """For each segment: draws of what it has still to pay, its booked reserve, and its forecast's inputs."""
    policies = policies or shipped_policies()
    reserves = np.array([np.nan if each is None else each for each in booked], dtype=float)
    median, spread = np.array([median_and_spread(np.asarray(draws)) for draws in totals]).T
    views = {"median": median[None], "spread": spread[None]}
    kind = "booked" if set(inputs) == {"booked"} and np.isfinite(reserves).all() else "case"
    if kind == "booked":
        views["booked"] = reserves[None]
    shape = (1, len(totals))
    opening = Position(0, np.ones(shape, bool), np.zeros(shape), views, np.zeros((1, 1)))
    hold = np.maximum(policies.named[kind](opening)[0], 0).astype(float)

    notes = [_track_record(policies, kind)]
    if "paid" in inputs:
        notes.append("The policy behind hold was not tested on forecasts from paid amounts alone.")
    if len(totals) == 1:
        notes.append("Those insurers had two or more lines, each able to fund the others.")
    if len(totals) > _MOST_LINES_TESTED:
        notes.append(
            f"hold treats all {len(totals)} segments as one insurer's, each able to fund the others. "
            f"It was tested on insurers with up to {_MOST_LINES_TESTED} lines."
        )
    return Holding(hold, reserves - hold, _answer(hold, reserves, totals), tuple(notes))


def by_origin(hold: float, draws: Floats) -> Floats:
    """Share one segment's `hold` among its origins: each gets its median, and the margin goes by spread."""
    median, spread = median_and_spread(draws)
    shares = spread if spread.sum() > 0 else np.abs(median)
    if hold == 0 or shares.sum() == 0:
        return np.full(len(draws), hold / len(draws))
    return median + (hold - median.sum()) * shares / shares.sum()


def _answer(hold: Floats, reserves: Floats, totals: Sequence[Floats]) -> str:
    total = float(hold.sum())
    answer = f"Hold {money(total)}"
    if len(totals) == 1:
        level = min(np.mean(totals[0] <= total), 0.99)
        answer += f", which covers {'at least ' * bool(level == 0.99)}{level:.0%} of the forecast's outcomes"
    if not np.isfinite(reserves).all():
        return f"{answer}."
    release = float(reserves.sum()) - total
    change = "release" if release >= 0 else "strengthen by"
    return f"{answer}: {change} {money(abs(release), total)} from the {money(reserves.sum(), total)} booked."


def _track_record(policies: Policies, kind: str) -> str:
    record, weights = policies.about["records"][kind], policies.about["weights"]
    return (
        f"Hold is set by {_NAMES[record['method']]}. Its penalty counts a year's shortfall "
        f"{weights['short'] / weights['idle']:g} times, and raising new money "
        f"{weights['calls'] / weights['idle']:g} times, as heavily as money that lies idle for a year. On "
        f"{record['groups']} US insurers' run-offs from 2007, its first figure covered the eventual cost for "
        f"{record['opening_covered']:.0%}, and following it every year gave a penalty of "
        f"{record['cost'] / record['booked_cost']:.2f} times that of their own booked reserves. For the "
        f"largest 25% of them, with reserves from ${record['largest_from'] / 1000:,.0f} million, it was "
        f"{record['largest_ratio']:.2f} times."
    )
