"""How well a triangle fits the chain ladder: its link ratios, Mack's two tests and the residuals."""

from collections.abc import Iterator

import numpy as np

from rlcvar.commands.shared.result import Residuals, Result, Table, column
from rlcvar.reserving.averages import origin_ratios
from rlcvar.reserving.diagnostics import Test, calendar_test, correlation_test
from rlcvar.reserving.mack import mack_sigma
from rlcvar.reserving.projection import Projection
from rlcvar.triangle import Triangle

_LIMIT = 1.96
TESTS_NOTE = (
    f"A test fails beyond {_LIMIT} standard deviations, as one sound triangle in 20 does. Both take every "
    "link ratio, excluded or not."
)
_FINDINGS = {
    "Calendar periods": "some diagonals develop more than others, as when inflation or handling changes",
    "Correlation of steps": "one step's link ratio foretells the next",
}


def run_tests(projection: Projection) -> dict[str, Test]:
    """Those that the triangle is large enough for."""
    ratios = origin_ratios(*projection.all_pairs)
    found = calendar_test(ratios, projection.calendar[:, 1:]), correlation_test(ratios)
    return {name: test for name, test in zip(_FINDINGS, found, strict=True) if test}


def failures(tests: dict[str, Test]) -> Iterator[str]:
    for name, test in tests.items():
        if abs(test.deviations) > _LIMIT:
            yield f"Mack's test of {name.lower()} fails: {_FINDINGS[name]}."


def tests_table(tests: dict[str, Test]) -> Table:
    results = tests.values()
    return Table(
        "tests",
        "Mack's tests",
        (
            column("test", "Test", "text", tests),
            column("statistic", "Statistic", "ratio", [test.statistic for test in results]),
            column("mean", "Expected", "ratio", [test.mean for test in results]),
            column("variance", "Variance", "ratio", [test.variance for test in results]),
            column("deviations", "Deviations", "ratio", [test.deviations for test in results]),
            column(
                "result",
                "Result",
                "text",
                ["fails" if abs(test.deviations) > _LIMIT else "passes" for test in results],
            ),
        ),
        (TESTS_NOTE,),
    )


def ratio_triangle(triangle: Triangle, projection: Projection) -> Table:
    ratios = origin_ratios(*projection.all_pairs)
    names = [f"{start}-{end}" for start, end in zip(triangle.ages, triangle.ages[1:], strict=False)]
    steps = (column(name, name, "ratio", values) for name, values in zip(names, ratios.T, strict=True))
    columns = column("origin", "Origin", "text", triangle.origins), *steps
    struck = frozenset((row, step + 1) for row, step in np.argwhere(projection.excluded).tolist())
    return Table("origin_link_ratios", "Each origin's link ratios", columns, struck=struck)


def residual_plots(
    triangle: Triangle, projection: Projection, title: str = "Residuals of the"
) -> tuple[Residuals, ...]:
    residuals = mack_sigma(projection).cells
    rows, steps = np.nonzero(~np.isnan(residuals))
    if not len(rows):
        return ()
    periods = projection.calendar[rows, steps + 1]
    span = range(periods.min(), 1)
    labels = [str(period or "latest") for period in span]
    if (
        triangle.step_months == triangle.origin_months
        and len(span) <= len(triangle.origins)
        and not projection.age[-1]
    ):
        labels = list(triangle.origins[-len(span) :])
    panels = {
        "Origin": (triangle.origins, rows.tolist()),
        "From age": (triangle.ages[:-1], steps.tolist()),
        "Calendar period": (labels, (periods - span.start).tolist()),
    }
    caption = f"{title} link ratios, in sigmas; the line is their mean"
    return (Residuals(caption, residuals[rows, steps].tolist(), panels),)


def diagnose(triangle: Triangle, projection: Projection) -> Result:
    tests = run_tests(projection)
    tables = ratio_triangle(triangle, projection), *([tests_table(tests)] if tests else [])
    missing = [
        f"There are too few link ratios to test {name.lower()}." for name in _FINDINGS if name not in tests
    ]
    return Result(tables=tables, warnings=(*failures(tests), *missing))
