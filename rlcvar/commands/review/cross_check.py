"""The learned forecast as a check on the selection: the bridge between them, and each method's record."""

from collections.abc import Iterator, Sequence

import numpy as np

from rlcvar.commands.forecast.bridge import CAUSES_OF_MIX
from rlcvar.commands.review.learned import Learned
from rlcvar.commands.review.segment import Segment
from rlcvar.commands.review.segment_tables import summed
from rlcvar.commands.shared.result import Table, column
from rlcvar.reserving.methods import METHODS
from rlcvar.studies.forecast.backtest.own_history import ENOUGH_YEAR_ENDS, FEWEST_ORIGINS, back_test, scores
from rlcvar.studies.forecast.backtest.textbook import DEFAULT_RULE, FORECAST

MOST_SEGMENTS = 12
"""A back-test works each segment out again at every year-end, so only the largest get one."""
_OF_REVIEW = {
    "other_methods": ("To paid chain ladder", "from the selection to the review's paid chain ladder"),
    "chosen_factors": ("To plain averages", "from its link ratios to plain yearly averages"),
}


def cross_checks(segments: Sequence[Segment]) -> Iterator[Table]:
    forecast = [(each, each.learned) for each in segments if isinstance(each.learned, Learned)]
    largest = {
        each.name for each, _ in sorted(forecast, key=lambda pair: -pair[0].spread.mean)[:MOST_SEGMENTS]
    }
    checked = [pair for pair in forecast if pair[0].name in largest]
    which = f", for the {MOST_SEGMENTS} largest segments" if len(forecast) > MOST_SEGMENTS else ""
    if whole := [pair for pair in checked if not np.isnan(pair[1].ultimates).any()]:
        yield _bridge(whole, which)
    if checked:
        yield from _own_history(checked, which)


def _steps(segment: Segment, learned: Learned) -> dict[str, float]:
    paid, forecast = segment.selection.projections["paid"], learned.forecast
    before_tail = float(paid.latest @ (paid.to_last_age - 1))
    steps = {cause: float(amounts.sum()) for cause, amounts in forecast.bridge_steps().items()}
    return steps | {
        "other_methods": float(paid.reserve.sum()) - segment.spread.mean,
        "chosen_factors": float((forecast.paid + forecast.chain_ladder - paid.latest).sum()) - before_tail,
        "tail": steps.get("tail", 0) - (float(paid.reserve.sum()) - before_tail),
    }


def _bridge(checked: Sequence[tuple[Segment, Learned]], which: str) -> Table:
    reserves = np.array([segment.spread.mean for segment, _ in checked])
    steps = [_steps(*pair) for pair in checked]
    causes = _OF_REVIEW | CAUSES_OF_MIX | {"tail": ("Tail", "the forecast's tail in place of the review's")}
    moves = {cause: np.array([each.get(cause, 0) for each in steps]) for cause in causes}
    shown = [cause for cause in causes if not np.allclose(reserves + moves[cause], reserves, 1e-12, 0)]
    columns = (
        column("segment", "Segment", "text", [segment.name for segment, _ in checked]),
        summed("reserve", "Selected reserve", reserves),
        *(summed(cause, causes[cause][0], moves[cause]) for cause in shown),
        summed(FORECAST, METHODS[FORECAST].heading, reserves + sum(moves.values())),
    )
    meanings = " ".join("{}: {}.".format(*causes[cause]) for cause in shown)
    note = f"The selected reserve is the one to book, and the forecast is a check on it. {meanings}"
    return Table("forecast_bridge", f"From the selection to the learned forecast{which}", columns, (note,))


def _own_history(checked: Sequence[tuple[Segment, Learned]], which: str) -> Iterator[Table]:
    histories = [learned.forecast.history for _, learned in checked]
    tested = back_test(checked[0][1].forecast.model, histories, ["later"])
    found = {segment.name: scores(rows, "later") for (segment, _), rows in zip(checked, tested, strict=True)}
    found = {
        name: each for name, each in found.items() if each and each[FORECAST].year_ends >= ENOUGH_YEAR_ENDS
    }
    if not found:
        return
    headings = {DEFAULT_RULE: "Default rule"} | {name: method.heading for name, method in METHODS.items()}
    columns = (
        column("segment", "Segment", "text", found),
        column("year_ends", "Year-ends", "count", [each[FORECAST].year_ends for each in found.values()]),
        *(
            column(
                name,
                heading,
                "share",
                [each[name].error if name in each else None for each in found.values()],
            )
            for name, heading in headings.items()
            if any(name in each for each in found.values())
        ),
    )
    note = (
        f"Each segment was cut back to every year-end that leaves {FEWEST_ORIGINS} origins. An error is the "
        "sum of a method's misses over the sum of what was then paid, up to the last age of the cut "
        "triangle. So neither the tails nor the actuary's choices are tested. The year-ends share their "
        f"later payments, so a small lead means little. A segment needs {ENOUGH_YEAR_ENDS} of them."
    )
    yield Table("backtest", f"Each method's error on this book's own history{which}", columns, (note,))
