"""Ages in months, by which cells and choices are carried from one review's triangle to the next one's."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.commands.reserve.factors import project_as_chosen
from rlcvar.commands.reserve.options import ReserveOptions
from rlcvar.commands.review.choices import EXTREMES, ChoiceError, Factors, SegmentChoices, naming_keys
from rlcvar.commands.shared.part_year import share_of_year
from rlcvar.commands.shared.triangle_checks import listing
from rlcvar.reserving.chain_ladder import development_pairs, latest_diagonal
from rlcvar.reserving.pattern import DevelopmentPattern
from rlcvar.reserving.projection import whole_periods
from rlcvar.triangle import Triangle

Months = tuple[float, float]
"""The ages at which a step starts and ends."""
_IN_MONTHS = re.compile(r"(\d{1,4}) ?(?:-|to) ?(\d{1,4})")
_FLAT = 1e-9


def age_months(triangle: Triangle) -> Floats:
    """Of each column. The ages must be evenly spaced."""
    assert triangle.step_months
    first = triangle.age_months[0] if triangle.age_months else triangle.step_months
    return first + triangle.step_months * np.arange(len(triangle.ages), dtype=float)


def cell_months(triangle: Triangle) -> Floats:
    """Of each cell. Those of a part-year diagonal are younger than their columns."""
    paid, part = triangle.amounts["paid"], share_of_year(triangle)
    early = np.isnan(whole_periods(paid, part)) & ~np.isnan(paid)
    return np.round(age_months(triangle) - early * (1 - part) * triangle.origin_months, 6)


def latest_months(triangle: Triangle) -> Floats:
    """Of each origin's latest amount."""
    age = latest_diagonal(triangle.amounts["paid"])[1]
    return cell_months(triangle)[np.arange(len(age)), age]


def unfinished_origin(triangle: Triangle) -> str | None:
    """The newest origin, if its period had not ended by the valuation."""
    return triangle.origins[-1] if latest_months(triangle)[-1] < triangle.origin_months else None


def step_name(step: Months) -> str:
    """As a choice gives it, such as "12-24"."""
    return f"{step[0]:g}-{step[1]:g}"


def steps_by_label(triangle: Triangle) -> dict[str, Months]:
    months = age_months(triangle).tolist()
    return {age: (months[step], months[step + 1]) for step, age in enumerate(triangle.ages[:-1])}


def as_pattern(triangle: Triangle, ratios: Floats) -> DevelopmentPattern:
    assert triangle.step_months
    return DevelopmentPattern(ratios, age_months(triangle)[0], triangle.step_months, triangle.origin_months)


def named_ages(choices: SegmentChoices, triangle: Triangle) -> Iterator[tuple[str, str]]:
    """Each age that the choices name for the triangle's measures, with its key."""
    for measure in triangle.amounts:
        factors = getattr(choices, measure)
        yield from ((age, f"{measure}.link_ratios") for age in factors.link_ratios)
        cells = (entry for entry in factors.exclude if entry not in EXTREMES)
        yield from ((entry.rpartition(":")[2].strip(), f"{measure}.exclude") for entry in cells)


class PlacedChoices(NamedTuple):
    choices: SegmentChoices
    """With every age as the triangle labels it."""
    months: dict[str, Months]
    """What each age meant, as the actuary wrote it."""
    warnings: tuple[str, ...]


def on_todays_ages(
    choices: SegmentChoices, triangle: Triangle, carried: Mapping[str, Months], earlier: Mapping[str, Months]
) -> PlacedChoices:
    """Set the choices that go by age on the steps of this triangle.

    Args:
        choices: As the actuary wrote them.
        triangle: Today's.
        carried: What the ages in the previous review's choices meant. They keep that meaning.
        earlier: The previous review's steps by label, for an age that today's triangle does not have.
    """
    if not (named := dict(named_ages(choices, triangle))):
        return PlacedChoices(choices, {}, ())
    own, ages = steps_by_label(triangle), age_months(triangle)
    months = {}
    for age, key in named.items():
        found = carried.get(age) or own.get(age) or earlier.get(age) or _stated_months(age, triangle)
        if not found:
            raise ChoiceError(
                f"{key} names age {age}, and the steps start from {listing(triangle.ages[:-1])}. A step may "
                "also be given in months, as 12-24."
            )
        if not 0 < found[0] < found[1] <= ages[-1]:
            raise ChoiceError(
                f"{key} names the step from {found[0]:g} to {found[1]:g} months. A step must start above 0, "
                f"and end later but by the last age, which is {ages[-1]:g} months."
            )
        months[age] = found
    if all(own.get(age) == found for age, found in months.items()):
        return PlacedChoices(choices, months, ())

    placed, warnings = {}, []
    for measure in triangle.amounts:
        if (factors := getattr(choices, measure)).model_fields_set:
            factors = factors.model_copy(
                update={"exclude": list(_exclusions(factors, triangle, measure, months))}
            )
            ratios = _ratios(factors, triangle, measure, months)
            placed[measure] = factors.model_copy(update={"link_ratios": ratios})
            warnings += _between_ages(triangle, measure, [months[age] for age in factors.link_ratios], ratios)
    if taken := in_months(months, triangle):
        read = listing([f"{age} as {step} months" for age, step in taken.items()])
        warnings.append(
            f"The choices were written for a triangle with other ages, so they are read as before: {read}. "
            "To say so in the choices, write each step in months."
        )
    if passed := [step_name(step) for step in months.values() if step[1] <= ages[0]]:
        warnings.append(
            f"The choices for {listing(passed)} months are not used, as the first age is {ages[0]:g} months."
        )
    return PlacedChoices(choices.model_copy(update=placed), months, tuple(warnings))


def in_months(months: Mapping[str, Months], triangle: Triangle) -> dict[str, str]:
    """The named ages that mean another step than the triangle's of that label, each as in "12-24"."""
    own = steps_by_label(triangle)
    return {
        age: step_name(step)
        for age, step in months.items()
        if own.get(age) != step and not _IN_MONTHS.fullmatch(age)
    }


def _between_ages(
    triangle: Triangle, measure: str, steps: list[Months], ratios: dict[str, float]
) -> list[str]:
    """A warning if a link ratio's step starts or ends between two ages, so that it had to be interpolated."""
    ages, own = age_months(triangle), steps_by_label(triangle)
    odd = [step for step in steps if step[1] > ages[0] and not np.isin(step, ages).all()]
    made = [
        f"{ratio:.4f} for {step_name(own[age])}"
        for age, ratio in ratios.items()
        if any(start < own[age][1] and own[age][0] < end for start, end in odd)
    ]
    text = (
        f"The {measure} link ratio for {listing([step_name(step) for step in odd])} months does "
        f"not fit this triangle's ages. By interpolation it gives {listing(made)}."
    )
    return [text] if odd else []


def _stated_months(age: str, triangle: Triangle) -> Months | None:
    """Of "12-24", or of a year-end such as "12" in a triangle of yearly steps."""
    if stated := _IN_MONTHS.fullmatch(age):
        return float(stated[1]), float(stated[2])
    if triangle.step_months == 12 and re.fullmatch(r"\d{2,3}", age) and int(age) % 12 == 0:
        return float(age), float(age) + 12
    return None


def _exclusions(
    factors: Factors, triangle: Triangle, measure: str, months: dict[str, Months]
) -> Iterator[str]:
    """An origin's link ratio is left out of every step that overlaps the one that was named."""
    whole = whole_periods(triangle.amounts[measure], share_of_year(triangle))
    seen, ages = ~np.isnan(development_pairs(whole)[0]), age_months(triangle)
    for entry in factors.exclude:
        if entry in EXTREMES:
            yield entry
            continue
        origin, _, age = (word.strip() for word in entry.rpartition(":"))
        steps = np.flatnonzero((ages[:-1] < months[age][1]) & (ages[1:] > months[age][0]))
        if origin in triangle.origins and (known := seen[triangle.origins.index(origin), steps]).any():
            steps = steps[known]
        yield from (f"{origin}:{triangle.ages[step]}" for step in steps)


def _ratios(
    factors: Factors, triangle: Triangle, measure: str, months: dict[str, Months]
) -> dict[str, float]:
    """A link ratio that is not of one step scales the averages of those that it overlaps.

    Each takes a share of the difference, by how much it develops within the named ages.
    """
    labels = {step: age for age, step in steps_by_label(triangle).items()}
    if len({months[age] for age in factors.link_ratios}) < len(factors.link_ratios):
        raise ChoiceError(f"{measure}.link_ratios names one step twice")
    chosen = {
        labels[months[age]]: ratio for age, ratio in factors.link_ratios.items() if months[age] in labels
    }
    others = {
        age: ratio
        for age, ratio in factors.link_ratios.items()
        if months[age] not in labels and months[age][1] > age_months(triangle)[0]
    }
    if not others:
        return chosen
    with naming_keys(measure):
        own = [chosen.get(age) for age in labels.values()]
        options = ReserveOptions(own, average=factors.average, last=factors.last, exclude=factors.exclude)
        ratios = project_as_chosen(triangle, triangle.amounts[measure], options).ratios
    logs = np.log(np.where(ratios > 0, ratios, 1))
    powers = as_pattern(triangle, ratios).steps_between(*np.transpose([months[age] for age in others]))
    sizes = np.abs(logs) + _FLAT
    shares = np.minimum(powers, 1) * sizes / (powers @ sizes)[:, None]
    scaled = np.exp(logs + (np.log(list(others.values())) - powers @ logs) @ shares)
    return chosen | {triangle.ages[step]: float(scaled[step]) for step in np.flatnonzero(powers.any(axis=0))}
