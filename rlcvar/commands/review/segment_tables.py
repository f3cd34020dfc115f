"""A segment's figures as tables and plots."""

from collections.abc import Iterator, Sequence

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.commands.review.choices import OwnRange, as_keys
from rlcvar.commands.review.learned import Learned
from rlcvar.commands.review.roll_forward import CAUSES
from rlcvar.commands.review.segment import Segment
from rlcvar.commands.shared.part_year import part_year_notes
from rlcvar.commands.shared.result import Column, Result, Span, Spans, Stacks, Table, column, money
from rlcvar.commands.shared.triangle_checks import listing, triangle_checks
from rlcvar.reserving.averages import nil_for_nan
from rlcvar.reserving.methods import METHODS
from rlcvar.reserving.ranges import DEFAULT_BASIS, INTERVAL, RANGE_BASES

_BY_AVERAGES = (
    "by the average link ratios of the triangle before the last diagonal. That leaves out the newest origin, "
    "and any step that no earlier origin had made."
)
_BY_SELECTED = (
    "by the link ratios and tail that the previous review selected, from its amounts as now stated. That "
    "leaves out the origins that had not ended by then."
)


def summed(key: str, heading: str, amounts: Floats) -> Column:
    return column(key, heading, "money", amounts, amounts.sum())


def segment_result(segment: Segment) -> Result:
    """The selection, the methods and the last diagonal. `workings` has what lies behind them."""
    triangle, (low, high) = segment.triangle, map(segment.spread.quantile, INTERVAL)
    reserve = segment.spread.mean
    answer = (
        f"The selected reserve is {money(reserve)}, with a 90% range of {money(low, reserve)} to "
        f"{money(high, reserve)}."
    )
    if segment.choices.range != DEFAULT_BASIS:
        answer += f" {range_basis(segment)}"
    if segment.booked is not None:
        answer += f" The booked reserve is {money(segment.booked.sum(), reserve)}."
    checks = [
        f"On {measure}: {as_keys(text[0].lower() + text[1:], measure)}"
        for measure, projection in segment.selection.projections.items()
        for text in triangle_checks(triangle, projection)
    ]
    return Result(
        segment.name,
        (_selection(segment), _methods(segment), _last_diagonal(segment), *_causes(segment)),
        (*triangle.reading, *_derivation(segment)),
        tuple(checks),
        plots=(_by_origin(segment), _by_method(segment)),
        answer=(answer,),
    )


def range_basis(segment: Segment) -> str:
    """A sentence on a basis that the actuary chose."""
    chosen = segment.choices.range
    if isinstance(chosen, OwnRange):
        return f"The standard error is the actuary's own, for this reason: {chosen.reason.rstrip('.')}."
    return f"The actuary chose the basis of the range: {RANGE_BASES[chosen]}."


def _derivation(segment: Segment) -> Iterator[str]:
    if segment.has_incurred and segment.triangle.incurred_is == "booked":
        yield "Case incurred is the file's incurred less its IBNR."
    if segment.booked is not None:
        yield "The booked reserve is the booked ultimate, or incurred with IBNR, less paid."


def _origins(segment: Segment) -> Column:
    return column("origin", "Origin", "text", segment.triangle.origins)


def bases(segment: Segment) -> Iterator[str]:
    """For each origin, where its ultimate came from."""
    selection = segment.selection
    for row, origin in enumerate(segment.triangle.origins):
        own = segment.choices.origins.get(origin)
        if own and own.ultimate is not None:
            yield "Override, held at paid" if segment.overrides[row] > own.ultimate else "Override"
        elif chosen := own.method if own else segment.choices.method:
            whole = sum(chosen.values())
            yield ", ".join(
                METHODS[name].heading + (f" {weight / whole:.0%}" if len(chosen) > 1 else "")
                for name, weight in chosen.items()
            )
        else:
            held = selection.weighted[row] < selection.floor[row] - 1e-9 * abs(selection.floor[row])
            yield "Default rule, held at paid" if held else "Default rule"


def reasons(segment: Segment) -> list[str]:
    choices = segment.choices
    texts = [f"The actuary's reason for {origin}: {own.reason}" for origin, own in choices.origins.items()]
    return [f"The actuary's reason: {choices.reason}", *texts] if choices.reason else texts


def _selection(segment: Segment) -> Table:
    reserve, ultimate, premium = segment.reserve, segment.ultimate, segment.triangle.premium
    columns = [_origins(segment), summed("paid", "Paid", segment.paid)]
    if segment.has_incurred:
        columns += (
            summed("case_reserve", "Case", segment.case),
            summed("ibnr", "IBNR", reserve - segment.case),
        )
    columns += summed("reserve", "Reserve", reserve), summed("ultimate", "Ultimate", ultimate)
    if premium is not None and premium.sum() > 0:
        ratios = ultimate / np.where(premium > 0, premium, np.nan)
        columns += (
            summed("premium", "Premium", premium),
            column("loss_ratio", "Loss ratio", "share", ratios, ultimate.sum() / premium.sum()),
        )
    if segment.booked is not None:
        columns += (
            summed("booked", "Booked reserve", segment.booked),
            summed("surplus", "Surplus", segment.booked - reserve),
        )
    if segment.since:
        change = segment.since.change
        columns.append(column("change_in_ultimate", "Change in ultimate", "money", change, np.nansum(change)))
    columns.append(column("basis", "Basis", "text", bases(segment)))
    return Table(
        "origins", "Selection", tuple(columns), (*reasons(segment), *part_year_notes(segment.triangle))
    )


def _methods(segment: Segment) -> Table:
    ultimates = segment.selection.ultimates
    columns = [summed(name, METHODS[name].heading, amounts) for name, amounts in ultimates.items()]
    columns.append(summed("ultimate", "Selected", segment.ultimate))
    for measure, ratios in segment.selection.loss_ratios.items():
        columns.append(
            column(f"{measure}_expected_loss_ratio", f"Loss ratio for {measure} BF", "share", ratios)
        )
    notes = []
    if segment.selection.loss_ratios:
        choices = segment.choices
        cape_cod = f"Cape Cod's, with a decay of {choices.decay:g} and a trend of {choices.trend:.1%} a year"
        source = cape_cod
        if choices.loss_ratio:
            source = "the actuary's" if "all" in choices.loss_ratio else f"the actuary's, or else {cape_cod}"
        notes.append(f"BF is Bornhuetter-Ferguson. Its expected loss ratios are {source}.")
    learned = segment.learned
    notes += learned.notes if isinstance(learned, Learned) else [learned]
    return Table("origins", "Ultimate by each method", (_origins(segment), *columns), tuple(notes))


def movement_columns(measure: str, actual: Floats, expected: Floats) -> list[Column]:
    figures = {
        ("actual", "actual"): actual,
        ("expected", "expected"): expected,
        ("excess", "difference"): actual - expected,
    }
    return [
        column(
            f"{measure}_{key}",
            f"{measure.capitalize()}, {word}",
            "money",
            amounts,
            nil_for_nan(amounts).sum(),
        )
        for (key, word), amounts in figures.items()
    ]


def _last_diagonal(segment: Segment) -> Table:
    columns = [_origins(segment)]
    for measure, last in segment.last_diagonal.items():
        columns += movement_columns(measure, last.actual, last.expected)
    title, notes = expected_basis([segment])
    return Table("origins", title, tuple(columns), notes)


def expected_basis(segments: Sequence[Segment]) -> tuple[str, tuple[str, ...]]:
    """The title and notes of a table of these segments' actual against expected."""
    others = [each.name for each in segments if not (each.since and each.since.actual_expected)]
    if len(others) == len(segments):
        return "Actual against expected movement on the last diagonal", (f"Expected is {_BY_AVERAGES}",)
    notes = [f"Expected is {_BY_SELECTED}"]
    if others:
        notes.append(
            f"For {listing(others)}, the movement is on the last diagonal, and expected is {_BY_AVERAGES}"
        )
    return "Actual against expected movement since the previous review", tuple(notes)


def _causes(segment: Segment) -> Iterator[Table]:
    if not (since := segment.since):
        return
    figures = {(cause, CAUSES[cause]): amounts for cause, amounts in since.causes.items()}
    figures["change_in_ultimate", "Change in ultimate"] = since.change
    columns = (column(*names, "money", amounts, np.nansum(amounts)) for names, amounts in figures.items())
    yield Table(
        "origins", "Why the ultimates changed since the previous review", (_origins(segment), *columns)
    )


def _by_origin(segment: Segment) -> Stacks:
    parts = {"Paid": segment.paid, "Reserve": segment.reserve}
    if segment.has_incurred:
        parts = {"Paid": segment.paid, "Case": segment.case, "IBNR": segment.reserve - segment.case}
    marks = {"Selected": segment.ultimate} | (
        {} if segment.booked is None else {"Booked": segment.paid + segment.booked}
    )
    return Stacks("Ultimate by origin", segment.triangle.origins, parts, marks)


def _by_method(segment: Segment) -> Spans:
    ultimates, paid = segment.selection.ultimates, segment.paid.sum()
    totals = {METHODS[name].heading: amounts.sum() for name, amounts in ultimates.items()}
    rows = {heading: Span(total - paid) for heading, total in totals.items() if not np.isnan(total)}
    if isinstance(learned := segment.learned, Learned) and not np.isnan(learned.ultimates).any():
        rows[METHODS["forecast"].heading] = Span(
            learned.ultimates.sum() - paid, learned.low - paid, learned.high - paid
        )
    rows["Selected"] = Span(segment.spread.mean, *map(segment.spread.quantile, INTERVAL))
    if segment.booked is not None:
        rows["Booked"] = Span(np.nan, beside=segment.booked.sum())
    return Spans("Reserve by method, with 90% ranges", rows)
