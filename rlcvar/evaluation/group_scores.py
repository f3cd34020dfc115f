"""Scoring a policy on real groups, with intervals from a paired bootstrap over groups and seeds."""

import numpy as np
import pandas as pd

from rlcvar.config.base import Seed, Settings
from rlcvar.config.group import GroupWeights, Scenario, Stress
from rlcvar.evaluation.intervals import Result
from rlcvar.group.groups import Groups, under
from rlcvar.group.replay import GroupPolicy, cost, replay
from rlcvar.reserving.risk import cvar

METRICS = ("cost", "idle", "short", "calls", "cvar95")
_SUMS = ("idle", "short", "calls", "calls_alone")
_RESAMPLES_AT_ONCE = 100


def scored_groups(groups: Groups, scenario: Scenario, stress: Stress) -> Groups:
    """The real groups, under the same paths of inflation for every method."""
    real = groups[groups.real]
    if scenario == "history":
        return real
    return under(stress, real.repeated(stress.draws), np.random.default_rng(stress.seed))


def run_offs(policy: GroupPolicy, groups: Groups) -> pd.DataFrame:
    """A row for each run-off."""
    done = replay(policy, groups)
    sums = {name: getattr(done, name) for name in _SUMS}
    covered = (done.funds[0] - groups.liability[..., 0]).sum(axis=1) >= 0
    return pd.DataFrame({"company": groups.company, **sums, "opening_covered": covered})


class Resampling(Settings):
    weights: GroupWeights
    resamples: int
    seed: Seed
    confidence: float

    def result(self, rows: pd.DataFrame) -> Result:
        """Of one method's run-offs. `cost_alone` is its cost if no line could fund another."""
        frames = []
        for seed, own in rows.groupby("seed"):
            count, ordered = own["company"].nunique(), own.sort_values("company", kind="stable")
            sums = [ordered[name].to_numpy().reshape(count, -1) for name in _SUMS]
            drawn = np.random.default_rng(self.seed).integers(count, size=(self.resamples, count))
            drawn = np.vstack([np.arange(count), drawn])
            for start in range(0, len(drawn), _RESAMPLES_AT_ONCE):
                part = drawn[start : start + _RESAMPLES_AT_ONCE]
                metrics = self._metrics(*(each[part].reshape(len(part), -1) for each in sums))
                frames.append(metrics.assign(seed=seed, resample=start + np.arange(len(part))))
        return Result(pd.concat(frames), self.confidence)

    def _metrics(
        self, idle: np.ndarray, short: np.ndarray, calls: np.ndarray, alone: np.ndarray
    ) -> pd.DataFrame:
        """From resamples by run-offs."""
        return pd.DataFrame(
            {
                "cost": cost(idle, short, calls, self.weights).mean(axis=1),
                "cost_alone": cost(idle, short, alone, self.weights).mean(axis=1),
                "idle": idle.mean(axis=1),
                "short": short.mean(axis=1),
                "calls": calls.mean(axis=1),
                "cvar95": cvar(short, 0.95, axis=1),
            }
        )


def cost_by_group(rows: pd.DataFrame, weights: GroupWeights, calls: str = "calls") -> pd.Series:
    """Each group's cost, averaged over seeds and paths of inflation."""
    each = cost(rows["idle"].to_numpy(), rows["short"].to_numpy(), rows[calls].to_numpy(), weights)
    return pd.Series(each).groupby(rows["company"].to_numpy()).mean()


def metric_columns(result: Result) -> dict[str, float]:
    """The metrics, then for each its standard deviation over seeds and its interval."""
    row = {name: result[name] for name in METRICS}
    for name in METRICS:
        row[f"{name}_sd"] = result.by_seed(name)[:, 0].std(ddof=1) if result.seeds > 1 else np.nan
        row |= result.interval(name).columns(name)
    return row
