"""A user's triangle as the critic needs it: yearly origins, at their year-ends."""

import re
from dataclasses import dataclass

import numpy as np

from rlcvar.arrays import Bools, Floats, Ints
from rlcvar.commands.shared.result import money
from rlcvar.commands.shared.triangle_checks import listing
from rlcvar.errors import RlcvarError
from rlcvar.reserving.chain_ladder import latest_diagonal
from rlcvar.studies.forecast.model.books import LAGS, Books, Inputs, line_number
from rlcvar.triangle import Triangle

FEWEST_ORIGINS, MOST_ORIGINS = 3, 40
_MOST_YEARS = 100
_MOST_CLAIMS = 1e4  # over premium; beyond it the two cannot be in one unit


@dataclass(frozen=True)
class YearEnds:
    """Amounts are origins by year-ends, in the file's unit."""

    origins: tuple[str, ...]
    years: Ints
    """Each origin's place in time, from 0. A year with no row leaves a gap."""
    inputs: Inputs
    amounts: dict[str, Floats]
    """Those of paid, case and booked that `inputs` uses."""
    premium: Floats
    booked: Floats
    """The ultimate now booked for each origin; NaN where the file gives none."""
    warnings: tuple[str, ...]

    def books(self, lob: str | None, usd_per_unit: float) -> Books:
        """A batch of one, with a row for every year. Its rows `years` are the origins."""
        lags = self.amounts["paid"].shape[1]
        grids = np.full((3, 1, self.years[-1] + 1, max(lags, LAGS)), np.nan)
        for grid, name in zip(grids, ("paid", "case", "booked"), strict=True):
            grid[0, self.years, :lags] = self.amounts.get(name, np.nan) * (usd_per_unit / 1000)
        premium = np.zeros(grids.shape[1:3])
        premium[0, self.years] = np.maximum(self.premium, 0) * (usd_per_unit / 1000)
        paid, case, booked = grids
        return Books(paid, case, booked, premium, np.array([line_number(lob)]), np.array([""]), np.array([0]))

    def named(self, chosen: Bools) -> str:
        return listing([self.origins[row] for row in np.flatnonzero(chosen)])


def year_ends(triangle: Triangle, inputs: Inputs | None) -> YearEnds:
    inputs, amounts = _measures(triangle, inputs)
    premium, (starts, ages) = _premium(triangle), _calendar(triangle)
    year, columns = starts // 12, {age: column for column, age in enumerate(ages)}
    # For each row of the file, its column at each year-end; −1 is a column of NaN.
    wanted = 12 * (year[:, None] + 1 + np.arange(ages[-1] // 12 + 1)) - starts[:, None]
    at = np.array([[columns.get(age, -1) for age in row] for row in wanted.tolist()])
    years, first, count = np.unique(year, return_index=True, return_counts=True)

    def by_year(rows: Floats) -> Floats:
        return np.add.reduceat(rows, first, axis=0)

    def at_year_ends(grid: Floats) -> Floats:
        return by_year(np.take_along_axis(np.pad(grid, ((0, 0), (0, 1)), constant_values=np.nan), at, axis=1))

    grids = {name: at_year_ends(grid.astype(float)) for name, grid in amounts.items()}
    seen = np.isfinite(grids["paid"])
    if not seen.any():
        raise RlcvarError(
            f"the forecast needs figures at the ends of the origin years, and the ages here are "
            f"{listing([str(age) for age in ages])} months"
        )
    labels = [
        triangle.origins[row] + (f" to {triangle.origins[row + size - 1]}" if size > 1 else "")
        for row, size in zip(first, count, strict=True)
    ]
    kept, lags = np.flatnonzero(seen.any(axis=1))[-1] + 1, np.flatnonzero(seen.any(axis=0))[-1] + 1
    book = YearEnds(
        tuple(labels[:kept]),
        years[:kept] - years[0],
        inputs,
        {name: grid[:kept, :lags] for name, grid in grids.items()},
        by_year(premium)[:kept],
        by_year(_booked_ultimate(triangle))[:kept],
        (
            *_regrouping(triangle, count),
            *_later_figures(triangle, amounts["paid"], grids["paid"][:kept], labels[kept:], ages),
        ),
    )
    _check(book)
    return book


def _measures(triangle: Triangle, inputs: Inputs | None) -> tuple[Inputs, dict[str, Floats]]:
    if "paid" not in triangle.amounts:
        hint = (
            "If these amounts are paid, give --measure paid"
            if "amount" in triangle.amounts
            else "If they are there under another heading, give --column paid=HEADING"
        )
        raise RlcvarError(f"the forecast needs paid claims, and none were found. {hint}.")
    if inputs != "paid" and "incurred" in triangle.amounts and triangle.incurred_is is None:
        raise RlcvarError(
            "the file does not say whether its incurred includes IBNR. Give --incurred-is case if it is "
            "paid plus case reserves, or --incurred-is booked if it has IBNR too."
        )
    found = {"case": triangle.case_incurred, "booked": triangle.booked_incurred}
    if inputs is None:
        inputs = "case" if found["case"] is not None else "paid" if found["booked"] is None else "booked"
    if inputs != "paid" and found[inputs] is None:
        raise RlcvarError(f"--inputs {inputs} needs a whole triangle of {inputs} incurred, and there is none")
    used = {"paid": (), "case": ("case",), "booked": ("case", "booked")}[inputs]
    return inputs, {"paid": triangle.amounts["paid"]} | {
        name: grid for name in used if (grid := found[name]) is not None
    }


def _premium(triangle: Triangle) -> Floats:
    if triangle.without_premium:
        raise RlcvarError(
            f"the forecast needs premium, and there is none for {listing(triangle.without_premium)}. "
            "Fill it in, with 0 only if nothing was earned."
        )
    if triangle.premium is None:
        raise RlcvarError(
            "the forecast needs each origin's earned premium, and none was found. If it is there under "
            "another heading, give --column premium=HEADING. `rlcvar reserve` works without it."
        )
    return triangle.premium


def _calendar(triangle: Triangle) -> tuple[Ints, list[int]]:
    """Each origin's start and each age, in months. A year runs from one multiple of 12 to the next."""
    months = triangle.origin_months
    if months not in (1, 2, 3, 4, 6, 12) or triangle.age_months is None:
        raise RlcvarError("the forecast needs origins of a year, or of whole months that add up to years")
    ages, starts = [round(age) for age in triangle.age_months], int(months) * np.arange(len(triangle.origins))
    if months < 12:  # years that end at the valuation date lose no figure
        valuation = (starts + np.array(ages)[latest_diagonal(triangle.amounts["paid"])[1]]).max()
        return starts + -valuation % 12, ages
    named = [int(year[0]) for origin in triangle.origins if (year := re.search(r"\d{4}", origin))]
    if len(named) == len(starts) and (np.diff(named) > 0).all() and named[-1] - named[0] < _MOST_YEARS:
        starts = 12 * (np.array(named) - named[0])
    return starts, ages


def _booked_ultimate(triangle: Triangle) -> Floats:
    booked: Floats = np.full(len(triangle.origins), np.nan)
    if triangle.incurred_is == "booked" and "incurred" in triangle.amounts:
        booked = latest_diagonal(triangle.amounts["incurred"])[0]
    elif triangle.incurred_is == "case" and triangle.latest_ibnr is not None:
        booked = latest_diagonal(triangle.amounts["incurred"])[0] + triangle.latest_ibnr
    return booked if triangle.booked is None else np.where(np.isnan(triangle.booked), booked, triangle.booked)


def _regrouping(triangle: Triangle, count: Ints) -> list[str]:
    if triangle.origin_months == 12:
        return []
    short = " The oldest is not a full year." * bool(count[0] * triangle.origin_months < 12)
    return [f"The origins were added up into years that end at the valuation date.{short}"]


def _later_figures(
    triangle: Triangle, paid: Floats, used: Floats, left_out: list[str], ages: list[int]
) -> list[str]:
    latest, column = latest_diagonal(paid)
    if triangle.part_year:
        latest = next(iter(each for name, each in triangle.part_year.amounts.items() if name != "incurred"))
        left_out = [*left_out, *triangle.part_year.origins[len(triangle.origins) :]]
    elif triangle.origin_months < 12 or not (np.array(ages)[column] % 12).any():
        return []
    since = np.nansum(latest[: len(used)]) - np.nansum(latest_diagonal(used)[0])
    young = f" {listing(left_out)} has had no year-end, and is left out." if left_out else ""
    return [
        f"The forecast is as at the last year-end. It does not use later figures, and still includes the "
        f"{money(float(since))} paid since.{young}"
    ]


def _check(book: YearEnds) -> None:
    paid, count = book.amounts["paid"], len(book.origins)
    if not FEWEST_ORIGINS <= count <= MOST_ORIGINS:
        raise RlcvarError(f"the forecast serves {FEWEST_ORIGINS} to {MOST_ORIGINS} origin years, not {count}")
    if paid.shape[1] < 2:
        raise RlcvarError("the forecast needs at least two year-ends of development, and there is only one")
    age = latest_diagonal(paid)[1]
    for name, grid in book.amounts.items():
        needed = np.take_along_axis(grid, np.maximum(age[:, None] - np.arange(3), 0), axis=1)
        if (lacking := np.isnan(needed).sum(axis=1) > 0).any():
            what = "paid" if name == "paid" else "incurred, like paid,"
            raise RlcvarError(
                f"the forecast needs {what} at each origin's last three year-ends, and lacks it for "
                f"{book.named(lacking)}" + ". Give --inputs paid to do without." * (name != "paid")
            )
        if (longer := latest_diagonal(grid)[1] > age).any():
            raise RlcvarError(f"incurred runs to a later age than paid for {book.named(longer)}")
    largest = max(np.nanmax(np.abs(grid)) for grid in book.amounts.values())
    if largest > 0 and not (book.premium > 0).any():
        raise RlcvarError("the forecast needs premium, and no origin has a positive one")
    if largest > _MOST_CLAIMS * max(book.premium.max(), 0):
        raise RlcvarError(f"claims are over {_MOST_CLAIMS:,.0f} times the premium: use one unit for both")
