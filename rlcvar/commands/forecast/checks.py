"""Warnings about the file, and about a book that the model may not serve well."""

from collections.abc import Iterator

import numpy as np

from rlcvar.commands.forecast.book import BookForecast
from rlcvar.commands.shared.triangle_checks import typing_errors
from rlcvar.reserving.projection import project
from rlcvar.studies.forecast.model.books import LAGS


def file_warnings(forecast: BookForecast) -> Iterator[str]:
    """The reader's doubts, and cells that look mistyped: the model takes every figure at its word."""
    triangle = forecast.triangle
    yield from triangle.warnings
    if forecast.booked_in_part.any():
        yield (
            f"{forecast.book.named(forecast.booked_in_part)} has not ended and is forecast whole, with "
            "claims yet to occur. So its booked reserve is not compared, nor is the total. To count only "
            "the claims so far, give --period year --part-year."
        )
    for measure in ("paid",) if forecast.book.inputs == "paid" else ("paid", "incurred"):
        for text in typing_errors(triangle, project(triangle.amounts[measure])):
            yield f"On {measure}: {text[0].lower()}{text[1:]}"


def book_warnings(forecast: BookForecast) -> Iterator[str]:
    book, lag, open_years = forecast.book, forecast.lag, ~forecast.closed
    yield from book.warnings
    if (still_booked := forecast.closed & (book.booked - forecast.paid > 1e-9 * np.abs(book.booked))).any():
        yield (
            f"The forecast holds nothing for {book.named(still_booked)}, as no case reserve or recent "
            "payment shows a claim, but a reserve is still booked. Keep it if you expect late claims."
        )
    if not open_years.any():
        return
    yield from forecast.doubts()
    if (negative := forecast.paid < 0).any():
        yield f"Paid to date is negative for {book.named(negative)}, which few books had."
    if forecast.chain_ladder.sum() < 0:
        yield "The chain ladder's reserve is negative, since paid amounts fall, so it is no guide here."
    calendar = book.years + lag
    if (
        stale := open_years
        & (calendar < calendar.max())
        & ((lag < LAGS) | (forecast.options.to == "ultimate"))
    ).any() and forecast.options.to != "next_year":
        yield (
            f"The figures for {book.named(stale)} stop before the valuation date. Each is forecast from its "
            "last figure, so anything paid since then is still in the forecast."
        )
