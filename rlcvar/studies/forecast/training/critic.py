"""Quantile temporal-difference learning of what an origin has still to pay (Dabney and others, 2018).

What is still to pay is the return of a Markov reward process, so an unfinished origin gives a target too:
its payments up to its latest figure, plus a draw from the critic's own distribution there.
"""

from collections.abc import Collection
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import torch
from torch.nn import functional

from rlcvar.arrays import Floats, Ints
from rlcvar.config.forecast import CriticSettings
from rlcvar.errors import RlcvarError
from rlcvar.studies.forecast.model.books import HORIZONS, LAGS, Books, Inputs
from rlcvar.studies.forecast.model.correlation import correlations
from rlcvar.studies.forecast.model.critic import Critic
from rlcvar.studies.forecast.model.experience import experience, unfinished
from rlcvar.studies.forecast.model.features import LARGEST_SCALE, States
from rlcvar.studies.forecast.model.network import (
    FEATURE_LIMIT,
    GAP_OFFSET,
    GAPS_TO_QUANTILES,
    OUTPUTS,
    SHIFT_UNIT,
    CriticNetwork,
)
from rlcvar.studies.forecast.model.patterns import Patterns, fit_patterns
from rlcvar.studies.forecast.model.profile import usual_ranges
from rlcvar.studies.forecast.model.totals import LEVELS, MEDIAN, SCORES, at_scores

_REFRESHES = 20
"""How often the targets are renewed. Each renewal carries the end of the run-off back at least one lag."""
_VIEWS: list[tuple[Inputs, bool, bool, bool, float]] = [
    # One network serves every user: inputs, line known, case incurred known, own history, share of training.
    ("case", True, True, True, 0.32),
    ("booked", True, True, True, 0.16),
    ("booked", True, False, True, 0.10),
    ("paid", True, True, True, 0.16),
    ("case", False, True, True, 0.08),
    ("booked", False, True, True, 0.03),
    ("booked", False, False, True, 0.03),
    ("paid", False, True, True, 0.05),
    ("paid", True, True, False, 0.05),  # these two give the bridge from chain ladder its first step
    ("paid", False, True, False, 0.02),
]


@dataclass(frozen=True)
class _Sample:
    """Every view's states together."""

    states: States
    cost: Floats
    later: Ints
    """The row, among the unfinished origins, at which each state's target goes on; −1 if it is complete."""
    chance: Floats


def train_critic(
    books: Books, valuation: int, settings: CriticSettings, seed: int, without: Collection[str] = ()
) -> Critic:
    """Learn from the books as they stood at the end of `valuation`, leaving out the companies `without`."""
    books = books.known_at(valuation)
    books = books[books.has("paid") & ~np.isin(books.company, list(without))]
    if not (books.age == LAGS - 1).any():
        raise RlcvarError(
            f"no accident year had reached lag {LAGS} by {valuation}, so no run-off can be learned"
        )
    patterns = fit_patterns(books)
    ends, end_rows = unfinished(books, patterns, settings.own_record)
    network = _fit(_sample(books, patterns, end_rows, ends, settings), ends, settings, seed)

    seen = experience(books, patterns, "case" if books.has("case").any() else "paid", settings.own_record)
    later = np.append(network.quantiles(ends)[:, 0, MEDIAN], 0)[end_rows[seen.book, seen.origin]]
    between = correlations(books, seen, network.quantiles(seen.states)[:, 0], later)
    about = {
        "books": len(books),
        "years": [
            int(books.first_year.min()),
            int((books.first_year[:, None] + np.arange(LAGS))[books.age >= 0].max()),
        ],
        "upper_triangles_only": bool(books.date.max() < LAGS),
        "ranges": usual_ranges(books, patterns),
    }
    chosen: dict[str, Any] = settings.adjustments() | {"own_record": settings.own_record}
    return Critic((network,), patterns, valuation, *between, **chosen, about=about)


def _sample(
    books: Books, patterns: Patterns, end_rows: Ints, ends: States, settings: CriticSettings
) -> _Sample:
    # Features are most of the job's memory, so they are written once, into rows that cost nothing until used.
    most = len(_VIEWS) * np.count_nonzero(np.isfinite(books.paid))
    features = np.empty((most, ends.features.shape[1]), np.float16)
    estimates = np.empty((most, ends.estimates.shape[1]), np.float32)
    parts, filled = [], 0
    for inputs, line_known, case_known, own_record, share in _VIEWS:
        view = books if line_known else books.without_line()
        view = view if case_known else view.without_case()
        seen = experience(view, patterns, inputs, own_record and settings.own_record)
        later, states = end_rows[seen.book, seen.origin], seen.states
        weight = np.minimum(states.scale, 10 * LARGEST_SCALE) ** settings.size_weight
        if settings.targets == "finished":
            weight *= later < 0
        if weight.any():
            rows = slice(filled, filled := filled + len(weight))
            features[rows], estimates[rows] = states.features, states.estimates
            parts.append((states.scale, seen.cost, later, share * weight / weight.sum()))
    scale, cost, later, chance = map(np.concatenate, zip(*parts, strict=True))
    return _Sample(
        States(features[:filled], estimates[:filled], scale, ends.noise), cost, later, chance / chance.sum()
    )


def _fit(sample: _Sample, ends: States, settings: CriticSettings, seed: int) -> CriticNetwork:
    torch.set_num_threads(1)  # more is no faster at this size, and would change the order of sums
    random, states = np.random.default_rng(seed), sample.states
    typical = states.features[random.choice(len(sample.chance), 20_000, p=sample.chance)].astype(float)
    mean, deviation = typical.mean(axis=0), np.maximum(typical.std(axis=0), 0.1)
    sizes = [len(mean), *settings.layers, OUTPUTS + states.estimates.shape[1]]
    weights = [_tensor(random.uniform(-1, 1, (out, into)) / np.sqrt(into)) for into, out in pairwise(sizes)]
    weights[-1] *= 0.1
    biases = [torch.zeros(size) for size in sizes[1:]]
    for each in weights + biases:
        each.requires_grad_()

    def network() -> CriticNetwork:
        arrays = [tuple(each.detach().numpy().copy() for each in group) for group in (weights, biases)]
        return CriticNetwork(mean, deviation, *arrays)

    groups: list[dict[str, Any]] = [{"params": weights}, {"params": biases, "weight_decay": 0.0}]
    optimiser = torch.optim.AdamW(groups, weight_decay=settings.weight_decay, fused=True)
    steps = settings.steps // _REFRESHES
    schedule = torch.optim.lr_scheduler.OneCycleLR(
        optimiser, settings.learning_rate, steps * _REFRESHES, pct_start=0.15
    )
    generator = torch.Generator().manual_seed(seed)
    shift, unit, noise, levels = map(
        _tensor, (mean, deviation, settings.feature_noise * states.noise, LEVELS)
    )
    # The pinball loss all but ignores the outer quantiles, which set the margins.
    emphasis = _tensor(np.exp(SCORES**2 / 4))
    for _ in range(_REFRESHES):
        rows = random.choice(len(sample.chance), steps * settings.batch, p=sample.chance)
        targets = _tensor(_targets(sample, rows, network().quantiles(ends), random))
        for batch, target in zip(rows.reshape(steps, -1), targets.split(settings.batch), strict=True):
            features = ((_tensor(states.features[batch]) - shift) / unit).clamp(-FEATURE_LIMIT, FEATURE_LIMIT)
            features += noise * torch.randn(features.shape, generator=generator)
            error = target[..., None] - quantiles(weights, biases, features, _tensor(states.estimates[batch]))
            slope = (levels - (error < 0).float()) * emphasis
            optimiser.zero_grad()
            (error * slope).mean().backward()
            optimiser.step()
            schedule.step()
    return network()


def _targets(sample: _Sample, rows: Ints, at_ends: Floats, random: np.random.Generator) -> Floats:
    """One draw of each row's return, over its scale: rows by horizons."""
    at_ends = np.concatenate([at_ends, np.zeros((1, len(HORIZONS), len(SCORES)))])  # row −1: nothing more
    later = at_scores(at_ends[sample.later[rows]], random.standard_normal((len(rows), 1, 1)))[..., 0]
    return (sample.cost[rows] + later) / sample.states.scale[rows, None]


def quantiles(
    weights: list[torch.Tensor], biases: list[torch.Tensor], signal: torch.Tensor, estimates: torch.Tensor
) -> torch.Tensor:
    """`CriticNetwork.quantiles`, from standardised features and in units of the scale."""
    for weight, bias in zip(weights[:-1], biases[:-1], strict=True):
        signal = functional.silu(functional.linear(signal, weight, bias))
    shape = functional.linear(signal, weights[-1][:OUTPUTS], biases[-1][:OUTPUTS]).view(
        -1, len(HORIZONS), len(SCORES)
    )
    mix = functional.linear(signal, weights[-1][OUTPUTS:], biases[-1][OUTPUTS:]).softmax(dim=1)
    centre = (mix * estimates).sum(dim=1, keepdim=True) + SHIFT_UNIT * shape[..., 0].cumsum(dim=1)
    return centre[..., None] + functional.softplus(shape[..., 1:] + GAP_OFFSET) @ _tensor(GAPS_TO_QUANTILES)


def _tensor(array: Floats) -> torch.Tensor:
    return torch.as_tensor(array, dtype=torch.float32)
