"""Tune or train a batch of the group study's methods, and score each on groups that it has not seen."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from rlcvar.config.group import SCENARIOS, GroupInputs, GroupPpo, GroupWeights, RuleSearch, Stress
from rlcvar.storage.parquet import write_parquet
from rlcvar.studies.group.editions import NEWER, OLDER, read_editions
from rlcvar.studies.group.methods import ESTIMATES, NEED_BOOKED, OTHER_SCENARIO, RULES, UNTRAINED, Fit
from rlcvar.studies.group.model.agent import GroupAgent
from rlcvar.studies.group.model.groups import Groups, under
from rlcvar.studies.group.model.rules import HoldEstimate
from rlcvar.studies.group.model.store import Policies, Storable, write_policies
from rlcvar.studies.group.scores import run_offs, scored_groups
from rlcvar.studies.group.tuning import tune_rule

_TUNING_PATHS = 8
"""The paths of inflation that each group gets while a rule is tuned."""


def run(
    inputs: GroupInputs,
    fits: list[Fit],
    weights: GroupWeights,
    stress: Stress,
    groups: Path,
    policies: Path,
    scores: Path,
    seed: int = 0,
    ppo: GroupPpo | None = None,
    search: RuleSearch | None = None,
) -> None:
    editions, fitter = read_editions(groups), _Fitter(weights, stress, seed, ppo, search)
    named, frames = {}, []
    for fit in fits:
        if fit.trial == "held_out" and not editions.has_older:
            continue
        seen = "booked" if fit.method in NEED_BOOKED else inputs
        training = editions.groups[OLDER if editions.has_older else NEWER, seen]
        tested = training if fit.trial == "held_out" else editions.groups[NEWER, seen]
        folds = np.unique(tested.fold).tolist() if tested is training else [None]
        for fold in folds:
            name = fit.name(fold or 0)
            named[name] = policy = fitter.fit(fit, name, training[training.fold != fold])
            for scenario in SCENARIOS:
                if scenario != fit.scenario and (fit.method, fit.trial) != ("agent", "test"):
                    continue
                scored = scored_groups(tested, scenario, stress)
                rows = run_offs(policy, scored if fold is None else scored[scored.fold == fold])
                frames.append(
                    rows.assign(
                        trial=fit.trial,
                        scenario=scenario,
                        inputs=inputs,
                        method=fit.method if scenario == fit.scenario else OTHER_SCENARIO,
                        short_weight=fit.short_weight or weights.short,
                        seed=seed,
                        shared_calendar=not editions.has_older,
                    )
                )
    write_policies(policies, Policies(named, {"inputs": inputs, "seed": seed}))
    write_parquet(scores, pd.concat(frames))


@dataclass(frozen=True)
class _Fitter:
    weights: GroupWeights
    stress: Stress
    seed: int
    ppo: GroupPpo | None
    search: RuleSearch | None

    def fit(self, fit: Fit, name: str, groups: Groups) -> Storable:
        if fit.method in ESTIMATES:
            return HoldEstimate(ESTIMATES[fit.method])
        if fit.method == UNTRAINED:
            return GroupAgent.untrained()
        weights = self.weights.model_copy(update={"short": fit.short_weight or self.weights.short})
        stress = self.stress if fit.scenario == "stress" else None
        if fit.method in RULES:
            assert self.search
            # Rules did no better on held-out groups for being tuned on the resampled copies too.
            paths = groups[groups.real].repeated(_TUNING_PATHS if stress else 1)
            rng = np.random.default_rng([self.stress.seed, 1])  # not the paths that it is scored on
            rule = tune_rule(fit.method, under(stress, paths, rng), weights, self.search)
            print(f"{name}: {rule}", flush=True)
            return rule
        from rlcvar.studies.group.training import train_agent  # a batch of rules is spared torch

        assert self.ppo
        trained = train_agent(groups, weights, stress, fit.method == "agent", self.ppo, self.seed)
        costs = " ".join(
            f"{cost:.3f}{'*' * (check == trained.stop)}" for check, cost in enumerate(trained.held_out_costs)
        )
        print(f"{name}: held-out cost, with * where it stopped: {costs}", flush=True)
        return trained.agent
