"""The reserve of one triangle: the chain ladder with Mack's error, and whatever else the options ask for."""

from dataclasses import replace
from typing import Any

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.commands.reserve.confidence import at_confidence
from rlcvar.commands.reserve.diagnostics import diagnose, residual_plots
from rlcvar.commands.reserve.factors import factor_table, project_as_chosen, tail_warnings
from rlcvar.commands.reserve.options import ReserveOptions
from rlcvar.commands.reserve.payments import payments, years_a_step
from rlcvar.commands.reserve.premium_methods import premium_methods
from rlcvar.commands.shared.part_year import part_year_notes, with_part_year
from rlcvar.commands.shared.result import Bars, Cell, Grid, Result, Table, column, money
from rlcvar.commands.shared.triangle_checks import triangle_checks
from rlcvar.errors import RlcvarError
from rlcvar.reader.options import MEASURES, ReadOptions
from rlcvar.reader.read import read_triangle
from rlcvar.reserving.mack import standard_errors
from rlcvar.reserving.munich import munich
from rlcvar.reserving.one_year import one_year_errors
from rlcvar.reserving.projection import Projection
from rlcvar.triangle import Triangle

OVERFLOW = "the projected amounts overflow: check the amounts and the link ratios"


def read_and_reserve(source: Any, reading: ReadOptions, options: ReserveOptions) -> Result:
    # Asking for one measure keeps a fault in the other from mattering.
    wanted = None if options.munich else reading.measure or "paid"
    return estimate_reserve(read_triangle(source, replace(reading, measure=wanted)), reading.measure, options)


def estimate_reserve(triangle: Triangle, measure: str | None, options: ReserveOptions) -> Result:
    triangle = with_part_year(triangle)
    measure, cumulative = _pick(triangle, measure)
    try:
        with np.errstate(over="raise"):
            projection = project_as_chosen(triangle, cumulative, options)
            result = _chain_ladder(triangle, measure, projection, options)
            result += premium_methods(triangle, projection, options)
            if options.munich:
                result += _munich(triangle, measure, projection, options)
            if options.confidence is not None:
                result += at_confidence(triangle, measure, projection, options.confidence, options)
            result += payments(triangle, measure, projection, options)
            result += Result(
                tables=(factor_table(triangle, projection, options),),
                warnings=tuple(tail_warnings(triangle, projection, options.tail)),
                plots=residual_plots(triangle, projection),
            )
            return result + diagnose(triangle, projection) if options.diagnostics else result
    except FloatingPointError as error:
        raise RlcvarError(OVERFLOW) from error


def _pick(triangle: Triangle, wanted: str | None) -> tuple[str, Floats]:
    if "amount" in triangle.amounts:
        return wanted or "amount", triangle.amounts["amount"]
    measure = wanted or ("paid" if "paid" in triangle.amounts else "incurred")
    if measure not in triangle.amounts:
        found = next(iter(triangle.amounts))
        if triangle.unrecognised:
            raise RlcvarError(
                f"no heading says {measure}. If {', '.join(triangle.unrecognised[:4])} holds it, give "
                f"--column {measure}=HEADING. Otherwise use --measure {found}."
            )
        raise RlcvarError(f"there are no {measure} amounts, only {found}: use --measure {found}")
    return measure, triangle.amounts[measure]


def _chain_ladder(
    triangle: Triangle, measure: str, projection: Projection, options: ReserveOptions
) -> Result:
    errors, total_error = standard_errors(projection)
    latest, ultimate, reserve = projection.latest, projection.ultimate, projection.reserve
    notes, warnings = part_year_notes(triangle), [*triangle.warnings, *triangle_checks(triangle, projection)]
    if measure == "paid" and reserve.sum() < 0 < latest.sum():
        warnings.append(
            "The reserve is negative, as the paid amounts fall with age. Check that they are paid."
        )
    if measure == "incurred":
        notes.append("On incurred amounts the reserve is IBNR: case reserves come on top of it.")
    elif measure == "amount":
        notes.append(
            "The reserve is ultimate less latest. If the amounts are incurred, add the case reserves."
        )
    ages = [
        triangle.ages[age] if seen > age else f"before {triangle.ages[age]}"
        for age, seen in zip(projection.age, projection.observed, strict=True)
    ]
    columns = [
        column("origin", "Origin", "text", triangle.origins),
        column("age", "Age", "text", ages),
        column("latest", "Latest", "money", latest, latest.sum()),
        column("cdf", "To ultimate", "ratio", projection.cdf),
        column("ultimate", "Ultimate", "money", ultimate, ultimate.sum()),
        column("reserve", "Reserve", "money", reserve, reserve.sum()),
        column("mack_se", "Mack s.e.", "money", errors, total_error),
    ]
    answer = f"The chain-ladder reserve is {money(reserve.sum())}"
    if measure == "incurred":
        answer += " of IBNR"
    if not np.isnan(total_error):
        answer += f", with a standard error of {money(total_error, reserve.sum())}"
    if options.one_year:
        errors, total_error = one_year_errors(projection, 1 / years_a_step(triangle, "--one-year"))
        columns.append(column("cdr_se", "One-year s.e.", "money", errors, total_error))
        notes.append("The one-year error is Merz and Wüthrich's: how far the ultimate can move in a year.")
        if not np.isnan(total_error):
            answer += f" ({money(total_error, reserve.sum())} over one year)"

    ages, completed = list(triangle.ages), projection.completed
    if projection.tail != 1:
        ages, completed = [*ages, "Ultimate"], np.column_stack([completed, ultimate])
    basis: dict[str, Cell] = {
        "measure": measure,
        "last": projection.last and int(projection.last),
        "tail": float(projection.tail),
    }
    if projection.tail_se or projection.tail_sigma:
        basis |= {"tail_se": float(projection.tail_se), "tail_sigma": float(projection.tail_sigma)}
    return Result(
        "Reserve" if measure == "amount" else f"Reserve on {measure} amounts",
        (Table("origins", "Chain ladder", tuple(columns), tuple(notes)),),
        triangle.reading,
        tuple(warnings),
        basis,
        Grid(
            "Completed triangle",
            triangle.origins,
            tuple(ages),
            completed.tolist(),
            projection.observed.tolist(),
        ),
        (Bars("Latest and ultimate", triangle.origins, {"Latest": latest, "Ultimate": ultimate}),),
        (f"{answer}.",),
    )


def _munich(triangle: Triangle, measure: str, projection: Projection, options: ReserveOptions) -> Result:
    if not set(MEASURES) <= set(triangle.amounts):
        raise RlcvarError("--munich needs both paid and incurred amounts")
    # The selected factors and tail belong to one measure, so the other takes plain averages.
    paid, incurred = (
        projection
        if name == measure
        else project_as_chosen(triangle, triangle.amounts[name], ReserveOptions())
        for name in MEASURES
    )
    if not (found := munich(paid, incurred, options.munich_sigma)):
        raise RlcvarError(
            "--munich needs three or more link ratios that scatter, from positive paid and incurred"
        )
    reserve = (found.paid if measure == "paid" else found.incurred) - projection.latest
    notes = [f"λ is {found.paid_slope:.4f} on paid and {found.incurred_slope:.4f} on incurred."]
    if options.selects_factors:
        notes.append(f"Your selection of factors and tail applies to {measure} alone.")
    table = Table(
        "origins",
        "Munich chain ladder",
        (
            column("origin", "Origin", "text", triangle.origins),
            column("munich_paid", "Ultimate on paid", "money", found.paid, found.paid.sum()),
            column("munich_incurred", "On incurred", "money", found.incurred, found.incurred.sum()),
            column("munich_reserve", f"Reserve on {measure}", "money", reserve, reserve.sum()),
        ),
        tuple(notes),
    )
    return Result(
        tables=(table,),
        basis={"munich_lambda_paid": found.paid_slope, "munich_lambda_incurred": found.incurred_slope},
        answer=(f"The Munich chain ladder gives {money(reserve.sum())}.",),
    )
