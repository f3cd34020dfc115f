"""The `hold` and `release` columns: the group policy's decision, by origin or by segment."""

from collections.abc import Sequence

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.commands.forecast.book import BookForecast
from rlcvar.commands.forecast.critic_only import CriticForecast
from rlcvar.commands.forecast.figures import summed
from rlcvar.commands.forecast.hold import Holding, by_origin, what_to_hold
from rlcvar.commands.shared.result import Column, Table, column


def origins_holding(forecast: BookForecast) -> Table:
    whole, holding = forecast.for_holding, _decide([forecast])
    hold = by_origin(float(holding.hold[0]), whole.draws)
    origins = column("origin", "Origin", "text", forecast.origins)
    return _table("origins", origins, hold, whole.booked_reserve, holding, [forecast])


def segments_holding(names: Column, books: Sequence[BookForecast]) -> Table:
    holding = _decide(books)
    return _table("segments", names, holding.hold, _booked(books), holding, books)


def _booked(books: Sequence[BookForecast]) -> Floats:
    return np.array([book.for_holding.booked_reserve.sum() for book in books])


def _decide(books: Sequence[BookForecast]) -> Holding:
    """A fund has to last to the end, so the policy sees the ultimate cost whatever the horizon."""
    totals = [book.for_holding.total for book in books]
    return what_to_hold(totals, _booked(books).tolist(), [book.book.inputs for book in books])


def _table(
    key: str, labels: Column, hold: Floats, booked: Floats, holding: Holding, books: Sequence[BookForecast]
) -> Table:
    options, columns = books[0].options, [labels, summed("hold", "Hold", hold)]
    if np.isfinite(booked).any() or any(book.booked_in_part.any() for book in books):
        columns.append(summed("release", "Release", booked - hold))
    notes = [holding.answer, *holding.notes]
    if options.to != "ultimate":
        notes.append("Unlike the other figures, hold covers the whole run-off.")
    if not all(isinstance(book.for_holding, CriticForecast) for book in books):
        notes.append(
            "The policy was tested on the forecasts of the network for US lines alone. Where that network "
            "does not suit a book, the policy is given the forecast above, and has no track record."
        )
    return Table(key, "What to hold", tuple(columns), tuple(notes), shown=options.hold)
