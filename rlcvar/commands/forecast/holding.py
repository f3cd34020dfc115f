"""The `hold` and `release` columns: the group policy's decision, by origin or by segment."""

from collections.abc import Sequence

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.commands.forecast.estimate import BookForecast
from rlcvar.commands.forecast.figures import summed
from rlcvar.commands.forecast.hold import Holding, by_origin, what_to_hold
from rlcvar.commands.shared.result import Column, Table, column


def origins_holding(forecast: BookForecast) -> Table:
    whole, holding = forecast.to_ultimate, _decide([forecast])
    hold = by_origin(float(holding.hold[0]), whole.draws)
    origins = column("origin", "Origin", "text", forecast.origins)
    return _table("origins", origins, hold, whole.booked_reserve, holding, forecast)


def segments_holding(names: Column, books: Sequence[BookForecast]) -> Table:
    holding = _decide(books)
    return _table("segments", names, holding.hold, _booked(books), holding, books[0])


def _booked(books: Sequence[BookForecast]) -> Floats:
    return np.array([book.to_ultimate.booked_reserve.sum() for book in books])


def _decide(books: Sequence[BookForecast]) -> Holding:
    """A fund has to last to the end, so the policy sees the ultimate cost whatever the horizon."""
    totals = [book.to_ultimate.total for book in books]
    return what_to_hold(totals, _booked(books).tolist(), [book.book.inputs for book in books])


def _table(
    key: str, labels: Column, hold: Floats, booked: Floats, holding: Holding, forecast: BookForecast
) -> Table:
    columns = [labels, summed("hold", "Hold", hold)]
    if np.isfinite(booked).any():
        columns.append(summed("release", "Release", booked - hold))
    notes = [holding.answer, *holding.notes]
    if forecast.options.to == "lag10":
        notes.append("Unlike the other figures, hold also covers what is paid after lag 10.")
    return Table(key, "What to hold", tuple(columns), tuple(notes))
