"""What a segment's yellow cells hold."""

import numpy as np

from rlcvar.commands.review.choices import OriginChoice
from rlcvar.commands.review.segment import Segment
from rlcvar.commands.review.workbook.layout import as_in_cell
from rlcvar.config.base import Settings
from rlcvar.reserving.chain_ladder import development_pairs

COUNTS, LEFT_OUT, NO_RATIO = "1", "0", "-"


class FactorEntries(Settings):
    counted: dict[str, str]
    """For each origin, a letter for each step: `COUNTS`, `LEFT_OUT` or `NO_RATIO`."""
    link_ratios: list[float | None]
    """The actuary's own, for each step."""
    tail: float | str | None


class Entries(Settings):
    factors: dict[str, FactorEntries]
    """By measure."""
    loss_ratio: dict[str, float]
    cape_cod: dict[str, float]
    """Its trend and decay. Empty without premium."""
    method: dict[str, float]
    reason: str
    origins: dict[str, OriginChoice]


def entries_of(segment: Segment) -> Entries:
    """As the workbook is written."""
    choices, origins = segment.choices, segment.triangle.origins
    ratios = {origin: choices.loss_ratio.get(origin, choices.loss_ratio.get("all")) for origin in origins}
    return Entries(
        factors={measure: _factor_entries(segment, measure) for measure in segment.selection.projections},
        loss_ratio={origin: ratio for origin, ratio in ratios.items() if ratio is not None},
        cape_cod={"trend": choices.trend, "decay": choices.decay} if segment.selection.loss_ratios else {},
        method=choices.method or {},
        reason=as_in_cell(choices.reason),
        origins={
            origin: own.model_copy(update={"reason": as_in_cell(own.reason)})
            for origin, own in choices.origins.items()
        },
    )


def _factor_entries(segment: Segment, measure: str) -> FactorEntries:
    projection, options = segment.selection.projections[measure], segment.options[measure]
    letters = np.where(np.isnan(projection.pairs[0]), LEFT_OUT, COUNTS)
    letters[np.isnan(development_pairs(projection.cumulative)[0])] = NO_RATIO
    return FactorEntries(
        counted=dict(zip(segment.triangle.origins, map("".join, letters), strict=True)),
        link_ratios=list(options.link_ratios or [None] * len(projection.ratios)),
        tail=options.tail,
    )
