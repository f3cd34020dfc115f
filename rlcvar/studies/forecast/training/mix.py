"""Fit the network that mixes the estimates, by the pinball loss of many totals of each book's cells."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from rlcvar.config.forecast import MixSettings
from rlcvar.errors import RlcvarError
from rlcvar.studies.forecast.mix.estimates import ESTIMATES
from rlcvar.studies.forecast.mix.features import BOOK_FEATURES, CELL_FEATURES, describe
from rlcvar.studies.forecast.mix.network import (
    ERROR_OFFSET,
    ERROR_PARTS,
    FEATURE_LIMIT,
    LARGEST_SHIFT,
    OUTPUTS,
    UNAVAILABLE,
    MixNetwork,
)
from rlcvar.studies.forecast.mix.payments import HEAVIEST_TAILS, LEAST_SKEW, MOST_SKEW
from rlcvar.studies.forecast.model.books import Books
from rlcvar.studies.forecast.model.totals import LEVELS, MEAN_WEIGHTS, SCORES
from rlcvar.studies.forecast.training.examples import Examples, examples

_SCORES, _LEVELS, _MEAN_WEIGHTS = (
    torch.tensor(each, dtype=torch.float32) for each in (SCORES, LEVELS, MEAN_WEIGHTS)
)
_EMPHASIS = torch.exp(_SCORES**2 / 4)
"""The pinball loss all but ignores the outer quantiles, which set the margins."""
_FIRST_SHAPE = (-1.5, 2.0, -1.0, 0.0)
_TOTALS_WEIGHTS = torch.tensor([[1.0], [2.0], [1.0]])
_MEAN_ERROR_WEIGHT = 0.3
"""Of the mean's absolute error, beside the pinball loss. It keeps a few huge outcomes from ruling."""
_LEAST_SPREAD = 0.03
"""Over a total's scale. It limits the weight of the steadiest books."""


@dataclass(frozen=True)
class _Batch:
    """Books of one shape. Most arrays are books by cells, and amounts are over the book's scale."""

    features: Tensor
    book_features: Tensor
    estimates: Tensor
    barred: Tensor
    """Books by estimates: added to the outputs that weight them."""
    scale: Tensor
    paid: Tensor
    known: Tensor
    unpaid: Tensor
    """Books by origins; NaN where it is not known."""
    origins: Tensor
    """Cells by origins: 1 where the cell is the origin's."""
    years_ahead: Tensor
    in_triangle: Tensor
    """With `years_ahead`, for each cell."""


def train_mix(books: Books, valuation: int, settings: MixSettings, seed: int) -> MixNetwork:
    """Learn from the books as they stood at the end of `valuation`, and from simulation."""
    torch.set_num_threads(1)  # more is no faster at this size, and would change the order of sums
    random = np.random.default_rng(seed)
    batches = [
        _batch(each)
        for each in examples(books.known_at(valuation), settings.books, settings.simulated, random)
    ]
    if not batches:
        raise RlcvarError(
            "no book has run long enough to learn from. Raise forecast.mix.books or .simulated."
        )
    return _fit(batches, settings, random)


def _fit(batches: list[_Batch], settings: MixSettings, random: np.random.Generator) -> MixNetwork:
    mean, deviation = _standardise(batches)
    sizes = [CELL_FEATURES + BOOK_FEATURES, *settings.layers, OUTPUTS]
    weights = [_tensor(random.uniform(-1, 1, (out, into)) / np.sqrt(into)) for into, out in pairwise(sizes)]
    weights[-1] *= 0.1
    biases, shape = [torch.zeros(size) for size in sizes[1:]], torch.tensor(_FIRST_SHAPE)
    for each in (*weights, *biases, shape):
        each.requires_grad_()
    groups: list[dict[str, Any]] = [{"params": weights}, {"params": [*biases, shape], "weight_decay": 0.0}]
    optimiser = torch.optim.AdamW(groups, weight_decay=settings.weight_decay, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(
        optimiser, settings.learning_rate, settings.steps, pct_start=0.15
    )
    for _ in range(settings.steps):
        batch = batches[random.integers(len(batches))]
        rows = torch.as_tensor(random.integers(0, len(batch.scale), settings.batch))
        of_book = batch.book_features[rows] + _tensor(
            settings.feature_noise * random.standard_normal((len(rows), BOOK_FEATURES))
        )
        centre, errors = forward(
            weights,
            biases,
            batch.features[rows].float(),
            of_book,
            batch.estimates[rows].float(),
            batch.barred[rows],
        )
        optimiser.zero_grad()
        _loss(batch, rows, centre, errors, shape, random).backward()
        torch.nn.utils.clip_grad_norm_([*weights, *biases, shape], 1.0, foreach=True)
        optimiser.step()
        schedule.step()
    layers, offsets = (tuple(each.detach().numpy() for each in group) for group in (weights, biases))
    return MixNetwork(mean, deviation, layers, offsets, shape.detach().numpy())


def _batch(found: Examples) -> _Batch:
    known = found.known
    whole = (known.age == np.arange(known.age.shape[1])[::-1]).all(axis=1)
    whole &= known.latest(known.paid).sum(axis=1) > 0
    cells = describe(known[whole])
    count, (origin, lag) = len(cells.future), np.nonzero(cells.future[0])
    scale = cells.scale.reshape(count, -1)
    unit = scale.sum(axis=1, keepdims=True)
    paid = found.payments[whole][:, origin, lag] / unit
    origins = known.age.shape[1]
    return _Batch(
        _tensor(cells.features).view(count, -1, CELL_FEATURES).half(),
        _tensor(cells.book_features),
        _tensor(cells.estimates).view(count, -1, len(ESTIMATES)).half(),
        _tensor(UNAVAILABLE * ~cells.available),
        _tensor(scale / unit),
        _tensor(np.nan_to_num(paid)),
        _tensor(np.isfinite(paid)),
        _tensor(found.unpaid[whole] / unit),
        _tensor(np.eye(origins)[origin]),
        _tensor(origin + lag - origins + 1),
        _tensor(lag < origins),
    )


def _standardise(batches: list[_Batch]) -> tuple[np.ndarray, np.ndarray]:
    """In place. Returns each feature's mean and standard deviation."""
    means, deviations = [], []
    for name, width in ("features", CELL_FEATURES), ("book_features", BOOK_FEATURES):
        sample = torch.cat([getattr(batch, name)[:200].reshape(-1, width).float() for batch in batches])
        means.append(sample.mean(dim=0))
        deviations.append(sample.std(dim=0).clamp(min=0.1))
        for batch in batches:
            features = getattr(batch, name)
            features.copy_(
                ((features.float() - means[-1]) / deviations[-1]).clamp(-FEATURE_LIMIT, FEATURE_LIMIT)
            )
    return torch.cat(means).numpy(), torch.cat(deviations).numpy()


def forward(
    weights: list[Tensor],
    biases: list[Tensor],
    features: Tensor,
    of_book: Tensor,
    estimates: Tensor,
    barred: Tensor,
) -> tuple[Tensor, Tensor]:
    """`MixNetwork.mix` from standardised features: each cell's mean and its errors, over its scale."""
    signal = functional.linear(features, weights[0][:, :CELL_FEATURES])
    signal = signal + functional.linear(of_book, weights[0][:, CELL_FEATURES:], biases[0])[:, None]
    for weight, bias in zip(weights[1:], biases[1:], strict=True):
        signal = functional.linear(signal.relu(), weight, bias)
    scores, shift, errors = signal.split([len(ESTIMATES), 1, ERROR_PARTS], dim=2)
    mix = (scores + barred[:, None]).clamp(-30, 30).exp()
    centre = (mix * estimates).sum(dim=2) / mix.sum(dim=2) + LARGEST_SHIFT * shift[..., 0].tanh()
    return centre, functional.softplus(errors + ERROR_OFFSET)


def quantiles(mean: Tensor, spread: Tensor, size: Tensor, shape: Tensor) -> Tensor:
    """As `payments.quantiles`."""
    share = (spread / (spread + size))[..., None]
    skew = LEAST_SKEW + MOST_SKEW * torch.sigmoid(shape[0] + shape[1] * share)
    tails = HEAVIEST_TAILS * torch.sigmoid(shape[2] + shape[3] * share)
    standard = torch.expm1(skew * _SCORES) / skew * torch.exp(tails * _SCORES**2 / 2)
    return mean[..., None] + spread[..., None] * (standard - (standard @ _MEAN_WEIGHTS)[..., None])


def _loss(
    batch: _Batch, rows: Tensor, centre: Tensor, errors: Tensor, shape: Tensor, random: np.random.Generator
) -> Tensor:
    """Over three totals: next year's, the triangle's up to a random year, and all that is known to come.

    Each is scored for the book and for each origin, in units of its own forecast spread, so that wild books
    do not rule.
    """
    scale, known, paid, unpaid = batch.scale[rows], batch.known[rows], batch.paid[rows], batch.unpaid[rows]
    years = _tensor(random.integers(2, batch.origins.shape[1] + 1, (len(rows), 1)))
    finished = unpaid.isfinite().all(dim=1, keepdim=True)
    chosen = torch.stack(
        [
            known * (batch.years_ahead == 1),
            known * batch.in_triangle * (batch.years_ahead <= years),
            torch.where(finished, 1.0, known),
        ],
        dim=1,
    )  # books by totals by cells
    outcome = (chosen * paid[:, None]) @ batch.origins
    outcome[:, -1] = torch.where(finished, unpaid, outcome[:, -1])
    own, of_origin, of_book = (errors * scale[..., None]).unbind(dim=2)
    parts = torch.stack([centre * scale, scale, own**2, of_origin, of_book])
    mean, size, own, of_origin, of_book = (parts[:, :, None] * chosen) @ batch.origins
    apart = own + of_origin**2

    def with_total(by_origin: Tensor) -> Tensor:
        return torch.cat([by_origin, by_origin.sum(dim=2, keepdim=True)], dim=2)

    mean, size, outcome = with_total(mean), with_total(size), with_total(outcome)
    spread = (with_total(apart) + with_total(of_book) ** 2 + 1e-12).sqrt()
    error = outcome[..., None] - quantiles(mean, spread, size + 1e-6, shape)
    pinball = (error * ((_LEVELS - (error < 0).float()) * _EMPHASIS)).mean(dim=3)
    loss = (pinball + _MEAN_ERROR_WEIGHT * (outcome - mean).abs()) / (spread.detach() + _LEAST_SPREAD * size)
    # The origins together count as much as their total, each by its share of it.
    return (loss * size / (size[..., -1:] + 1e-6) * _TOTALS_WEIGHTS).sum(dim=2).mean()


def _tensor(array: Any) -> Tensor:
    return torch.as_tensor(np.asarray(array), dtype=torch.float32)
