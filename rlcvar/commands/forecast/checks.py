"""Warnings for a book that lies outside what the critic learned."""

from collections.abc import Iterator

import numpy as np

from rlcvar.commands.forecast.estimate import BookForecast
from rlcvar.commands.shared.triangle_checks import typing_errors
from rlcvar.reserving.projection import project
from rlcvar.studies.forecast.model.books import LAGS, line_number
from rlcvar.studies.forecast.model.profile import profile

_MEASURES = {
    "premium": ("yearly premium, in thousands of US dollars,", ",.0f"),
    "loss_ratio": ("expected loss ratio", ".0%"),
    "first_year_paid": ("share paid in the first year", ".0%"),
    "case_reserve": ("case reserve, over its largest year's premium,", ".0%"),
    "booked_reserve": ("booked reserve, over its largest year's premium,", ".0%"),
}
_OLD_SHARE = 0.2


def file_warnings(forecast: BookForecast) -> Iterator[str]:
    """The reader's doubts, and cells that look mistyped: the critic takes every figure at its word."""
    triangle = forecast.triangle
    yield from triangle.warnings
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
    yield from _outside_ranges(forecast)
    if (no_premium := open_years & (book.premium <= 0)).any():
        yield f"There are claims but no positive premium for {book.named(no_premium)}, which few books had."
    if (negative := forecast.paid < 0).any():
        yield f"Paid to date is negative for {book.named(negative)}, which few books had."
    if forecast.chain_ladder(forecast.options.to).sum() < 0:
        yield "The chain ladder's reserve is negative, since paid amounts fall, so it is no guide here."
    calendar = book.years + lag
    if (
        stale := open_years
        & (calendar < calendar.max())
        & ((lag < LAGS) | (forecast.options.to == "ultimate"))
    ).any():
        yield (
            f"The figures for {book.named(stale)} stop before the valuation date. Each is forecast from its "
            "last figure, so anything paid since then is still in the forecast."
        )
    means = np.abs(forecast.draws.mean(axis=1))
    if (old := means[lag >= LAGS].sum()) > _OLD_SHARE * means.sum():
        yield (
            f"{old / means.sum():.0%} of the best estimate is for origins at or past lag {LAGS}, where the "
            "model has seen no payments. Check those by another method."
        )


def _outside_ranges(forecast: BookForecast) -> Iterator[str]:
    ranges = forecast.critic.about["ranges"][line_number(forecast.lob)]
    for name, (value,) in profile(forecast.books, forecast.critic.patterns).items():
        low, high = ranges.get(name, (-np.inf, np.inf))
        if value < low or value > high:
            what, style = _MEASURES[name]
            yield (
                f"This book lies outside what was learned: its {what} is {value:z{style}}, and 98% of "
                f"{forecast.lob or 'all'} books had {low:z{style}} to {high:z{style}}."
                + " Check --unit."
                * (name == "premium")
            )
