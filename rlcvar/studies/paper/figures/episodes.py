"""Reserves along single episodes, and the shortfalls of all of them."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from rlcvar.arrays import Floats, Ints
from rlcvar.config.economy import REGIME_NAMES
from rlcvar.pipeline.declarations import declare_figure
from rlcvar.pipeline.figure_style import OPPONENTS, legend_above, log_scale, look_of, panels
from rlcvar.studies.paper.evaluation.metrics import TAIL_LEVEL
from rlcvar.studies.paper.figures.replay import Line, ReplayInputs
from rlcvar.studies.paper.paths.path import LAGS
from rlcvar.studies.paper.policies.rollout import roll_out
from rlcvar.studies.paper.problem.losses import Scenarios
from rlcvar.studies.paper.problem.state import floor_at, shortfall_of

PERCENTILES = (10, 50, 95)
_SHORTFALLS = np.geomspace(0.005, 20, 200)
_RAREST = 1e-4


def sample_episodes(scenarios: Scenarios) -> Ints:
    """Those at fixed percentiles of the loss's growth from first lag to last. No method has a say."""
    order = np.argsort(scenarios.loss[-1] - scenarios.loss[0], kind="stable")
    return order[[percentile * (len(order) - 1) // 100 for percentile in PERCENTILES]]


@declare_figure(
    lambda plan: ReplayInputs.of(plan, plan.seeds[:1]),
    title="Sample paths",
    caption="The test scenarios at the 10th, 50th and 95th percentile of the loss's growth from first lag to "
    "last. Each reserve was booked a year before the loss that it is drawn against. Agents are the "
    "first seed's.",
)
def sample_paths(inputs: ReplayInputs) -> Figure:
    agents, lags, columns = inputs.agents, np.arange(1, LAGS + 1), len(PERCENTILES)
    figure, grid = panels(len(inputs.lobs) * columns, columns, height=2.4)
    for row, line in enumerate(inputs.lines()):
        scenarios, reserves = line.scenarios, {}
        for method in ("chain_ladder", "rule", *agents):
            policy, floor = line.runs(method)[0]
            reserves[method] = roll_out(policy, scenarios, floor)
        for column, episode in enumerate(sample_episodes(scenarios)):
            axes = grid[row * columns + column]
            level = floor_at(scenarios.volatility[:, episode], line.floor)
            axes.plot(lags, scenarios.loss[:, episode], color="black", linewidth=2.2, label="loss")
            axes.plot(lags, level, color="black", linewidth=1, linestyle=":", label="floor")
            for method, reserve in reserves.items():
                look = look_of(method, agents).line(markers=True)
                axes.plot(lags, reserve[:, episode], **look, linewidth=1.1, markersize=3, label=method)
            regime = REGIME_NAMES[scenarios.regime[episode]]
            axes.set(title=f"{line.lob}: {PERCENTILES[column]}th percentile, {regime}", xticks=lags)
            axes.set(xlabel="Lag", ylabel="" if column else "Share of premium")
    legend_above(figure)
    return figure


def exceedance(line: Line, method: str, amounts: Floats) -> Floats:
    """The share of decisions that fall short by more than each amount, averaged over seeds."""
    shares = []
    for policy, floor in line.runs(method):
        shortfall = np.sort(
            shortfall_of(roll_out(policy, line.scenarios, floor), line.scenarios.loss)[1:], axis=None
        )
        shares.append(1 - shortfall.searchsorted(amounts, side="right") / len(shortfall))
    return np.mean(shares, axis=0)


@declare_figure(
    lambda plan: ReplayInputs.of(plan, plan.seeds),
    title="The tail of shortfalls",
    caption="How often each method falls short by more than a given amount, on the regime mix. Lower is "
    "safer. The level line marks the worst 5% of decisions, whose mean shortfall is cvar95.",
)
def shortfall_tail(inputs: ReplayInputs) -> Figure:
    agents = inputs.agents
    figure, grid = panels(len(inputs.lobs), height=3)
    for axes, line in zip(grid, inputs.lines(), strict=True):
        largest = 10 * _SHORTFALLS[0]
        for method in (*OPPONENTS, *agents):
            share = exceedance(line, method, _SHORTFALLS)
            seen = share > 0
            axes.plot(_SHORTFALLS[seen], share[seen], **look_of(method, agents).line(), label=method)
            largest = _SHORTFALLS[share >= _RAREST].max(initial=largest)
        axes.axhline(1 - TAIL_LEVEL, color="black", linewidth=0.6)
        axes.set(xlim=(_SHORTFALLS[0], 1.2 * largest), ylim=(_RAREST, 1), title=line.lob)
        axes.set(xlabel="Shortfall, as a share of premium", ylabel="Decisions with a larger shortfall")
        log_scale(axes, "x")
        log_scale(axes)
        axes.yaxis.set_major_formatter(FuncFormatter(lambda share, _: f"{100 * share:g}%"))
    legend_above(figure)
    return figure
