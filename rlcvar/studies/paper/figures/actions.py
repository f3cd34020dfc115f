"""What each agent does, averaged over the states that it meets on the test scenarios."""

from itertools import islice

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import CenteredNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from rlcvar.arrays import Floats
from rlcvar.pipeline.declarations import declare_figure
from rlcvar.pipeline.figure_style import panels
from rlcvar.studies.paper.figures.replay import ReplayInputs, floor_of
from rlcvar.studies.paper.paths.path import DECISIONS
from rlcvar.studies.paper.policies.network import Network
from rlcvar.studies.paper.policies.rollout import states
from rlcvar.studies.paper.problem.losses import Scenarios

_BINS = 24
_LEAST_DECISIONS = 5  # in a cell that is drawn
_LABELS = {"loss": "Loss", "reserve": "Reserve", "unpaid": "Unpaid", "lag": "Lag"}
_ACTIONS = {
    "reserve": "Change in the reserve",
    "rolled": "Change in the rolled reserve",
    "estimate": "Margin over estimate or floor",
}


@declare_figure(
    lambda plan: ReplayInputs.of(plan, plan.seeds[:1], opponents=False),
    title="What the agents do",
    caption="The first seed's mean action over the states that it meets in the test scenarios. Amounts are "
    "shares of premium, and blank states are rarely met. On a dashed line the reserve equals the loss. "
    "An agent whose action ignores its last reserve is drawn over the unpaid amount instead.",
)
def policy_actions(inputs: ReplayInputs) -> Figure:
    """The first seed's agents. One whose action ignores its reserve is drawn over other inputs."""
    maps = []
    for line in inputs.lines():
        for agent, (network, *_) in line.networks.items():
            decisions = _decisions(network, line.scenarios)
            blind = network.controls.anchor == "estimate"
            for x, y in [("lag", "unpaid"), ("loss", "unpaid")] if blind else [("loss", "reserve")]:
                maps.append((f"{agent}, {line.lob}", network, x, y, _mean_action(decisions, x, y)))
    figure, grid = panels(len(maps), height=2.5)
    figure.set_layout_engine("constrained", wspace=0.06)  # keeps a colour bar's label off the next panel's
    for axes, (title, network, x, y, cells) in zip(grid, maps, strict=True):
        axes.set(title=title, xlabel=_LABELS[x], ylabel=_LABELS[y])
        _draw(figure, axes, network, *cells)
        if x == "lag":
            axes.set_xticks(range(1, DECISIONS + 1))
        if y == "reserve":
            axes.axline((0, 0), slope=1, color="black", linewidth=0.7, linestyle="--")
    return figure


def _decisions(network: Network, scenarios: Scenarios) -> dict[str, Floats]:
    met = [
        (
            np.full(len(state.loss), state.t + 1.0),
            state.loss,
            state.reserve,
            state.unpaid,
            network.actions[network.predict(network.controls.observe(state))],
        )
        for state in islice(states(network, scenarios, floor_of(network)), DECISIONS)
    ]
    return dict(zip(("lag", "loss", "reserve", "unpaid", "action"), np.hstack(met), strict=True))


def _mean_action(decisions: dict[str, Floats], x: str, y: str) -> tuple[Floats, Floats, Floats]:
    """The cells' edges across and up, and each cell's mean action."""

    def edges(name: str) -> Floats:
        if name == "lag":
            return np.arange(DECISIONS + 1) + 0.5
        return np.linspace(0, np.quantile(decisions[name], 0.99) or 1, _BINS + 1)

    bins = [edges(x), edges(y)]
    count, *_ = np.histogram2d(decisions[x], decisions[y], bins)
    total, *_ = np.histogram2d(decisions[x], decisions[y], bins, weights=decisions["action"])
    mean = np.divide(total, count, out=np.full_like(total, np.nan), where=count >= _LEAST_DECISIONS)
    return bins[0], bins[1], mean.T


def _draw(figure: Figure, axes: Axes, network: Network, across: Floats, up: Floats, mean: Floats) -> None:
    actions = network.actions
    scale: Normalize
    if actions.min() < 0:
        colours, scale = "coolwarm", CenteredNorm(halfrange=np.abs(actions).max())
    else:
        colours, scale = "viridis", Normalize(0, float(np.nanmax(mean, initial=0)) or actions.max())
    mesh = axes.pcolormesh(across, up, mean, cmap=colours, norm=scale, rasterized=True)
    axes.set(xlim=(across[0], across[-1]), ylim=(up[0], up[-1]))
    axes.grid(visible=False)
    ticks = MaxNLocator(6, steps=[1, 2, 5, 10])
    bar = figure.colorbar(mesh, ax=axes, ticks=ticks, format=PercentFormatter(1), pad=0.02)
    bar.set_label(_ACTIONS[network.controls.anchor], size=8)
    bar.ax.tick_params(labelsize=8)
