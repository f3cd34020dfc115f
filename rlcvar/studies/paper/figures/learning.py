"""How each agent's penalty moved as it trained, regime by regime."""

from itertools import product
from pathlib import Path

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter

from rlcvar.config.economy import REGIME_NAMES
from rlcvar.pipeline.declarations import Inputs, declare_figure
from rlcvar.pipeline.figure_style import log_scale, look_of, panels
from rlcvar.pipeline.plan import LEVELS, Plan
from rlcvar.storage.files import reading

_WINDOWS_PER_REGIME = 12


class LearningInputs(Inputs):
    lobs: list[str]
    agents: list[str]
    unstaged: list[str]
    """The agents that meet all regimes from the start."""
    curves: list[Path]


def _inputs(plan: Plan) -> LearningInputs:
    lobs, agents = plan.study.lobs, plan.definitions.compared
    return LearningInputs(
        lobs=lobs,
        agents=agents,
        unstaged=[agent for agent in agents if not plan.definitions.agents[agent].curriculum.staged],
        curves=[Path(plan.model(*each), "curve.csv") for each in product(agents, lobs, plan.seeds, LEVELS)],
    )


@declare_figure(
    _inputs,
    title="Learning curves",
    caption="The penalty (the reward with its sign turned) during training, as a moving mean over seeds, "
    "with their range shaded. Dotted lines mark changes of regime. Each agent has its own reward, "
    "so levels cannot be compared between agents.",
)
def learning_curves(inputs: LearningInputs) -> Figure:
    """A panel per agent and line, since agents with different rewards share no scale."""
    curves = pd.concat(map(_read, inputs.curves))
    figure, grid = panels(len(inputs.agents) * len(inputs.lobs), height=2.4)
    for axes, (agent, lob) in zip(grid, product(inputs.agents, inputs.lobs), strict=True):
        own = curves[(curves["method"] == agent) & (curves["lob"] == lob)]
        axes.set(title=f"{agent}, {lob}", xlabel="Training steps", ylabel="Penalty per episode")
        if own.empty:  # too short a run to finish an episode
            continue
        colour = look_of(agent, inputs.agents).colour
        # Each regime is smoothed on its own, so that the jump between two stays sharp.
        for _, stage in own.groupby("regime"):
            penalty = -stage.pivot(index="steps", columns="seed", values="episode_reward")
            window = max(len(penalty) // _WINDOWS_PER_REGIME, 1)
            smooth = penalty.rolling(window, min_periods=1, center=True).mean()
            axes.fill_between(
                smooth.index, smooth.min(axis=1), smooth.max(axis=1), color=colour, alpha=0.25, linewidth=0
            )
            axes.plot(smooth.index, smooth.mean(axis=1), color=colour, linewidth=1.2)
        axes.margins(y=0.15)
        log_scale(axes)
        _mark_regimes(axes, own.groupby("regime")["steps"].max(), agent not in inputs.unstaged)
    return figure


def _read(file: Path) -> pd.DataFrame:
    with reading(file):
        curve = pd.read_csv(file, dtype={"lob": str, "method": str}, keep_default_na=False)
        return curve[["lob", "method", "seed", "regime", "steps", "episode_reward"]]


def _mark_regimes(axes: Axes, ends: pd.Series, staged: bool) -> None:
    axes.set_xlim(0, ends.max())
    axes.xaxis.set_major_formatter(EngFormatter(sep=""))
    axes.locator_params(axis="x", nbins=4, steps=[1, 2, 2.5, 5, 10])
    axes.grid(visible=False, axis="x")
    names = [REGIME_NAMES[level] for level in ends.index] if staged else ["all regimes mixed"]
    edges = [0, *ends] if staged else [0, ends.max()]
    for name, start, end in zip(names, edges, edges[1:], strict=False):
        if start:
            axes.axvline(start, color="#555555", linewidth=0.7, linestyle=":")
        middle = (start + end) / 2
        axes.text(middle, 0.99, name, transform=axes.get_xaxis_transform(), ha="center", va="top", size=7.5)
