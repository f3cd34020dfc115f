"""Making a triangle's periods longer, as --period asks."""

from dataclasses import replace

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.errors import RlcvarError
from rlcvar.reader.axes.buckets import off_period_warning, period_label
from rlcvar.reader.cells.periods import last_day
from rlcvar.triangle import PartYear, Triangle, latest_ages


def coarser(
    fine: Triangle, starts: Floats, latest: float, dated: bool, months: int, part_year: bool
) -> Triangle:
    """`starts` and `latest` are the origins' starts and the latest valuation, in months."""
    if fine.origin_months == fine.step_months == months:
        return fine
    if months % fine.origin_months or months % (fine.step_months or 1) or fine.part_year:
        raise RlcvarError("--period can only join whole periods, and this triangle's do not fit into it")
    if not dated:  # the first origin opens a period
        starts, latest = starts - starts[0], latest - starts[0]
    opening, group = np.unique(starts // months * months, return_inverse=True)
    labels = tuple(period_label(start, months) if dated else f"{start // months + 1:g}" for start in opening)
    regular = latest - latest % months if part_year else latest
    kept = int((opening < regular).sum())
    if not kept:
        raise RlcvarError("the triangle does not cover one whole --period")
    ages = np.arange(regular - opening[0], 0, -months)[::-1]
    fine_ages = np.array(fine.age_months)
    ages = ages[ages < fine_ages[-1] + 2 * months - fine.origin_months]

    def at(values: Floats, valuations: Floats) -> Floats:
        """The sum for each long origin, at the given valuations of each short one."""
        age = valuations - starts[:, None]
        column = np.searchsorted(fine_ages, age - 0.01).clip(max=len(fine_ages) - 1)
        found = np.take_along_axis(values, column, axis=1)
        found[(valuations > latest) | ((age < fine_ages[-1]) & (np.abs(fine_ages[column] - age) > 0.01))] = (
            np.nan
        )
        return added(np.where(age <= 0, 0, found))

    def added(figures: Floats) -> Floats:
        sums = np.zeros((len(opening), *figures.shape[1:]))
        np.add.at(sums, group, figures)
        return sums

    valuations = opening[group][:, None] + ages
    valuations = np.where(valuations <= regular, valuations, np.inf)
    amounts = {role: at(values, valuations)[:kept] for role, values in fine.amounts.items()}
    if any(np.isnan(values).all(axis=1).any() for values in amounts.values()):
        raise RlcvarError("--period needs every origin valued on the same dates, and this triangle's are not")
    premium, booked = (None if given is None else added(given) for given in (fine.premium, fine.booked))
    part, warnings = None, list(fine.warnings)
    if regular < latest:
        rows = np.arange(len(starts))
        last = {role: added(values[rows, latest_ages(values)]) for role, values in fine.amounts.items()}
        ibnr = None if fine.latest_ibnr is None else added(fine.latest_ibnr)
        part = PartYear(labels, last, int(latest - regular), fine.valuation, premium, booked, ibnr)
    elif latest % months and dated:
        warnings.append(off_period_warning(latest))
    if starts[0] > opening[0]:
        warnings.append(f"Origin {labels[0]} is incomplete: it starts with {fine.origins[0]}.")
    return replace(
        fine,
        origins=labels[:kept],
        ages=tuple(f"{age if latest % months and not part else age / months:g}" for age in ages),
        amounts=amounts,
        premium=None if premium is None else premium[:kept],
        booked=None if booked is None else booked[:kept],
        ibnr=None if fine.ibnr is None else at(fine.ibnr, valuations)[:kept],
        yearly=months == 12,
        origin_months=months,
        step_months=months,
        age_months=tuple(ages.tolist()),
        valuation=fine.valuation and last_day(regular),
        part_year=part,
        reading=(*fine.reading, f"These were grouped into {kept} origins of {months} months."),
        warnings=tuple(warnings),
    )
