"""The fan chart: paid so far, and the forecast spread over the years to come."""

import re

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.commands.forecast.estimate import BookForecast
from rlcvar.commands.shared.result import Fan
from rlcvar.reserving.projection import project
from rlcvar.reserving.risk import value_at_risk
from rlcvar.studies.forecast.model.books import LAGS
from rlcvar.studies.forecast.model.history import latest_record
from rlcvar.studies.forecast.model.patterns import ratio

_YEARS_SHOWN = 6
_BANDS = {"90% range": (0.05, 0.95), "50% range": (0.25, 0.75)}


def fan(forecast: BookForecast) -> Fan:
    book, paid = forecast.book, forecast.paid.sum()
    history, due = _history(forecast), _share_due(forecast)
    if len(history) > 1 and (len(history) + len(due)) % 2 == 0:
        history = history[1:]  # a long axis labels every other point, and the last must be one of them

    def path(level: float) -> list[float]:
        return (paid + due * value_at_risk(forecast.total, level)).tolist()

    completed = project(book.amounts["paid"]).completed
    reach = np.minimum(forecast.lag[:, None] + np.arange(len(due)), min(completed.shape[1], LAGS) - 1)
    chain_ladder = np.take_along_axis(completed, np.maximum(reach, forecast.lag[:, None] - 1), axis=1).sum(
        axis=0
    )
    chain_ladder[-1] = paid + forecast.chain_ladder(forecast.options.to).sum()

    now = (book.years + forecast.lag).max() - 1
    offsets = range(1 - len(history), len(due) + 1)
    if re.fullmatch(r"\d{4}", book.origins[0]):
        labels = [str(int(book.origins[0]) + now + offset) for offset in offsets]
    else:
        labels = [f"{offset:+}" if offset else "Now" for offset in offsets]
    if forecast.options.to == "ultimate":
        labels[-1] = "Ultimate"
    return Fan(
        "Paid to date, and the forecast spread over the years by the usual payment pattern",
        tuple(labels),
        history.tolist(),
        path(0.5),
        {name: (path(low), path(high)) for name, (low, high) in _BANDS.items()},
        {"Chain ladder": chain_ladder.tolist()},
    )


def _history(forecast: BookForecast) -> Floats:
    """The book's cumulative paid at its latest year-ends, as far back as every origin's is known."""
    book = forecast.book
    dates = np.arange((book.years + forecast.lag).max())[-_YEARS_SHOWN:]
    age = np.minimum(dates - book.years[:, None], forecast.lag[:, None] - 1)
    totals = np.where(age >= 0, np.take_along_axis(book.amounts["paid"], np.maximum(age, 0), axis=1), 0).sum(
        axis=0
    )
    return totals[np.flatnonzero(np.isnan(totals)).max(initial=-1) + 1 :]


def _share_due(forecast: BookForecast) -> Floats:
    """The share of the forecast that is paid by each future year-end, and last by the horizon."""
    links = latest_record(forecast.books, forecast.critic.patterns).ratios("paid", "blended")[0, 0]
    pattern = np.cumprod([1, *np.maximum(links, 1.001)])
    age = np.minimum(forecast.lag, LAGS)[:, None] - 1
    reach = np.minimum(age + np.arange(1, max(LAGS - age.min(), 2)), LAGS - 1)
    shares = ratio(pattern[reach] - pattern[age], pattern[-1] - pattern[age])
    to_lag_10 = np.abs(forecast.quantiles(forecast.book.inputs, "lag10").mean(axis=1))
    whole = np.abs(forecast.quantiles(forecast.book.inputs, forecast.options.to).mean(axis=1)).sum()
    due = np.minimum(ratio(to_lag_10 @ shares, whole), 1)
    return np.append(due if forecast.options.to == "ultimate" else due[:-1], 1)
