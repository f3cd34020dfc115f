"""A part-year valuation, set into its triangle as one more diagonal."""

from dataclasses import replace

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.errors import RlcvarError
from rlcvar.reserving.chain_ladder import calendar_periods, latest_diagonal
from rlcvar.triangle import Triangle


def with_part_year(triangle: Triangle) -> Triangle:
    """The triangle as `project` takes it: the last amounts stand under the ages they are heading for."""
    if not (part := triangle.part_year):
        return triangle
    if triangle.step_months != triangle.origin_months:
        raise RlcvarError("--part-year needs origins and ages that step alike: leave it out with --as-of")
    amounts = {name: _extended(values, part.amounts[name]) for name, values in triangle.amounts.items()}
    ages = triangle.ages
    if all(np.isnan(values[:, -1]).all() for values in amounts.values()):
        amounts = {name: values[:, :-1] for name, values in amounts.items()}
    else:
        ages = (*ages, _next_age(ages))
    return replace(
        triangle,
        origins=part.origins,
        ages=ages,
        amounts=amounts,
        premium=part.premium,
        valuation=part.valuation,
        ibnr=_extended_ibnr(triangle.ibnr, part.ibnr, amounts.get("incurred")),
        booked=part.booked,
    )


def share_of_year(triangle: Triangle) -> float:
    return triangle.part_year.months / triangle.origin_months if triangle.part_year else 1.0


def part_year_notes(triangle: Triangle) -> list[str]:
    if not triangle.part_year:
        return []
    return [
        f"The last diagonal covers {triangle.part_year.months} of {triangle.origin_months:g} months. "
        "It is left out of the averages and projected by interpolated factors. The newest origin is "
        "projected for its claims so far, so its premium should be that earned so far."
    ]


def _extended(cumulative: Floats, last: Floats) -> Floats:
    origins, ages = cumulative.shape
    extended = np.full((len(last), ages + 1), np.nan)
    extended[:origins, :ages] = cumulative
    age = latest_diagonal(cumulative)[1]
    moving = np.flatnonzero(calendar_periods(cumulative)[np.arange(origins), age] == 0)
    extended[moving, age[moving] + 1] = last[moving]
    extended[origins:, 0] = last[origins:]
    return extended


def _extended_ibnr(earlier: Floats | None, last: Floats | None, incurred: Floats | None) -> Floats | None:
    if last is None or incurred is None:
        return None
    ibnr = np.full(incurred.shape, np.nan)
    if earlier is not None:
        ibnr[: earlier.shape[0], : earlier.shape[1]] = earlier
    ibnr[np.arange(len(last)), latest_diagonal(incurred)[1]] = last
    return ibnr


def _next_age(ages: tuple[str, ...]) -> str:
    if len(ages) > 1 and ages[-1].isdecimal() and ages[-2].isdecimal():
        return str(2 * int(ages[-1]) - int(ages[-2]))
    return "next"
