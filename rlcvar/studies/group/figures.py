"""One real group year by year, and the trade between idle money and shortfalls."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from rlcvar.config.group import GROUP_INPUTS
from rlcvar.pipeline.declarations import declare_figure
from rlcvar.pipeline.figure_style import Look, legend_above, panels
from rlcvar.pipeline.plan import Plan
from rlcvar.studies.group.editions import NEWER
from rlcvar.studies.group.jobs import FRONTIER_METHODS, has_groups, other_weights
from rlcvar.studies.group.methods import Fit
from rlcvar.studies.group.model.replay import replay
from rlcvar.studies.group.model.rules import HoldEstimate
from rlcvar.studies.group.model.store import read_policies
from rlcvar.studies.group.scores import cost_by_group
from rlcvar.studies.group.tables import GroupScores, group_scores

_LOOKS = {
    "booked": Look("#D55E00", "--", "D"),
    "classical_rule": Look("#CC79A7", ":", "^"),
    "forecast_rule": Look("#009E73", "-.", "s"),
    "agent": Look("#0072B2", "-", "o"),
}
_LABELS = {"booked": "Booked", "agent": "The agent's fund"}
_SHARED_CALENDAR = "Cross-validated: training shared these years."


class ScoresAndAgent(GroupScores):
    policies: list[Path]


def _with_agent(plan: Plan) -> ScoresAndAgent:
    policies = Path(f"results/group/booked/seed{plan.seeds[0]}/policies.npz")
    return ScoresAndAgent(**dict(group_scores(plan)), policies=[policies])


@declare_figure(
    _with_agent,
    title="One group, year by year",
    caption="A typical insurer: the agent's saving over its booked reserve was the median of all, with "
    "booked inputs and the first seed. The liability is what was in fact still to pay, which nobody knew. "
    "Money above it lay idle, and a line under it was short.",
    target="group",
    when=has_groups,
)
def group_run_off(scores: ScoresAndAgent) -> Figure:
    methods, weights = scores.methods("test", "history", "booked"), scores.resampling.weights
    costs = {name: cost_by_group(methods[name].query("seed == seed.min()"), weights) for name in _LABELS}
    saving = (costs["booked"] - costs["agent"]).sort_values()
    company = saving.index[len(saving) // 2]
    own = scores.tested[scores.tested.company == company]
    fit = Fit(method="agent").name(int(own.fold[0]) if scores.shared_calendar else 0)
    policies = {"booked": HoldEstimate("booked"), "agent": read_policies(scores.policies[0]).named[fit]}
    funds = {name: np.stack(replay(policy, own).funds, axis=2)[0] for name, policy in policies.items()}

    years, lines = NEWER + np.arange(own.decisions), np.flatnonzero(own.present[0])
    shown = {f"Insurer {company}, all lines": lines}
    shown |= {name: lines[[place]] for place, name in enumerate(scores.editions.lines[company])}
    figure, grid = panels(len(shown), height=2.4)
    for axes, (title, chosen) in zip(grid, shown.items(), strict=True):
        liability = own.liability[0, chosen, :-1].sum(axis=0) / 1000
        axes.fill_between(years, liability, color="#dddddd", label="Liability")
        for name, label in _LABELS.items():
            axes.plot(years, funds[name][chosen].sum(axis=0) / 1000, label=label, **_LOOKS[name].line(True))
        axes.set(title=title, ylabel="$ million", xticks=years[::2])
    summary = (
        f"It cost {costs['booked'][company]:.2f} as booked, and {costs['agent'][company]:.2f} with the agent."
    )
    figure.supxlabel(f"Year-end. {summary} {_SHARED_CALENDAR * scores.shared_calendar}", size="medium")
    legend_above(figure)
    return figure


@declare_figure(
    lambda plan: group_scores(plan, "frontier") if other_weights(plan.study) else group_scores(plan),
    title="The groups: idle against short",
    caption="Real history, as shares of the opening booked reserve. Each method is fitted again for each "
    "weight on shortfalls, which labels the agent's points; the agent has its first seed. Lower left is "
    "better. Calls for new money count in every fit, and are not shown.",
    target="group",
    when=has_groups,
)
def group_frontier(scores: GroupScores) -> Figure:
    rows = scores.rows.query("scenario == 'history' and trial != 'held_out'")
    figure, grid = panels(len(GROUP_INPUTS), height=3.2)
    for axes, inputs in zip(grid, GROUP_INPUTS, strict=True):
        for method in "booked", *FRONTIER_METHODS:
            own = rows[(rows["inputs"] == inputs) & (rows["method"] == method)].query("seed == seed.min()")
            points = own.groupby("short_weight")[["idle", "short"]].mean()
            look = _LOOKS[method].line(markers=True)
            axes.plot(points["idle"], points["short"], label=method, **look)
        for weight, place in zip(points.index, points.to_numpy().tolist(), strict=True):
            axes.annotate(
                f"{weight:g}", place, (-9, -9), textcoords="offset points", color=_LOOKS["agent"].colour
            )
        axes.set(title=f"{inputs} inputs", ylabel="Short")
    idle, short = np.max([axes.dataLim.max for axes in grid], axis=0)
    for axes in grid:
        axes.set(xlim=(0, 1.05 * idle), ylim=(0, 1.05 * short))
    figure.supxlabel(f"Idle. {_SHARED_CALENDAR}" if scores.shared_calendar else "Idle", size="medium")
    legend_above(figure)
    return figure
