"""The reserve as cash flows: by future period, discounted, and under more inflation."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.commands.reserve.options import ReserveOptions
from rlcvar.commands.shared.discount import read_discount
from rlcvar.commands.shared.result import Bars, Cell, Result, Table, column, money
from rlcvar.errors import RlcvarError
from rlcvar.reserving.cash_flows import CashFlows, YieldCurve, cash_flows
from rlcvar.reserving.projection import Projection
from rlcvar.reserving.tail import tail_pattern
from rlcvar.triangle import Triangle

_TAIL_ROWS = 5


def years_a_step(triangle: Triangle, flag: str) -> float:
    if triangle.step_months is None:
        raise RlcvarError(f"{flag} needs evenly spaced ages")
    return triangle.step_months / 12


def pattern_of_tail(projection: Projection, options: ReserveOptions) -> Floats:
    return tail_pattern(projection.ratios, options.tail if isinstance(options.tail, str) else "loglinear")


def flow_table(
    books: Sequence[CashFlows], curve: YieldCurve | None, inflation: float | None, periods: int
) -> Table:
    """The sum of all `books`, by the first `periods` of the one with the longest, and then all the rest."""
    ends = max(books, key=lambda each: (each.ends[0], each.ends[-1])).ends[:periods]
    labels = [f"{12 * start:g} to {12 * end:g}" for start, end in pairwise([0, *ends])]
    if any(each.middles[-1] > ends[-1] for each in books):
        labels.append(f"after {12 * ends[-1]:g}")
    rows = np.searchsorted(ends, np.concatenate([each.middles for each in books]))
    figures = {("payments", "Payments"): [each.payments for each in books]}
    if curve:
        figures["discounted", "Discounted"] = [each.discounted(curve) for each in books]
    if inflation is not None:
        figures["stressed", "With more inflation"] = [each.inflated(inflation).payments for each in books]
    columns = [column("months", "Months ahead", "text", labels)]
    for names, amounts in figures.items():
        sums = np.bincount(rows, np.concatenate([each.sum(axis=0) for each in amounts]), len(labels))
        columns.append(column(*names, "money", sums, sums.sum()))
    return Table("cash_flows", "Cash flows", tuple(columns))


def payments(triangle: Triangle, measure: str, projection: Projection, options: ReserveOptions) -> Result:
    discount = read_discount(options.discount, options.curve, options.curve_sheet)
    if not options.cash_flows and discount is None and options.inflation is None:
        return Result()
    if measure == "incurred":
        raise RlcvarError(
            "cash flows, --discount and --inflation need paid amounts, as incurred ones do not say when "
            "claims are paid. `rlcvar review` pays a reserve from either by the paid pattern."
        )
    flows = cash_flows(
        projection, pattern_of_tail(projection, options), years_a_step(triangle, "a cash flow")
    )
    curve = discount.curve if discount else None
    table = flow_table([flows], curve, options.inflation, len(triangle.ages) - 1 + _TAIL_ROWS)
    figures: dict[tuple[str, str], Floats] = {}
    answer = []
    basis: dict[str, Cell] = {}
    if discount:
        figures["discounted_reserve", "Discounted"] = discounted = flows.discounted(discount.curve)
        answer.append(f"Discounted at {discount.description}, the reserve is {money(discounted.sum())}.")
    if options.inflation is not None:
        stressed = flows.inflated(options.inflation)
        figures["stressed_reserve", "With more inflation"] = stressed.payments
        if curve:
            figures["discounted_stressed_reserve", "Both"] = stressed.discounted(curve)
        answer.append(
            f"With claims inflation {options.inflation:+.1%} a year on the past's, the reserve is "
            f"{money(stressed.payments.sum())}."
        )
        basis["inflation"] = options.inflation
    columns = [
        column(*names, "money", amounts.sum(axis=1), amounts.sum()) for names, amounts in figures.items()
    ]
    note = "Payments fall in mid-period."
    if projection.tail != 1:
        note += " The tail is paid as the link ratios fall away."
    by_origin = Table(
        "origins",
        "Value of the chain-ladder reserve",
        (column("origin", "Origin", "text", triangle.origins), *columns),
        (note,),
    )
    labels, amounts = (each.values for each in table.columns[:2])
    plot = Bars(
        "Payments by months ahead", tuple(map(str, labels)), {"Payments": np.array(amounts, dtype=float)}
    )
    tables = (by_origin, table) if columns else (table,)
    result = Result(tables=tables, basis=basis, plots=(plot,), answer=tuple(answer))
    return result + discount.result() if discount else result
