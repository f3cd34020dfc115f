"""Several lines under shared capital: each method's cost, and what the differences between them show."""

from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any

import pandas as pd

from rlcvar.config.group import GROUP_INPUTS, SCENARIOS
from rlcvar.pipeline.declarations import Inputs, declare_table
from rlcvar.pipeline.intervals import Interval
from rlcvar.pipeline.plan import Plan
from rlcvar.storage.parquet import read_parquet
from rlcvar.studies.group.editions import NEWER, SHARED_CALENDAR, Editions, read_editions
from rlcvar.studies.group.jobs import batches, has_groups, resampling, score_files
from rlcvar.studies.group.methods import METHODS, OTHER_SCENARIO, UNTRAINED
from rlcvar.studies.group.model.groups import Groups
from rlcvar.studies.group.scores import (
    METRICS,
    Resampling,
    cost_by_group,
    largest_quarter,
    reserves,
)

_LEVELS = (0.5, 0.75, 0.9, 0.95)
_INSURER_METHODS = ("agent", "forecast_rule", "classical_rule", "booked")
_WORST = 5
_FINDINGS = [
    # The question, the method, what it is compared with, and which of that one's calls count.
    ("the agent against what was booked", "agent", "booked", "calls"),
    ("the agent against classical methods", "agent", "classical_rule", "calls"),
    ("the forecast against classical methods", "forecast_rule", "classical_rule", "calls"),
    ("what the agent adds to the forecast", "agent", "forecast_rule", "calls"),
    ("the agent against a rule that pools", "agent", "pooled_rule", "calls"),
    ("what training adds", "agent", UNTRAINED, "calls"),
    ("sharing capital", "agent", "agent_alone", "calls_alone"),
    ("planning to share it", "agent", "agent_alone", "calls"),
]
_TRAINED_UNDER_STRESS = {
    "history": ("training under stress", OTHER_SCENARIO, "agent", "calls"),
    "stress": ("training under stress", "agent", OTHER_SCENARIO, "calls"),
}


class GroupFile(Inputs):
    groups: list[Path] = [Path("results/group/groups.npz")]

    @cached_property
    def editions(self) -> Editions:
        return read_editions(self.groups[0])


class GroupScores(GroupFile):
    scores: list[Path]
    resampling: Resampling

    @cached_property
    def rows(self) -> pd.DataFrame:
        return pd.concat(map(read_parquet, self.scores), ignore_index=True)

    @cached_property
    def tested(self) -> Groups:
        groups = self.editions.groups[NEWER, "booked"]
        return groups[groups.real]

    @property
    def shared_calendar(self) -> bool:
        return bool(self.rows["shared_calendar"].any())

    def methods(self, trial: str, scenario: str, inputs: str) -> dict[str, pd.DataFrame]:
        rows = self.rows
        rows = rows[(rows["trial"] == trial) & (rows["scenario"] == scenario) & (rows["inputs"] == inputs)]
        return {name: own for name in METHODS if len(own := rows[rows["method"] == name])}

    def labelled(self, rows: list[dict[str, Any]]) -> pd.DataFrame:
        table = pd.DataFrame(rows).assign(shared_calendar=self.shared_calendar)
        if self.shared_calendar:
            table.attrs["note"] = SHARED_CALENDAR
        return table


def group_scores(plan: Plan, *more_batches: str) -> GroupScores:
    files = score_files([*batches(plan.study), *more_batches])
    return GroupScores(scores=files, resampling=Resampling(**resampling(plan.study)))


def _costs(scores: GroupScores, trial: str, scenarios: tuple[str, ...]) -> pd.DataFrame:
    rows = []
    for scenario, inputs in product(scenarios, GROUP_INPUTS):
        methods = scores.methods(trial, scenario, inputs)
        results = {name: scores.resampling.result(own) for name, own in methods.items()}
        for name, result in results.items():
            row = {"scenario": scenario, "inputs": inputs, "method": name}
            change = result.minus(results["forecast_rule"], "cost").columns("cost_change")
            rows.append(
                row | {"groups": methods[name]["company"].nunique()} | result.columns_of(METRICS) | change
            )
    return scores.labelled(rows)


@declare_table(
    group_scores,
    title="Several lines under shared capital",
    caption="Nine years' run-off of each insurer with two or more lines at the end of 2007, as shares of its "
    "opening booked reserve, averaged over insurers. cost weighs the money that lay idle, the shortfalls and "
    "the calls for new money. cvar95 is the mean of the worst 5% of shortfalls. cost_change is from "
    "forecast_rule, with a paired interval over insurers and seeds. Each method was fitted to the scenario "
    "of its row, except agent_other_scenario. booked and booked_rule always see the booked figure.",
    columns="scenario inputs method cost[] idle short calls cvar95 cost_change[]",
    target="group",
    when=has_groups,
)
def group(scores: GroupScores) -> pd.DataFrame:
    return _costs(scores, "test", SCENARIOS)


@declare_table(
    group_scores,
    title="The groups: choosing the policy to ship",
    caption="Real history, cross-validated over the insurers of 1997. Of agent and forecast_rule, the one "
    "with the lower cost here sets `hold`. The columns are those of the table group.",
    columns="inputs method groups cost[] idle short calls cvar95 cost_change[]",
    target="group",
    when=has_groups,
)
def group_held_out(scores: GroupScores) -> pd.DataFrame:
    return _costs(scores, "test" if scores.shared_calendar else "held_out", ("history",))


@declare_table(
    group_scores,
    title="The groups: what makes the difference",
    caption="The cost of `method` less, and over, that of `against`, with paired intervals over insurers and "
    "seeds. In the rows for sharing capital, each of agent_alone's lines raises its own. groups_won is the "
    "share of insurers for which `method` cost less. money_ratio weighs insurers by their reserves, so the "
    "few largest decide it; largest_ratio is the plain ratio over the largest quarter.",
    columns="scenario inputs question method against change[] ratio[] verdict groups_won "
    "money_ratio largest_ratio",
    target="group",
    when=has_groups,
)
def group_findings(scores: GroupScores) -> pd.DataFrame:
    rows, bootstrap = [], scores.resampling
    for scenario, inputs in product(SCENARIOS, GROUP_INPUTS):
        methods = scores.methods("test", scenario, inputs)
        size, largest = reserves(methods["booked"]), largest_quarter(methods["booked"])
        results = {name: bootstrap.result(own, with_cvar=False) for name, own in methods.items()}
        for question, method, against, calls in [*_FINDINGS, _TRAINED_UNDER_STRESS[scenario]]:
            ours = results[method].draws("cost")
            theirs = results[against].draws(calls.replace("calls", "cost"))
            change, ratio = (
                Interval.of(each, bootstrap.confidence) for each in (ours - theirs, ours / theirs)
            )
            own = cost_by_group(methods[method], bootstrap.weights)
            other = cost_by_group(methods[against], bootstrap.weights, calls)
            rows.append(
                {"scenario": scenario, "inputs": inputs, "question": question, "method": method}
                | {"against": against, **change.columns("change"), **ratio.columns("ratio")}
                | {"verdict": change.verdict("cost"), "groups_won": (own < other).mean()}
                | {"money_ratio": (size * own).sum() / (size * other).sum()}
                | {"largest_ratio": own[largest].sum() / other[largest].sum()}
            )
    return scores.labelled(rows)


@declare_table(
    group_scores,
    title="The groups: where the agent did worst",
    caption="Real history: the insurers that cost the agent most, and those on which it lost most to what "
    "was booked, with each method's cost. reserve is the opening booked reserve, in thousands of US dollars. "
    "liability is what was in fact still to pay, and forecast its opening median, as shares of that reserve.",
    columns="inputs worst_by company lines reserve liability forecast " + " ".join(_INSURER_METHODS),
    target="group",
    when=has_groups,
)
def group_worst(scores: GroupScores) -> pd.DataFrame:
    rows: list[Any] = []
    for inputs in GROUP_INPUTS:
        groups = scores.editions.groups[NEWER, inputs]
        groups, methods = groups[groups.real], scores.methods("test", "history", inputs)
        reserve = groups.opening.sum(axis=1)
        about = {
            "company": groups.company,
            "lines": [" ".join(scores.editions.lines[company]) for company in groups.company],
            "reserve": reserve.round().astype(int),
            "liability": groups.liability[..., 0].sum(axis=1) / reserve,
            "forecast": groups.views["median"][..., 0].sum(axis=1) / reserve,
        }
        costs = {name: cost_by_group(methods[name], scores.resampling.weights) for name in _INSURER_METHODS}
        table = pd.DataFrame(about, index=groups.company).assign(**costs)
        for by, harm in ("cost", table["agent"]), ("loss to booked", table["agent"] - table["booked"]):
            worst = table.loc[harm.nlargest(_WORST).index].to_dict("records")
            rows += [{"inputs": inputs, "worst_by": by, **row} for row in worst]
    return scores.labelled(rows)


@declare_table(
    lambda plan: GroupFile(),
    title="The groups: how often the bound on the total held",
    caption="The share of insurers whose lines cost no more than the forecast's bound on their total "
    "at each level. At 1997 each was forecast by a critic that had not seen it, but had seen other insurers "
    "in the same years.",
    columns="valuation inputs groups " + " ".join(f"coverage_{100 * level:g}" for level in _LEVELS),
    target="group",
    when=has_groups,
)
def group_coverage(inputs: GroupFile) -> pd.DataFrame:
    return pd.DataFrame(
        {"valuation": year, "inputs": kind, "groups": len(ranks)}
        | {f"coverage_{100 * level:g}": (ranks < level).mean() for level in _LEVELS}
        for (year, kind), ranks in sorted(inputs.editions.ranks.items(), reverse=True)
    )
