"""Merz and Wüthrich's (2008) standard error of the claims development result (CDR).

That is how far the ultimate can move in a year. An origin's surprise in a step changes its own ultimate, and
through the link ratio also those of the younger origins. As in their paper, the sum is taken to first order.
"""

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.reserving.averages import nil_for_nan
from rlcvar.reserving.mack import carried_variances, estimation_shares, standard_errors
from rlcvar.reserving.projection import Projection


def one_year_errors(projection: Projection, steps_a_year: float = 1) -> tuple[Floats, float]:
    """For each origin and for the total; NaN where sigma cannot be measured.

    An uncertain tail is one more step, which only the origins at the last age make within the year.
    """
    ahead = projection.ahead
    within = np.clip(steps_a_year - (np.cumsum(ahead, axis=1) - ahead), 0, ahead)
    amounts = nil_for_nan(projection.completed[:, :-1])
    soon, later = within * amounts, (ahead - within) * amounts
    moved, size = soon.sum(axis=0), np.abs(soon).sum(axis=0)
    volume = nil_for_nan(projection.pairs[0]).sum(axis=0) + moved
    passed_on = np.divide(later, volume, out=np.zeros(later.shape), where=volume != 0)
    carried, share = carried_variances(projection), estimation_shares(projection)

    process = np.abs(soon) * (1 + passed_on) ** 2 + (size - np.abs(soon)) * passed_on**2
    each = np.where(ahead > 0, carried * (process + share * (soon + passed_on * moved) ** 2), 0).sum(axis=1)
    steps = carried * (size + share * moved**2) * (1 + passed_on.sum(axis=0)) ** 2
    total = np.where(ahead.any(axis=0), steps, 0).sum()

    ending = np.clip(steps_a_year - ahead.sum(axis=1), 0, 1) * projection.completed[:, -1]
    each += projection.tail_sigma**2 * np.abs(ending) + (projection.tail_se * ending) ** 2
    total += projection.tail_sigma**2 * np.abs(ending).sum() + (projection.tail_se * ending.sum()) ** 2
    # After a part-year diagonal the first-order sum can pass the error of the whole run-off.
    most, most_in_total = standard_errors(projection)
    return np.minimum(np.sqrt(each), most), float(np.minimum(np.sqrt(total), most_in_total))
