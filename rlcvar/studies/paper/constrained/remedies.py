"""A trial of the ways to price a limit, on the training years alone.

Each way sets its prices on one part of the held-out decisions, and is judged on another.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, get_args

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.config.constrained import Pricing, Remedy
from rlcvar.studies.paper.constrained.observed import lag_weights
from rlcvar.studies.paper.constrained.pricing import PricedOutcomes, limits_met, nearest_place

YEARLY = "yearly"
# The last so many calendar years are judged, and at so many first lags: the earlier years saw no later ones.
_LATER_YEARS = _EARLY_LAGS = 4
_Parts = list[tuple[PricedOutcomes, Sequence[float] | Floats]]  # decisions, and the tails that price them


def try_remedies(
    outcomes: Mapping[str, PricedOutcomes], settings: Pricing, limits: Sequence[float]
) -> Iterator[dict[str, Any]]:
    """A row for each trial, remedy, line and limit."""
    for trial, cases in (("later years", _later_years), ("other insurers", _other_insurers)):
        for remedy, lob, parts in cases(outcomes, settings):
            for limit in limits:
                judged = PricedOutcomes.joined(
                    [_at(part, nearest_place(limit, tails)) for part, tails in parts]
                )
                figures = {
                    "cvar95": judged.tails()[0],
                    "capital": judged.capital[0] @ lag_weights(judged.lag),
                }
                yield {"trial": trial, "remedy": remedy, "lob": lob, "limit": limit, **figures}


def _priced(outcomes: Mapping[str, PricedOutcomes], settings: Pricing) -> dict[str, dict[str, list[float]]]:
    return {
        each: limits_met(outcomes, settings.model_copy(update={"remedy": each})) for each in get_args(Remedy)
    }


def _later_years(
    outcomes: Mapping[str, PricedOutcomes], settings: Pricing
) -> Iterator[tuple[str, str, _Parts]]:
    earlier, later = {}, {}
    for lob, each in outcomes.items():
        early = each[each.lag < _EARLY_LAGS]
        if (known := early.year <= early.year.max() - _LATER_YEARS).any():
            earlier[lob], later[lob] = early[known], early[~known]
    priced = _priced(earlier, settings) if earlier else {}
    for lob, judged in later.items():
        for remedy, tails in priced.items():
            yield remedy, lob, [(judged, tails[lob])]
        # Each year is priced half by the earlier years, and half by those judged so far.
        parts: _Parts = []
        for year in np.unique(judged.year):
            opening, since = priced["none"][lob], judged[judged.year < year]
            parts.append((judged[judged.year == year], (opening + since.tails()) / 2 if parts else opening))
        yield YEARLY, lob, parts


def _other_insurers(
    outcomes: Mapping[str, PricedOutcomes], settings: Pricing
) -> Iterator[tuple[str, str, _Parts]]:
    divisible = {lob: each for lob, each in outcomes.items() if len(np.unique(each.fold)) > 1}
    parts: dict[tuple[str, str], _Parts] = {}
    for fold in sorted({fold for each in divisible.values() for fold in np.unique(each.fold)}):
        others = {lob: each[each.fold != fold] for lob, each in divisible.items()}
        for remedy, tails in _priced(others, settings).items():
            for lob, each in divisible.items():
                parts.setdefault((remedy, lob), []).append((each[each.fold == fold], tails[lob]))
    for (remedy, lob), own in parts.items():
        yield remedy, lob, own


def _at(outcomes: PricedOutcomes, place: float) -> PricedOutcomes:
    """The one row of a setting that lies between two."""
    below = min(int(place), len(outcomes.shortfall) - 2)
    shares = np.array([[below + 1 - place, place - below]])
    pair = slice(below, below + 2)
    return replace(
        outcomes,
        shortfall=shares @ outcomes.shortfall[pair],
        capital=shares @ outcomes.capital[pair],
        breach=outcomes.breach[[round(place)]],
    )
