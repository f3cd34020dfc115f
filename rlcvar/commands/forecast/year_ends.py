"""A user's triangle as the model needs it: yearly origins, with a figure every twelve months."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from rlcvar.arrays import Bools, Floats, Ints
from rlcvar.commands.shared.part_year import part_year_notes, share_of_year, with_part_year
from rlcvar.commands.shared.result import money
from rlcvar.commands.shared.triangle_checks import listing
from rlcvar.errors import RlcvarError
from rlcvar.reader.cells.periods import age as numbered
from rlcvar.reader.cells.periods import periods
from rlcvar.reserving.chain_ladder import latest_diagonal
from rlcvar.reserving.projection import whole_periods
from rlcvar.studies.forecast.forecaster import in_another_unit
from rlcvar.studies.forecast.model.books import Inputs
from rlcvar.triangle import Triangle

FEWEST_ORIGINS, MOST_ORIGINS = 3, 40
_MOST_YEARS = 100
_ASSUMED_CASE = (
    "The file does not say whether its incurred includes IBNR, so it is taken to be paid plus case reserves. "
    "If it has IBNR too, give --incurred-is booked."
)


@dataclass(frozen=True)
class YearEnds:
    """Amounts are origins by lags, in the file's unit."""

    origins: tuple[str, ...]
    years: Ints
    """Each origin's place in time, from 0. A year with no row leaves a gap."""
    inputs: Inputs
    amounts: dict[str, Floats]
    """Those of paid, case and booked that `inputs` uses."""
    premium: Floats
    """All 0 where the file has none."""
    booked: Floats
    """The ultimate now booked for each origin; NaN where the file gives none."""
    warnings: tuple[str, ...]
    notes: tuple[str, ...] = ()
    months_early: int = 0
    """From the valuation to the end of its year."""
    part: float = 1.0
    """The share of a year that the last diagonal covers. At 1, every diagonal is `months_early`."""
    nil: tuple[int, int] = (0, 0)
    """How many of the first origins, and of the last, had no business. They hold nothing."""

    @property
    def written_rows(self) -> slice:
        return slice(self.nil[0], len(self.origins) - self.nil[1])

    @cached_property
    def written(self) -> "YearEnds":
        """As a model must see it: without the `nil` origins, whose zeros would pass for development."""
        if not any(self.nil):
            return self
        rows = self.written_rows
        lags = latest_diagonal(self.amounts["paid"][rows])[1].max() + 1
        return replace(
            self,
            origins=self.origins[rows],
            years=self.years[rows] - self.years[rows][0],
            amounts={name: grid[rows, :lags] for name, grid in self.amounts.items()},
            premium=self.premium[rows],
            booked=self.booked[rows],
            nil=(0, 0),
        )

    def by_origin(self, batch: np.ndarray, for_nil: float = 0) -> np.ndarray:
        """From a model's batch of one, with a row for each year of `written`, a row for each origin."""
        rows = batch[0, self.written.years]
        return np.pad(rows, [self.nil, *[(0, 0)] * (rows.ndim - 1)], constant_values=for_nil)

    def by_year(self, grid: Floats | None, fewest_lags: int = 0) -> Floats:
        """As a batch of one, with a row for every year. Its rows `years` are the origins."""
        lags = self.amounts["paid"].shape[1]
        batch = np.full((1, self.years[-1] + 1, max(lags, fewest_lags)), np.nan)
        if grid is not None:
            batch[0, self.years, :lags] = grid
        return batch

    def named(self, chosen: Bools) -> str:
        return listing([self.origins[row] for row in np.flatnonzero(chosen)])

    def year_label(self, date: int) -> str:
        """For a diagonal, counted from the first origin's first."""
        if re.fullmatch(r"\d{4}", self.origins[0]):
            return str(int(self.origins[0]) + date)
        offset = date - (self.years + latest_diagonal(self.amounts["paid"])[1]).max()
        return f"{offset:+}" if offset else "Now"

    def without_recent_years(self) -> dict[str, Bools]:
        """For each amount, the origins that lack it at one of their last three year-ends."""
        recent = np.maximum(latest_diagonal(self.amounts["paid"])[1][:, None] - np.arange(3), 0)
        return {
            name: np.isnan(np.take_along_axis(grid, recent, 1).sum(axis=1))
            for name, grid in self.amounts.items()
        }


def year_ends(triangle: Triangle, inputs: Inputs | None, from_valuation: bool = True) -> YearEnds:
    """Raises `RlcvarError`, with the cause, for a triangle that cannot be forecast.

    Without `from_valuation`, figures after the last year-end are left out.
    """
    notes, part = [], 1.0
    if (
        from_valuation
        and inputs != "paid"
        and "incurred" in triangle.amounts
        and triangle.incurred_is is None
    ):
        triangle = replace(triangle, incurred_is="booked" if inputs == "booked" else "case")
        if inputs is None:
            notes.append(_ASSUMED_CASE)
    if from_valuation and triangle.part_year and triangle.yearly and (triangle.age_months or [0])[0] == 12:
        notes, part = notes + part_year_notes(triangle), share_of_year(triangle)
        whole = with_part_year(triangle)
        triangle = replace(whole, part_year=None, age_months=tuple(12.0 * np.arange(1, len(whole.ages) + 1)))
    book = _by_years(triangle, inputs, from_valuation)
    if part < 1:
        book = replace(book, part=part, months_early=round(12 * (1 - part)))
    elif book.months_early:
        notes.append(
            f"The valuation is {12 - book.months_early} months into a year, so each origin is followed by "
            "its figures at that time of year. The newest is forecast for its whole year, as by the chain "
            "ladder."
        )
    if any(book.nil):
        nil = listing([origin for origin in book.origins if origin not in book.written.origins])
        notes.append(f"There is no business in {nil}, so the forecast is made from the other origins.")
    _check(book.written)
    if from_valuation and book.inputs != "paid":
        amounts = book.written.amounts
        paid, incurred = (latest_diagonal(amounts[name])[0][None] for name in ("paid", book.inputs))
        if in_another_unit(paid, incurred)[0]:
            book = _paid_alone(
                book, "the incurred is out of all proportion to it. Is it in another unit, or not cumulative?"
            )
    return _with_usable_incurred(
        replace(book, notes=tuple(notes)), required=inputs is not None or not from_valuation
    )


def _by_years(triangle: Triangle, inputs: Inputs | None, from_valuation: bool) -> YearEnds:
    inputs, amounts = _measures(triangle, inputs)
    starts, ages = _calendar(triangle)
    premium = np.zeros(len(starts)) if triangle.premium is None else np.nan_to_num(triangle.premium)
    early = _months_early(amounts["paid"], starts, ages) if from_valuation else 0
    year, columns = starts // 12, {age: column for column, age in enumerate(ages)}
    # For each row of the file, its column at each year-end; −1 is a column of NaN.
    wanted = 12 * (year[:, None] + 1 + np.arange(ages[-1] // 12 + 1)) - starts[:, None] - early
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
    later = (
        () if early else _later_figures(triangle, amounts["paid"], grids["paid"][:kept], labels[kept:], ages)
    )
    book = YearEnds(
        tuple(labels[:kept]),
        years[:kept] - years[0],
        inputs,
        {name: grid[:kept, :lags] for name, grid in grids.items()},
        by_year(premium)[:kept],
        by_year(_booked_ultimate(triangle))[:kept],
        (*_regrouping(triangle, count), *later),
        months_early=early,
    )
    figures = np.column_stack([*triangle.amounts.values(), _booked_ultimate(triangle)])
    return _with_nil_origins(book, by_year(np.nansum(np.abs(figures), axis=1))[:kept] > 0)


def _with_nil_origins(book: YearEnds, has_claims: Bools) -> YearEnds:
    """Marks the years before a line began, and those after it ended."""
    # An origin with no figure at all is not known to be nil.
    written = has_claims | (book.premium > 0) | np.isnan(book.amounts["paid"]).all(axis=1)
    # Without premium, a young origin's claims may just be yet to come.
    before, after = int(written.argmax()), int(written[::-1].argmax()) if (book.premium > 0).any() else 0
    if len(written) - before - after >= FEWEST_ORIGINS:
        return replace(book, nil=(before, after))
    if not before:
        return book
    warning = (
        f"Fewer than {FEWEST_ORIGINS} origins have any business, so the zeros before {book.origins[before]} "
        "are read as development. The forecast may be far too low."
    )
    return replace(book, warnings=(*book.warnings, warning))


def _months_early(paid: Floats, starts: Ints, ages: list[int]) -> int:
    """From the valuation to the end of its year, if earlier figures share its time of year; else 0."""
    early = int(-(starts + np.array(ages)[latest_diagonal(paid)[1]]).max() % 12)
    return (
        early
        if early and (np.isfinite(paid[:, (np.array(ages) + early) % 12 == 0]).sum(axis=1) > 1).any()
        else 0
    )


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


def _calendar(triangle: Triangle) -> tuple[Ints, list[int]]:
    """Each origin's start and each age, in months. A year runs from one multiple of 12 to the next."""
    months = triangle.origin_months
    if months not in (1, 2, 3, 4, 6, 12) or triangle.age_months is None:
        raise RlcvarError("the forecast needs origins of a year, or of whole months that add up to years")
    ages, starts = [round(age) for age in triangle.age_months], _starts(triangle.origins, int(months))
    if months < 12:  # years that end at the valuation date lose no figure
        valuation = (starts + np.array(ages)[latest_diagonal(triangle.amounts["paid"])[1]]).max()
        return starts + -valuation % 12, ages
    return starts, ages


def _starts(origins: tuple[str, ...], months: int) -> Ints:
    """In months from the first, with room for any origin that the labels show to be missing."""
    years = [12 * int(year[0]) for origin in origins if (year := re.search(r"\d{4}", origin))]
    counts = [count for origin in origins if (count := numbered(origin))]
    readings = [np.diff([each.start for each in periods(origins) or []]), np.diff(years)]
    if len({words for _, words in counts}) == 1:
        # Numbers may count back, as in N-2, N-1, N, or pass from 99 to 00.
        apart = np.abs(np.diff([number for number, _ in counts]))
        readings.append(months * np.minimum(apart, 100 - apart))
    for steps in readings:
        whole = len(steps) == len(origins) - 1 and ((steps > 0) & (steps % months == 0)).all()
        if whole and steps.sum() < 12 * _MOST_YEARS:
            return np.append(0, steps.cumsum()).astype(int)
    return months * np.arange(len(origins))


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
    short = " The oldest is not a full year." if count[0] * triangle.origin_months < 12 else ""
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
    if not np.isfinite(np.diff(whole_periods(paid, book.part))).any():
        raise RlcvarError("the forecast needs at least two year-ends of development, and there is only one")
    if (blank := np.isfinite(paid).sum(axis=1) == 0).any():
        raise RlcvarError(
            f"the forecast needs a paid figure for each origin, and has none for {book.named(blank)}"
        )
    # A stray negative figure in a book that is otherwise empty does not make it one of recoveries.
    mostly_negative = (paid < 0).any(axis=1).sum() > count / 2
    if mostly_negative and not any((grid > 0).any() for grid in book.amounts.values()):
        raise RlcvarError(
            "the amounts are negative, as recoveries are, and the forecast knows only costs. Change their "
            "sign to forecast them on their own, or add them to their claims with --sum"
        )


def _with_usable_incurred(book: YearEnds, required: bool) -> YearEnds:
    """Incurred must be known as far as paid is. If it is not, and is not `required`, paid is used alone."""
    written = book.written
    age = latest_diagonal(written.amounts["paid"])[1]
    for grid in written.amounts.values():
        if (apart := (latest_diagonal(grid)[1] != age) | np.isnan(grid).all(axis=1)).any():
            cause = f"incurred and paid stop at different ages for {written.named(apart)}"
            if required:
                raise RlcvarError(f"{cause}. Give --inputs paid to do without incurred.")
            return _paid_alone(book, f"{cause}.")
    return book


def _paid_alone(book: YearEnds, cause: str) -> YearEnds:
    warnings = (*book.warnings, f"The forecast uses paid alone, since {cause}")
    return replace(book, inputs="paid", amounts={"paid": book.amounts["paid"]}, warnings=warnings)
