"""A book as the model takes it, and the model's payments moved to the book's valuation date.

The model knows whole years only. A last diagonal that lies part-way through a year is first carried to the
year-end by the chain ladder's interpolated factors, as `rlcvar reserve` does it.
"""

from dataclasses import replace

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.commands.forecast.year_ends import YearEnds
from rlcvar.reserving.chain_ladder import latest_diagonal
from rlcvar.reserving.projection import project, whole_periods
from rlcvar.studies.forecast.mix.estimates import ESTIMATES
from rlcvar.studies.forecast.mix.payments import Payments
from rlcvar.studies.forecast.mix.triangles import Triangles
from rlcvar.studies.forecast.model.books import line_number
from rlcvar.studies.forecast.model.patterns import ratio


def history_of(book: YearEnds, lob: str | None, usd_per_unit: float | None) -> Triangles:
    """Only what was seen after whole years, for a back-test."""
    amounts = {name: whole_periods(grid, book.part) for name, grid in book.amounts.items()}
    return _triangles(book, amounts, lob, usd_per_unit)


def in_whole_years(book: YearEnds, lob: str | None, usd_per_unit: float | None) -> Triangles:
    """With the last diagonal at the end of its year, and the newest origin grown to a whole year."""
    amounts = book.amounts
    if book.part < 1:
        amounts = {
            name: np.where(np.isnan(grid), np.nan, project(grid, part=book.part).completed)
            / _shares(book)[:, None]
            for name, grid in amounts.items()
        }
    return _triangles(book, amounts, lob, usd_per_unit)


def from_valuation(payments: Payments, book: YearEnds, whole: Triangles) -> Payments:
    """The `payments` of `in_whole_years`, with the rest of the present year put before them."""
    if book.part == 1:
        return payments
    shares = np.ones(whole.age.shape)
    shares[0, book.years] = _shares(book)
    payments = payments.times(shares[..., None])
    latest, age = latest_diagonal(book.amounts["paid"])
    rest = (whole.latest(whole.paid) * shares)[0, book.years] - latest
    moving = book.years + age == whole.date[0]
    cell, following = ((0, book.years[moving], age[moving] + step) for step in (0, 1))
    rest = rest[moving]
    changes = {
        "mean": rest,
        "scale": np.abs(rest),
        "starts": age[moving] + book.part,
        "errors": np.abs(rest)[:, None]
        * ratio(payments.errors[following], payments.scale[following][:, None]),
        "estimates": rest[:, None],
        "weights": np.array(list(ESTIMATES)) == "chain_ladder",
    }
    changed = {name: getattr(payments, name).copy() for name in changes}
    for name, values in changes.items():
        changed[name][cell] = values
    return replace(payments, **changed)


def _is_new(book: YearEnds) -> bool:
    """Whether the newest origin is still in its first year."""
    return book.months_early > 0 and latest_diagonal(book.amounts["paid"])[1][-1] == 0


def _shares(book: YearEnds) -> Floats:
    """How much of each origin's year is forecast."""
    return np.append(np.ones(len(book.years) - 1), book.part if _is_new(book) else 1)


def _triangles(
    book: YearEnds, amounts: dict[str, Floats], lob: str | None, usd_per_unit: float | None
) -> Triangles:
    premium = np.zeros((1, book.years[-1] + 1))
    premium[0, book.years] = np.maximum(book.premium, 0)
    if _is_new(book):
        # The file may give the premium earned so far, or the year's. The year before tells which.
        gone, (before, newest) = 1 - book.months_early / 12, premium[0, book.years[-2:]]
        if newest < np.sqrt(gone) * before:
            premium[0, -1] /= gone
    incurred = None if book.inputs == "paid" else book.by_year(amounts[book.inputs])
    # The critic knows only figures at year-ends.
    unit = None if book.months_early and book.part == 1 else usd_per_unit
    return Triangles.of(
        book.by_year(amounts["paid"]), incurred, premium, book.inputs == "booked", line_number(lob), unit
    )
