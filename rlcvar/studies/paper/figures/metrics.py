"""The scores as curves: by regime, by shock, and capital against tail."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from rlcvar.config.economy import REGIME_NAMES
from rlcvar.config.names import HYBRID
from rlcvar.pipeline.declarations import declare_figure
from rlcvar.pipeline.figure_style import (
    LEAST_TAIL,
    OPPONENTS,
    Look,
    legend_above,
    look_of,
    panels,
    tail_scale,
)
from rlcvar.studies.paper.score_inputs import ScoreInputs, every_method, every_method_by_shock
from rlcvar.studies.paper.tables import comparisons
from rlcvar.studies.paper.tables.frontier import FrontierInputs, frontier_inputs
from rlcvar.studies.paper.tables.frontier import frontier as frontier_table

_METRICS = {
    "rar": "Reserve over loss (rar)",
    "cvar95": "Tail shortfall (cvar95)",
    "ces": "Capital efficiency (ces)",
    "rvr": "Floor breaches (rvr)",
}
_SCENARIOS = {"mix": "regime mix", "history": "real history"}
_BANDS = "Bands are bootstrap intervals over insurers and seeds. A tail under 0.0001 is drawn at that level."


@declare_figure(
    every_method,
    title="Metrics by regime",
    caption=f"From the calm regime to recession. {_BANDS}",
)
def regimes(inputs: ScoreInputs) -> Figure:
    figure = _by_condition(inputs, comparisons.regimes(inputs), "regime")
    for axes in figure.axes:
        axes.set_xticks(range(len(REGIME_NAMES)), REGIME_NAMES, size=7.5)
    return figure


@declare_figure(
    every_method_by_shock,
    title="Metrics by shock",
    caption=f"The shock held at one level, without noise. {_BANDS}",
)
def fixed_shock(inputs: ScoreInputs) -> Figure:
    figure = _by_condition(inputs, comparisons.fixed_shock(inputs), "shock")
    for axes in figure.axes[-len(_METRICS) :]:
        axes.set_xlabel("Shock (1 is real history)")
    return figure


def _by_condition(inputs: ScoreInputs, table: pd.DataFrame, condition: str) -> Figure:
    lobs, agents, columns = inputs.lobs, inputs.agents, len(_METRICS)
    figure, grid = panels(len(lobs) * columns, columns, height=2.4 if len(lobs) < 3 else 1.9)
    for row, lob in enumerate(lobs):
        for column, (metric, title) in enumerate(_METRICS.items()):
            axes = grid[row * columns + column]
            for method in (*OPPONENTS, *agents):
                rows = table[(table["lob"] == lob) & (table["method"] == method)]
                _curve(axes, rows, condition, metric, method, look_of(method, agents))
            axes.set_title("" if row else title)
            if metric == "cvar95":
                tail_scale(axes, *axes.dataLim.intervaly)
            elif metric == "rvr":
                axes.yaxis.set_major_formatter(PercentFormatter(1))
        grid[row * columns].set_ylabel(lob, weight="bold")
    legend_above(figure)
    return figure


@declare_figure(
    frontier_inputs,
    title="Capital against tail shortfall",
    caption="The hybrid and the rule as risk aversion varies, and chain ladder as its flat margin does. "
    "chain_ladder_floored is also lifted to the floor. Large margins may run off to the right. "
    f"At any one capital, the lowest curve is the best. {_BANDS}",
    target="frontier",
)
def frontier(inputs: FrontierInputs) -> Figure:
    table = frontier_table(inputs)
    parts = list(table.groupby(["lob", "scenarios"], sort=False)) if len(table) else []
    figure, grid = panels(len(parts), 4 if len(parts) > 6 else 2 if len(parts) > 1 else 1, height=3)
    for axes, ((lob, scenarios), part) in zip(grid, parts, strict=True):
        for method, rows in part.groupby("method", sort=False):
            _curve(
                axes, rows.sort_values("capital"), "capital", "cvar95", str(method), look_of(str(method), [])
            )
        axes.set(title=f"{lob}, {_SCENARIOS[str(scenarios)]}", ylabel=_METRICS["cvar95"])
        # The widest flat margins hold several times what any tuned method does, and would squeeze the rest.
        tuned = part.loc[part["method"].isin([HYBRID, "rule"]), "capital"].max()
        shown = part[part["capital"] <= tuned + max(tuned, 0.1)]
        axes.set_xlim(part["capital"].min() - 0.02, shown["capital"].max() + 0.02)
        axes.set_xlabel("Capital (share of premium)")
        tail_scale(axes, shown["cvar95"].min() / 2, shown["cvar95_high"].max())
    legend_above(figure)
    return figure


def _curve(axes: Axes, rows: pd.DataFrame, across: str, metric: str, method: str, look: Look) -> None:
    least = LEAST_TAIL if metric == "cvar95" else None
    value, low, high = (rows[metric + end].clip(lower=least) for end in ("", "_low", "_high"))
    axes.fill_between(rows[across], low, high, color=look.colour, alpha=0.12, linewidth=0)
    axes.plot(rows[across], value, **look.line(markers=True), label=method)
