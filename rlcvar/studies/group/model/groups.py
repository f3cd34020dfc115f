"""Many groups' run-offs side by side, and the ways to vary them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from rlcvar.arrays import Bools, Floats, Ints

if TYPE_CHECKING:  # pydantic would slow the start of `rlcvar forecast`
    from rlcvar.config.group import Stress


@dataclass(frozen=True)
class Groups:
    """Amounts are in thousands of US dollars, and are 0 in the places that pad a group of few lines."""

    company: NDArray[np.str_]
    fold: Ints
    real: Bools
    """False for a copy whose accident years were resampled."""
    opening: Floats
    """Each line's booked reserve at the valuation date: groups by lines. Costs are shares of its sum."""
    liability: Floats
    """What was in fact still to pay: groups by lines by year-ends. It is 0 at the last."""
    views: dict[str, Floats]
    """What can be known of the liability at each decision: groups by lines by decisions."""
    inflation: Floats
    """The excess claims inflation of the year before each decision: groups by decisions."""

    def __len__(self) -> int:
        return len(self.company)

    def __getitem__(self, chosen: Any) -> Groups:
        return Groups(
            self.company[chosen],
            self.fold[chosen],
            self.real[chosen],
            self.opening[chosen],
            self.liability[chosen],
            {name: view[chosen] for name, view in self.views.items()},
            self.inflation[chosen],
        )

    @property
    def present(self) -> Bools:
        return self.opening > 0

    @property
    def decisions(self) -> int:
        return self.liability.shape[2] - 1

    def repeated(self, times: int) -> Groups:
        return self[np.repeat(np.arange(len(self)), times)]

    def with_places(self, places: int) -> Groups:
        """Padded to this many lines, and without the groups that have more."""
        kept = self[self.present.sum(axis=1) <= places]

        def fitted(amounts: Floats) -> Floats:
            padding = [(0, places * (axis == 1)) for axis in range(amounts.ndim)]
            return np.pad(amounts, padding)[:, :places].copy()

        views = {name: fitted(view) for name, view in kept.views.items()}
        return replace(kept, opening=fitted(kept.opening), liability=fitted(kept.liability), views=views)


def swap_lines(groups: Groups, others: Groups, share: float, rng: np.random.Generator) -> Groups:
    """Replace each line, with chance `share`, by a line of `others` scaled to the same opening reserve."""
    swapped = groups.present & (rng.random(groups.opening.shape) < share)
    donors = tuple(rng.choice(np.argwhere(others.present), swapped.sum()).T)
    scale = (groups.opening[swapped] / others.opening[donors])[:, None]

    def mixed(own: Floats, other: Floats) -> Floats:
        own = own.copy()
        own[swapped] = other[donors] * scale
        return own

    views = {name: mixed(view, others.views[name]) for name, view in groups.views.items()}
    return replace(groups, liability=mixed(groups.liability, others.liability), views=views)


def draw_inflation(stress: Stress, count: int, years: int, rng: np.random.Generator) -> Floats:
    """Each year's rate, from a chain that starts in any regime and leaves it for any other."""
    regimes = len(stress.inflation)
    moves = rng.integers(1, regimes, (count, years)) * (rng.random((count, years)) >= stress.stay)
    moves[:, 0] = rng.integers(regimes, size=count)
    return np.array(stress.inflation)[moves.cumsum(axis=1) % regimes]


def inflate(groups: Groups, rates: Floats) -> Groups:
    """Payments rise with the price index. Views rise with the index so far, and so miss what is to come."""
    index = np.cumprod(1 + rates, axis=1)[:, None]
    payments = -np.diff(groups.liability) * index
    liability = np.zeros_like(groups.liability)
    liability[..., :-1] = np.cumsum(payments[..., ::-1], axis=2)[..., ::-1]
    so_far = index / (1 + rates[:, None])
    return replace(
        groups,
        liability=liability,
        views={name: view * so_far for name, view in groups.views.items()},
        inflation=np.hstack([np.zeros((len(groups), 1)), rates[:, :-1]]),
    )


def under(stress: Stress | None, groups: Groups, rng: np.random.Generator) -> Groups:
    """The groups with a path of inflation each; or, with no stress, as they are."""
    if stress is None:
        return groups
    return inflate(groups, draw_inflation(stress, len(groups), groups.decisions, rng))
