"""The forecast of a book's run-off: against what was paid, and how often its bounds held."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from rlcvar.pipeline.declarations import declare_figure
from rlcvar.pipeline.figure_style import legend_above, log_scale, panels
from rlcvar.studies.forecast.backtest.accuracy import coverage, relative_errors
from rlcvar.studies.forecast.backtest.methods import LEVELS
from rlcvar.studies.forecast.tables.forecast import ForecastScores, score_files, trained_on_upper_triangles

_BLUE, _RED = "#0072B2", "#D55E00"
_BOUNDS = {
    ("mack", "paid"): ("Mack", _RED, ":"),
    ("bootstrap", "paid"): ("Bootstrap", "#E69F00", "--"),
    ("calibrated", "paid"): ("Calibrated Mack", "#009E73", "-."),
    ("forecast", "case"): ("Forecast", _BLUE, "-"),
}
_HORIZONS = {"lag10": "to lag 10", "ultimate": "to ultimate", "next_year": "the next year"}
_MISS = 1.5


def _of(scores: pd.DataFrame, method: str, inputs: str) -> pd.DataFrame:
    return scores[(scores["method"] == method) & (scores["inputs"] == inputs)]


def _pp_plot(axes: Axes, scores: pd.DataFrame) -> None:
    axes.plot([0, 1], [0, 1], color="grey", lw=0.8)
    for key, (label, colour, dashes) in _BOUNDS.items():
        if len(rows := _of(scores, *key)):
            axes.plot(LEVELS, coverage(rows, LEVELS), dashes, color=colour, label=label)
    axes.set(xlim=(0, 1), ylim=(0, 1.01))
    for axis in axes.xaxis, axes.yaxis:
        axis.set_major_formatter(PercentFormatter(1))


@declare_figure(
    lambda plan: ForecastScores(scores=score_files(plan)),
    title="How often the forecast's bounds held",
    caption="For each valuation year and horizon. The forecast has case inputs.",
    target="forecast",
)
def forecast_pp(inputs: ForecastScores) -> Figure:
    shown = list(inputs.read().groupby(["valuation", "horizon"], sort=False))
    figure, grid = panels(len(shown), columns=3, height=3.2)
    for axes, ((valuation, horizon), scores) in zip(grid, shown, strict=True):
        _pp_plot(axes, scores)
        axes.set_title(f"Valued in {valuation}, {_HORIZONS[str(horizon)]}")
    figure.supxlabel("Stated confidence. Under the diagonal, the bound held less often than stated.")
    figure.supylabel("Outcomes at or under the bound")
    legend_above(figure)
    return figure


@declare_figure(
    lambda plan: ForecastScores(scores=score_files(plan)),
    title="Forecast against outcome",
    caption="Each dot is one insurer's line at the latest valuation, to lag 10; the forecast has case "
    "inputs. Between the dashed lines, an estimate is within a factor of 1.5 of the outcome. Amounts under "
    "$10,000 are drawn at the edge.",
    target="forecast",
)
def forecast_outcomes(inputs: ForecastScores) -> Figure:
    scores = inputs.read()
    valuation = scores["valuation"].max()
    scores = scores[(scores["valuation"] == valuation) & (scores["horizon"] == "lag10")]
    figure, (*scatters, bounds) = panels(3, height=3.1)
    shown = [
        ("Paid chain ladder", "paid_chain_ladder", "paid", _RED),
        ("Forecast", "forecast", "case", _BLUE),
    ]
    for axes, (title, method, kind, colour) in zip(scatters, shown, strict=True):
        rows = _of(scores, method, kind)
        outcome, estimate = (np.maximum(rows[name] / 1000, 0.01) for name in ("outcome", "best_estimate"))
        ends = np.array([0.007, 3 * outcome.max()])
        for factor in (1 / _MISS, _MISS):
            axes.plot(ends, ends * factor, "--", color="grey", lw=0.7)
        axes.plot(outcome, estimate, "o", ms=2.8, mew=0, color=colour, alpha=0.75)
        axes.set(xlim=ends, ylim=ends, xlabel="What it went on to pay, $m", ylabel="Estimate, $m")
        axes.set_title(f"{title}: mean error {relative_errors(rows).mean():.1%}")
        log_scale(axes, "x")
        log_scale(axes, "y")
        axes.set(xticks=[0.01, 1, 100, 10_000], yticks=[0.01, 1, 100, 10_000], xlim=ends, ylim=ends)
    _pp_plot(bounds, scores)
    bounds.set(
        title="How often the bounds held", xlabel="Stated confidence", ylabel="Outcomes within the bound"
    )
    bounds.legend(loc="lower right", fontsize=8)
    figure.suptitle(f"{len(rows)} US books valued at the end of {valuation}, and their next nine years")
    if trained_on_upper_triangles(scores):
        figure.supxlabel("Trained on upper triangles only: the CAS's full files were not there.", fontsize=9)
    return figure
