"""The best estimate by the year in which it is paid, and its present value."""

from collections.abc import Mapping

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.commands.forecast.estimate import MixForecast
from rlcvar.commands.forecast.figures import percent, summed
from rlcvar.commands.shared.result import Column, Result, Table, column, money
from rlcvar.reserving.risk import value_at_risk
from rlcvar.studies.forecast.model.totals import MEAN_WEIGHTS, at_levels, join_lines

_YEARS_SHOWN = 12


def payments_by_year(forecasts: Mapping[str, MixForecast], by_segment: bool) -> Result:
    """The yearly totals for people, and a row for each origin and year for programs."""
    return Result(tables=(_yearly(list(forecasts.values())), _by_origin_and_year(forecasts, by_segment)))


def present_value(labels: Column, key: str, books: list[MixForecast], by_segment: bool) -> Result:
    """Nothing unless there is a rate to discount at."""
    options = books[0].options
    if (discount := options.discount) is None:
        return Result()
    parts = [book.discounted(discount.curve) for book in books]
    if by_segment:
        joined = join_lines(np.array([total for _, total in parts]), books[0].critic.line_correlation)
        means, enough, total = (
            joined.mean(axis=1),
            value_at_risk(joined, options.level, axis=1),
            joined.sum(axis=0),
        )
    else:
        ((quantiles, total),) = parts
        means, enough = quantiles @ MEAN_WEIGHTS, at_levels(quantiles, [options.level])[:, 0]
    in_all = value_at_risk(total, options.level)
    columns = (
        labels,
        summed("discounted_best_estimate", "Best estimate", means),
        column("discounted_at_confidence", f"At {percent(options.level)}", "money", enough, in_all),
    )
    note = "Each year's payments are taken to be made at its middle."
    sentence = (
        f"Discounted at {discount.description}, the best estimate is {money(means.sum())}, and "
        f"{money(in_all, means.sum())} is enough with {percent(options.level)} confidence."
    )
    return (
        Result(tables=(Table(key, "Discounted", columns, (note,)),), answer=(sentence,)) + discount.result()
    )


def _added(by_year: list[Floats]) -> Floats:
    years = max(map(len, by_year))
    return np.sum([np.pad(each, (0, years - len(each))) for each in by_year], axis=0)


def _yearly(books: list[MixForecast]) -> Table:
    amounts = {"best_estimate": _added([book.by_year.sum(axis=0) for book in books])}
    if discount := books[0].options.discount:
        amounts["discounted"] = _added(
            [book.by_year.sum(axis=0) * book.discount_factors(discount.curve) for book in books]
        )
    overdue, years = amounts["best_estimate"][0] != 0, len(amounts["best_estimate"])
    starts = list(range(0 if overdue else 1, min(years, _YEARS_SHOWN + 2)))
    labels = [str(year) for year in starts]
    if years > _YEARS_SHOWN + 2:
        labels[-1] += " and later"
    headings = {"best_estimate": "Best estimate", "discounted": "Discounted"}
    columns = [summed(key, headings[key], np.add.reduceat(each, starts)) for key, each in amounts.items()]
    notes = [
        "Year 1 is the twelve months after the valuation. The JSON and the workbook also split each year by "
        "origin."
    ]
    if overdue:
        notes.append("Year 0 has what fell due before the valuation, on origins whose figures stop earlier.")
    return Table(
        "yearly_payments",
        "Payments by year",
        (column("year", "Year", "text", labels), *columns),
        tuple(notes),
    )


def _by_origin_and_year(forecasts: Mapping[str, MixForecast], by_segment: bool) -> Table:
    rows: dict[str, list] = {"segment": [], "origin": [], "year": [], "best_estimate": [], "discounted": []}
    for name, book in forecasts.items():
        # Every origin has a year 1, even if it pays nothing.
        origin, year = np.nonzero((book.by_year != 0) | (np.arange(book.by_year.shape[1]) == 1))
        rows["segment"] += [name] * len(year)
        rows["origin"] += [book.origins[row] for row in origin]
        rows["year"] += year.tolist()
        rows["best_estimate"] += book.by_year[origin, year].tolist()
        if discount := book.options.discount:
            rows["discounted"] += (book.by_year * book.discount_factors(discount.curve))[
                origin, year
            ].tolist()
    columns = [
        column("origin", "Origin", "text", rows["origin"]),
        column("year", "Year", "count", rows["year"]),
        column("best_estimate", "Best estimate", "money", rows["best_estimate"]),
    ]
    if by_segment:
        columns.insert(0, column("segment", "Segment", "text", rows["segment"]))
    if rows["discounted"]:
        columns.append(column("discounted", "Discounted", "money", rows["discounted"]))
    return Table("payments", "Payments by origin and year", tuple(columns), shown=False)
