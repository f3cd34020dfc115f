"""Origins past lag 10, where the data end. This is a stated method, and no back-test has scored it.

The critic values such an origin as one at lag 9, where insurers still hold IBNR in proportion to the year's
size. That would never run off, so each further year moves the figure toward the origin's own reserve.
"""

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.studies.forecast.model.books import LAGS
from rlcvar.studies.forecast.model.history import History
from rlcvar.studies.forecast.model.totals import SCORES

YEARLY_DECAY = 0.8
"""Of the critic's weight; and of payments, where there is no reserve to go by."""
_LOG_DEVIATION = 0.5


def past_lag_10(history: History, quantiles: Floats) -> Floats:
    """Adjust the `ultimate` quantiles (books by origins by quantiles) of a history at one date."""
    books = history.books
    paid = history.amount("paid")
    yearly = np.maximum(paid - history.amount("paid", 2), 0) / 2
    reserve = yearly * YEARLY_DECAY / (1 - YEARLY_DECAY)
    for name in ("case", "booked"):
        reserve = np.where(books.has(name)[:, None, None], history.amount(name) - paid, reserve)
    own = np.sort(reserve[:, 0, :, None] * np.exp(_LOG_DEVIATION * SCORES - _LOG_DEVIATION**2 / 2))
    weight = YEARLY_DECAY ** np.maximum(books.age + 1 - LAGS, 0)[..., None]
    return weight * quantiles + (1 - weight) * own
