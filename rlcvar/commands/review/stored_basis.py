"""What a segment's selection rested on, as its review's JSON keeps it, to be applied again to later data."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from rlcvar.arrays import Bools, Floats
from rlcvar.commands.review.ages import Months, age_months, as_pattern, cell_months, latest_months
from rlcvar.commands.review.choices import SegmentChoices
from rlcvar.commands.shared.part_year import share_of_year
from rlcvar.reserving.methods import METHODS, MethodInputs
from rlcvar.reserving.pattern import DevelopmentPattern
from rlcvar.reserving.projection import project
from rlcvar.reserving.selection import Selection
from rlcvar.reserving.tail import tail_pattern
from rlcvar.triangle import PartYear, Triangle


def by_origin(values: Floats, origins: Sequence[str], wanted: Sequence[str]) -> Floats:
    """`values`, which go by `origins`, in the order of `wanted`. NaN for an origin that they lack."""
    rows = {origin: row for row, origin in enumerate(origins)}
    return np.append(values, np.nan)[[rows.get(origin, -1) for origin in wanted]]


def cells_at(triangle: Triangle, measure: str, origins: Sequence[str], months: Floats) -> Floats:
    """The triangle's amounts for these `origins` (rows) at these ages. NaN where it has none."""
    found = np.full(months.shape, np.nan)
    if measure not in triangle.amounts:
        return found
    rows = {origin: row for row, origin in enumerate(triangle.origins)}
    ages, amounts = cell_months(triangle).tolist(), triangle.amounts[measure].tolist()
    for place, origin in enumerate(origins):
        if origin in rows:
            known = dict(zip(ages[rows[origin]], amounts[rows[origin]], strict=True))
            found[place] = [known.get(age, np.nan) for age in months[place].tolist()]
    return found


@dataclass(frozen=True)
class StoredBasis:
    """Each array has a figure for each of the triangle's origins, except the factors."""

    triangle: Triangle
    choices: SegmentChoices
    """With ages as its triangle labels them."""
    chosen_ages: dict[str, Months]
    """What each age in the choices meant, as the actuary wrote it."""
    factors: dict[str, Floats]
    """By measure: the selected link ratios, and then the tail."""
    loss_ratios: dict[str, Floats]
    by_method: dict[str, Floats]
    """The ultimates."""
    weights: dict[str, Floats]
    at_least_paid: Bools
    """True of the origins on the default rule."""
    overrides: Floats

    def tail_shares(self, measure: str) -> Floats:
        """How much of the tail develops in each step after the last age."""
        tail = getattr(self.choices, measure).tail
        return tail_pattern(self.factors[measure][:-1], tail if isinstance(tail, str) else "loglinear")

    def pattern(self, measure: str) -> DevelopmentPattern:
        factors = self.factors[measure]
        return as_pattern(self.triangle, factors[:-1]).with_tail(factors[-1], self.tail_shares(measure))

    def applied_to(self, triangle: Triangle, forecast: Floats | None) -> MethodInputs:
        """The stored factors, tails and loss ratios, on the amounts and ages of any triangle."""
        ages, now = age_months(triangle), latest_months(triangle)
        projections, loss_ratios, premium = {}, {}, triangle.premium
        if premium is None and self.triangle.premium is not None:
            premium = by_origin(self.triangle.premium, self.triangle.origins, triangle.origins)
        for measure, cumulative in triangle.amounts.items():
            if measure not in self.factors:
                continue
            pattern = self.pattern(measure)
            factors = pattern.growth(ages, np.append(ages[1:], np.inf))
            projection = project(cumulative, factors[:-1], tail=factors[-1], part=share_of_year(triangle))
            projections[measure] = replace(projection, to_last_age=pattern.growth(now, ages[-1:]))
            if measure in self.loss_ratios:
                stored = self.loss_ratios[measure]
                loss_ratios[measure] = by_origin(stored, self.triangle.origins, triangle.origins)
        return MethodInputs(projections, premium, loss_ratios, forecast)

    def selected(self, by_method: Mapping[str, Floats], paid: Floats, origins: Sequence[str]) -> Floats:
        """The ultimates by the stored weights and overrides, for `origins`, by which the arguments go.

        A method that no longer has a figure keeps its stored one. An origin that was not stored gets NaN.
        """
        own, total = self.triangle.origins, np.zeros(len(self.overrides))
        for name, weight in self.weights.items():
            ultimates = self.by_method[name]
            if name in by_method:
                new = by_origin(by_method[name], origins, own)
                ultimates = np.where(np.isnan(new), ultimates, new)
            total += weight * np.nan_to_num(ultimates)
        weighted = total / sum(self.weights.values())
        held = np.where(self.at_least_paid, np.fmax(weighted, by_origin(paid, origins, own)), weighted)
        return by_origin(np.where(np.isnan(self.overrides), held, self.overrides), own, origins)

    def reselected(self, by_rule: Selection, origins: Sequence[str]) -> Floats:
        """As `selected`, from methods on other factors. An origin that was on the default rule stays on it.

        The rule leaves out a measure whose factors are not positive, which is no change of method. It is one
        if the data has gained or lost a measure or premium, so the stored weights then stand.
        """
        ultimates = self.selected(by_rule.ultimates, by_rule.projections["paid"].latest, origins)
        if (set(by_rule.projections), set(by_rule.loss_ratios)) != (set(self.factors), set(self.loss_ratios)):
            return ultimates
        ruled = by_origin(
            1.0 * (self.at_least_paid & np.isnan(self.overrides)), self.triangle.origins, origins
        )
        return np.where(ruled == 1, by_rule.ultimate, ultimates)


def basis_record(
    triangle: Triangle,
    choices: SegmentChoices,
    chosen_ages: Mapping[str, Months],
    selection: Selection,
    overrides: Floats,
) -> dict[str, Any]:
    """The part of a basis that the segment's tables in the JSON do not already hold."""
    ends = (selection.projections["paid"].age + 1).tolist()
    return {
        "origin_months": triangle.origin_months,
        "first_age_months": float(age_months(triangle)[0]),
        "step_months": triangle.step_months,
        "part_year_months": triangle.part_year.months if triangle.part_year else None,
        "cumulative": {
            measure: [_with_nulls(row[:end]) for row, end in zip(cells.tolist(), ends, strict=True)]
            for measure, cells in triangle.amounts.items()
        },
        "premium": None if triangle.premium is None else _with_nulls(triangle.premium.tolist()),
        "choices": choices.model_dump(exclude_unset=True),
        "chosen_ages": {age: list(months) for age, months in chosen_ages.items()},
        "weights": {name: weight.tolist() for name, weight in selection.weights.items() if weight.any()},
        "at_least_paid": np.isfinite(selection.floor).tolist(),
        "overrides": _with_nulls(overrides.tolist()),
    }


def _with_nulls(amounts: list[float]) -> list[float | None]:
    return [None if math.isnan(amount) else amount for amount in amounts]


def read_basis(detail: Mapping[str, Any], record: Mapping[str, Any]) -> StoredBasis:
    """From a segment's `detail` in the JSON and its `basis_record`. Raises a built-in error if malformed."""
    rows = detail["origins"]
    origins = tuple(str(row["origin"]) for row in rows)
    ages = tuple(str(step["from_age"]) for step in detail["paid"]["link_ratios"])

    def figures(values: Any, count: int = len(origins), blanks: bool = True) -> Floats:
        found = np.array(values, dtype=float).reshape(count)
        if np.isinf(found).any() or (not blanks and np.isnan(found).any()):
            raise ValueError("a figure is not finite")
        return found

    def column(key: str) -> Floats:
        return figures([row[key] for row in rows])

    amounts = {
        measure: np.array([figures([*row, *[None] * (len(ages) - len(row))], len(ages)) for row in cells])
        for measure in ("paid", "incurred")
        if (cells := record["cumulative"].get(measure))
    }
    lengths = [record[f"{key}_months"] for key in ("origin", "first_age", "step")]
    origin, first, step = figures(lengths, len(lengths), blanks=False).tolist()
    weights = {str(name): figures(each, blanks=False) for name, each in record["weights"].items()}
    part = record["part_year_months"]
    if min(origin, step) <= 0 or (part is not None and not 0 < part < origin) or "paid" not in amounts:
        raise ValueError("the triangle has no ages or no amounts")
    if not np.all(sum(weights.values()) > 0) or any(len(each) != len(origins) for each in amounts.values()):
        raise ValueError("an origin has no weights or no amounts")
    triangle = Triangle(
        origins,
        ages,
        amounts,
        None if record["premium"] is None else figures(record["premium"]),
        origin_months=origin,
        step_months=step,
        age_months=(first,),
        part_year=None if part is None else PartYear(origins, {}, part, None),
    )
    return StoredBasis(
        triangle,
        SegmentChoices.model_validate(record["choices"]),
        {str(age): (float(start), float(end)) for age, (start, end) in record["chosen_ages"].items()},
        {
            measure: figures(
                [each["link_ratio"] for each in detail[measure]["link_ratios"]], len(ages), False
            )
            for measure in amounts
        },
        {each: column(key) for each in amounts if (key := f"{each}_expected_loss_ratio") in rows[0]},
        {name: column(name) for name in (*weights, *(name for name in METHODS if name in rows[0]))},
        weights,
        figures(record["at_least_paid"]) == 1,
        figures(record["overrides"]),
    )
