"""Segments that only add up others, and that a total of all segments would count twice."""

from collections.abc import Mapping

import numpy as np

from rlcvar.arrays import Bools, Floats
from rlcvar.commands.shared.triangle_checks import listing
from rlcvar.reader.cells.headings import is_total
from rlcvar.reserving.chain_ladder import latest_diagonal
from rlcvar.triangle import Triangle

_ROUNDING = 0.002


def total_segments(read: Mapping[str, object]) -> tuple[list[str], list[str]]:
    """The names to leave out, and warnings. Of `read`, only the triangles count.

    The amounts decide, as a real segment can be called "Total loss".
    """
    triangles = {name: each for name, each in read.items() if isinstance(each, Triangle)}
    if len(triangles) < 2:
        return [], []
    names, latest = np.array(list(triangles)), _latest(list(triangles.values()))
    named = np.array([is_total(name) for name in triangles])
    parts = latest * ~named[:, None]
    others = parts.sum(axis=0) - parts
    totals = _equal(latest, others) & (named | (parts.any(axis=1).sum() > 2))
    for row in np.flatnonzero(named):  # a subtotal stands just after its parts, or just before
        runs = np.concatenate([parts[:row][::-1].cumsum(axis=0), parts[row + 1 :].cumsum(axis=0)])
        totals[row] |= _equal(latest[row], runs).any()
    warnings = {
        "Left out, as a total of other segments": names[totals].tolist(),
        "Counted, though named like a total, as it does not add up the others": names[
            named & ~totals
        ].tolist(),
    }
    return names[totals].tolist(), [f"{text}: {listing(which)}." for text, which in warnings.items() if which]


def _latest(triangles: list[Triangle]) -> Floats:
    """Segments by origins, on paid where there is any."""
    origins = dict.fromkeys(origin for each in triangles for origin in each.origins)
    places = {origin: place for place, origin in enumerate(origins)}
    latest = np.zeros((len(triangles), len(places)))
    for row, each in enumerate(triangles):
        amounts = each.amounts.get("paid", next(iter(each.amounts.values())))
        latest[row, [places[origin] for origin in each.origins]] = latest_diagonal(amounts)[0]
    return latest


def _equal(amounts: Floats, sums: Floats) -> Bools:
    return np.less(np.abs(amounts - sums).sum(axis=-1), _ROUNDING * np.abs(amounts).sum(axis=-1))
