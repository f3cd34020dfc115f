"""Scoring a policy on real groups, with intervals from a paired bootstrap over groups and seeds."""

import numpy as np
import pandas as pd

from rlcvar.arrays import Floats, Ints
from rlcvar.config.base import Seed, Settings
from rlcvar.config.group import GroupWeights, Scenario, Stress
from rlcvar.pipeline.intervals import MethodScores
from rlcvar.pipeline.resampling import members, resample
from rlcvar.reserving.risk import cvar
from rlcvar.studies.group.model.groups import Groups, under
from rlcvar.studies.group.model.replay import GroupPolicy, cost, replay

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
    about = {"company": groups.company, "reserve": groups.opening.sum(axis=1)}
    return pd.DataFrame(about | sums | {"opening_covered": covered})


class Resampling(Settings):
    weights: GroupWeights
    resamples: int
    seed: Seed
    confidence: float

    def result(self, rows: pd.DataFrame, with_cvar: bool = True) -> MethodScores:
        """Of one method's run-offs. `cost_alone` is its cost if no line could fund another."""
        frames, weights = [], self.weights
        for seed, own in rows.groupby("seed"):
            count, ordered = own["company"].nunique(), own.sort_values("company", kind="stable")
            sums = {name: ordered[name].to_numpy().reshape(count, -1) for name in _SUMS}
            drawn = members(resample(count, self.resamples, self.seed, one_by_one=True))
            means = pd.DataFrame({name: each.mean(axis=1)[drawn].mean(axis=1) for name, each in sums.items()})
            held = weights.idle * means["idle"] + weights.short * means["short"]
            if weights.tail:
                held += weights.tail * _resampled_cvar(sums["short"], drawn, weights.alpha)
            if with_cvar:
                means["cvar95"] = _resampled_cvar(sums["short"], drawn, 0.95)
            means["cost"] = held + weights.calls * means["calls"]
            means["cost_alone"] = held + weights.calls * means["calls_alone"]
            frames.append(means.assign(seed=seed, resample=np.arange(len(drawn))))
        return MethodScores(pd.concat(frames), self.confidence)


def _resampled_cvar(short: Floats, drawn: Ints, level: float) -> Floats:
    """`short` is groups by paths of inflation, and `drawn` is resamples by groups."""
    parts = np.split(drawn, range(_RESAMPLES_AT_ONCE, len(drawn), _RESAMPLES_AT_ONCE))
    return np.concatenate([cvar(short[part].reshape(len(part), -1), level, axis=1) for part in parts])


def cost_by_group(rows: pd.DataFrame, weights: GroupWeights, calls: str = "calls") -> pd.Series:
    """Each group's cost, averaged over seeds and paths of inflation."""
    each = cost(rows["idle"].to_numpy(), rows["short"].to_numpy(), rows[calls].to_numpy(), weights)
    return pd.Series(each).groupby(rows["company"].to_numpy()).mean()


def reserves(rows: pd.DataFrame) -> pd.Series:
    """Each group's opening booked reserve."""
    return rows.groupby("company")["reserve"].first()


def largest_quarter(rows: pd.DataFrame) -> pd.Index:
    size = reserves(rows)
    return size.nlargest(max(len(size) // 4, 1)).index
