"""What lies behind a segment's figures: each measure's triangle, link ratios and diagnostics."""

from dataclasses import replace

import numpy as np

from rlcvar.commands.reserve.diagnostics import ratio_triangle, residual_plots, tests_table
from rlcvar.commands.reserve.factors import average_notes, factors_alone, tail_note
from rlcvar.commands.review.choices import as_keys
from rlcvar.commands.review.segment import Segment
from rlcvar.commands.shared.result import Result, Table, column, money
from rlcvar.reserving.mack import standard_errors
from rlcvar.reserving.tail import matching_tail, with_old_open_claims


def factor_notes(segment: Segment, measure: str) -> list[str]:
    triangle, projections, options = segment.triangle, segment.selection.projections, segment.options[measure]
    projection = projections[measure]
    if options.tail is not None:
        tail = "The tail is the actuary's choice. " + as_keys(
            tail_note(triangle, projection, options), measure
        )
    elif (
        measure == "paid" and "incurred" in projections and matching_tail(projection, projections["incurred"])
    ):
        tail = "The default tail brings the oldest origin's paid up to its incurred ultimate."
        if with_old_open_claims(projection, projections["incurred"]).any():
            tail = (
                "The default tail brings the next three origins after the oldest to their incurred ultimate."
            )
    elif projection.tail == 1:
        tail = "There is no tail by default, as the amounts have stopped rising or no log-linear curve fits."
    else:
        tail = "The default tail is from the log-linear curve."
    error = standard_errors(projection)[1]
    mack = (
        ""
        if np.isnan(error)
        else f"Mack's standard error of this chain ladder is {money(error, segment.spread.mean)}."
    )
    return [*average_notes(triangle, projection, options), tail, *filter(None, [mack])]


def factor_tables(segment: Segment, measure: str) -> tuple[Table, Table]:
    """The factors and Mack's tests, for the formats that programs read."""
    projection = segment.selection.projections[measure]
    factors = factors_alone(segment.triangle, projection, segment.options[measure])
    return factors, tests_table(segment.tests[measure])


def workings(segment: Segment, measure: str) -> Result:
    """One measure's triangle, its link ratios with the selected factors under them, and its diagnostics."""
    triangle, projection = segment.triangle, segment.selection.projections[measure]
    name = "Case incurred" if measure == "incurred" else "Paid"
    cells = (
        column(age, age, "money", amounts)
        for age, amounts in zip(triangle.ages, triangle.amounts[measure].T, strict=True)
    )
    amounts = Table(
        measure, f"{name}, cumulative by age", (column("origin", "Origin", "text", triangle.origins), *cells)
    )

    factors, tests = factor_tables(segment, measure)
    by_key = {each.key: each.values for each in factors.columns}
    simple = segment.options[measure].average == "simple"
    under = {
        "Volume average": by_key["volume_average" if simple else "average"],
        "Simple average": by_key["average" if simple else "simple_average"],
        "Selected": by_key["link_ratio"],
        "To ultimate": by_key["cdf"],
    }
    ratios = ratio_triangle(triangle, projection)
    steps = *ratios.columns[1:], column("tail", "Tail", "ratio", [None] * len(triangle.origins))
    columns = [
        replace(each, values=(*each.values, *(row[step] for row in under.values())))
        for step, each in enumerate(steps)
    ]
    verdicts = [
        f"Mack's test of {str(row['test']).lower()} {row['result']}, at {row['deviations']:+.1f} standard "
        "deviations."
        for row in tests.records()
    ]
    ratios = replace(
        ratios,
        title=f"{name} link ratios",
        columns=(column("origin", "Origin", "text", [*triangle.origins, *under]), *columns),
        notes=(" ".join(factor_notes(segment, measure)), *filter(None, [" ".join(verdicts)])),
        footer=len(under),
    )
    return Result(
        tables=(amounts, ratios), plots=residual_plots(triangle, projection, f"Residuals of the {measure}")
    )
