"""The fan chart: paid so far, and the forecast's range for each year to come."""

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.commands.forecast.estimate import MixForecast
from rlcvar.commands.shared.result import Fan
from rlcvar.studies.forecast.model.totals import at_levels

_YEARS_BACK, _YEARS_AHEAD = 6, 10
_BANDS = {"90% range": (0.05, 0.95), "50% range": (0.25, 0.75)}


def fan(forecast: MixForecast) -> Fan:
    paid, due = forecast.paid.sum(), forecast.weights_by_year.cumsum(axis=0)[1:]
    cut_short = len(due) > _YEARS_AHEAD
    if cut_short:
        due = due[[*range(_YEARS_AHEAD - 1), -1]]
    history = _history(forecast)
    if len(history) > 1 and (len(history) + len(due)) % 2 == 0:
        history = history[1:]  # a long axis labels every other point, and the last must be one of them
    quantiles = forecast.payments.total(due)[:, 0]

    def path(level: float) -> list[float]:
        return (paid + at_levels(quantiles, [level])[:, 0]).tolist()

    now = int(forecast.triangles.date[0])
    labels = [
        forecast.book.written.year_label(now + offset) for offset in range(1 - len(history), len(due) + 1)
    ]
    if cut_short:
        labels[-1] = "Ultimate"
    return Fan(
        "Paid to date, and the forecast",
        tuple(labels),
        history.tolist(),
        path(0.5),
        {name: (path(low), path(high)) for name, (low, high) in _BANDS.items()},
        {"Chain ladder": (paid + (forecast.chain_ladder_cells * due).sum(axis=(1, 2, 3))).tolist()},
    )


def _history(forecast: MixForecast) -> Floats:
    """The book's cumulative paid at its latest year-ends, as far back as every origin's is known."""
    book, lag = forecast.book.written, forecast.lag[forecast.book.written_rows]
    dates = np.arange((book.years + lag).max())[-_YEARS_BACK:]
    age = np.minimum(dates - book.years[:, None], lag[:, None] - 1)
    totals = np.where(age >= 0, np.take_along_axis(book.amounts["paid"], np.maximum(age, 0), axis=1), 0).sum(
        axis=0
    )
    return totals[np.flatnonzero(np.isnan(totals)).max(initial=-1) + 1 :]
