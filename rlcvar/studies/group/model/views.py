"""From an insurer's triangles to what each method knows at each year-end."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.reserving.risk import value_at_risk
from rlcvar.studies.forecast.model.books import LAGS, Books
from rlcvar.studies.forecast.model.critic import Critic
from rlcvar.studies.forecast.model.history import classical_estimates
from rlcvar.studies.forecast.model.totals import join_lines
from rlcvar.studies.group.model.groups import Groups
from rlcvar.studies.group.model.members import deal_folds, unpaid

if TYPE_CHECKING:  # pydantic would slow the start of `rlcvar forecast`
    from rlcvar.config.group import GroupInputs, Sampling

DECISIONS = LAGS - 1
_DRAWS = 400
_BOUND_DRAWS = 4000
_ONE_DEVIATION = 0.8413
_RESAMPLING_SHAPE = 2.0
"""Of the gamma weights on a copy's accident years. A full bootstrap, 1, would make lines too lumpy."""


def median_and_spread(draws: Floats) -> tuple[Floats, Floats]:
    """Along the last axis. For a normal distribution the spread is the standard deviation."""
    levels = np.array([1 - _ONE_DEVIATION, 0.5, _ONE_DEVIATION])
    low, median, high = np.moveaxis(value_at_risk(draws, levels, axis=-1), -1, 0)
    return median, (high - low) / 2


def build_groups(lines: Books, critics: Sequence[Critic], inputs: GroupInputs, sampling: Sampling) -> Groups:
    """The real groups, then their resampled copies. Each gets a critic that left it out, if any did."""
    companies, group = np.unique(lines.company, return_inverse=True)
    fold = deal_folds(len(companies), sampling.folds, sampling.seed)
    place = np.array([np.count_nonzero(group[:line] == group[line]) for line in range(len(lines))])
    copies = sampling.copies + 1
    weights = np.random.default_rng(sampling.seed).gamma(_RESAMPLING_SHAPE, size=(copies, len(lines), LAGS))
    weights[0] = 1
    weights /= weights.mean(axis=2, keepdims=True)

    laid_out: dict[str, Floats] = {}
    forecast_by = np.array([_critic_for(company, critics) for company in lines.company])
    for number, critic in enumerate(critics):
        own = forecast_by == number
        for year in range(DECISIONS if own.any() else 0):
            for name, amounts in _year_end(lines[own], year, critic, inputs, weights[:, own]).items():
                if name not in laid_out:
                    laid_out[name] = np.zeros((copies, len(companies), place.max() + 1, DECISIONS))
                laid_out[name][:, group[own], place[own], year] = amounts
    opening = np.tile(laid_out["booked"][0, ..., 0], (copies, 1))
    views = {name: each.reshape(-1, *each.shape[2:]) for name, each in laid_out.items()}
    liability = np.pad(views.pop("liability"), ((0, 0), (0, 0), (0, 1)))
    if inputs != "booked":
        del views["booked"]
    real = np.arange(len(opening)) < len(companies)
    inflation = np.zeros((len(opening), DECISIONS))
    return Groups(
        np.tile(companies, copies), np.tile(fold, copies), real, opening, liability, views, inflation
    )


def _year_end(
    lines: Books, year: int, critic: Critic, inputs: GroupInputs, weights: Floats
) -> dict[str, Floats]:
    """Each copy's amounts, `year` years after the valuation: copies by lines."""
    known = _known(lines, year)
    classical = classical_estimates(known.seen_with(inputs), critic.patterns, "ultimate")
    by_origin = {name: each * (known.age < LAGS - 1) for name, each in classical.items()}
    by_origin["booked"] = unpaid(known, known.latest(known.booked))
    by_origin["liability"] = unpaid(known, lines.final("ultimate"))
    quantiles = weights[..., None] * _quantiles(known, critic, inputs)
    median, spread = median_and_spread(critic.total(np.concatenate(quantiles), _DRAWS))
    forecast = {"median": median.reshape(len(weights), -1), "spread": spread.reshape(len(weights), -1)}
    return forecast | {name: (weights * each).sum(axis=2) for name, each in by_origin.items()}


def outcome_ranks(lines: Books, critics: Sequence[Critic], inputs: GroupInputs) -> Floats:
    """For each group, the share of the forecast's draws of its opening total that fell under the outcome."""
    ranks = []
    for company in np.unique(lines.company):
        own, critic = lines[lines.company == company], critics[_critic_for(company, critics)]
        known = _known(own, 0)
        draws = critic.total(_quantiles(known, critic, inputs), _BOUND_DRAWS)
        total = join_lines(draws, critic.line_correlation).sum(axis=0)
        ranks.append(np.mean(total < unpaid(known, own.final("ultimate")).sum()))
    return np.array(ranks)


def _critic_for(company: str, critics: Sequence[Critic]) -> int:
    return int(np.argmax([company in critic.about.get("held_out", ()) for critic in critics]))


def _known(lines: Books, year: int) -> Books:
    return lines.known_at(int(lines.first_year[0]) + LAGS - 1 + year)


def _quantiles(known: Books, critic: Critic, inputs: GroupInputs) -> Floats:
    return critic.quantiles(known, inputs, "ultimate") * (known.age < LAGS - 1)[..., None]
