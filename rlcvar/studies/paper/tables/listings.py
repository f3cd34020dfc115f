"""The tables that list what earlier steps found, with no scores."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any, Self

import pandas as pd

from rlcvar.config.names import FORMULA, HYBRID
from rlcvar.pipeline.declarations import Inputs, declare_table
from rlcvar.pipeline.plan import TUNED_RULES, Plan
from rlcvar.storage.files import reading
from rlcvar.studies.paper.evaluation.resemblance import resemblance
from rlcvar.studies.paper.paths.files import read_paths
from rlcvar.studies.paper.paths.path import DECISIONS
from rlcvar.studies.paper.policies.policy import Capped
from rlcvar.studies.paper.policies.rules import Formula, Rule
from rlcvar.studies.paper.policies.store import read_methods


class FileInputs(Inputs):
    lobs: list[str]
    by_line: list[Path]


def _accounts(plan: Plan) -> FileInputs:
    lobs = plan.study.lobs
    return FileInputs(lobs=lobs, by_line=[Path(f"results/data/{lob}/account.csv") for lob in lobs])


def _formulas(plan: Plan) -> FileInputs:
    lobs, seed = plan.study.lobs, plan.seeds[0]
    files = [Path(f"results/fitted/{lob}/{FORMULA}/seed{seed}.json") for lob in lobs]
    return FileInputs(lobs=lobs, by_line=files)


@declare_table(
    _accounts,
    title="Data",
    caption="Accident years kept and dropped, with their share of the sample's premium.",
    columns="lob sample outcome paths premium_share",
)
def data(inputs: FileInputs) -> pd.DataFrame:
    accounts = []
    for file in inputs.by_line:
        with reading(file):
            accounts.append(pd.read_csv(file, keep_default_na=False))
    return pd.concat(accounts)


@declare_table(
    _formulas,
    title="The hybrid as a formula",
    caption="Book base + ((margin + per_volatility × V) × base + per_unpaid × U) × (premium / 10,000) ^ "
    "size_exponent. The base is the floor or, if more, L × growth + (M − 1) × U × payout. L is incurred "
    "and U unpaid, as shares of premium; V is volatility and M the shock; premium is in thousands of US "
    "dollars. These are the first seed's figures.",
    columns="lob lag growth payout margin per_volatility per_unpaid size_exponent",
    when=lambda plan: HYBRID in plan.compared,
)
def formula(inputs: FileInputs) -> pd.DataFrame:
    rows = []
    for lob, file in zip(inputs.lobs, inputs.by_line, strict=True):
        fitted = read_methods(file)[FORMULA]
        assert isinstance(fitted, Formula)
        rows += [
            {
                "lob": lob,
                "lag": t + 1,
                "growth": fitted.estimate.growth[t],
                "payout": fitted.estimate.payout[t],
                "margin": fitted.by_lag[t],
                "per_volatility": fitted.per_volatility,
                "per_unpaid": fitted.per_unpaid,
                "size_exponent": fitted.size_exponent,
            }
            for t in range(DECISIONS)
        ]
    return pd.DataFrame(rows)


class SeededInputs(Inputs):
    lobs: list[str]
    seeds: list[int]
    by_line_and_seed: list[Path]

    @classmethod
    def of(cls, plan: Plan, pattern: str, **more: Any) -> Self:
        lobs, seeds = plan.study.lobs, plan.seeds
        files = [Path(pattern.format(lob=lob, seed=seed)) for lob, seed in product(lobs, seeds)]
        return cls(lobs=lobs, seeds=seeds, by_line_and_seed=files, **more)

    def each(self) -> Iterator[tuple[tuple[str, int], Path]]:
        return zip(product(self.lobs, self.seeds), self.by_line_and_seed, strict=True)


@declare_table(
    lambda plan: SeededInputs.of(plan, f"results/fitted/{{lob}}/{TUNED_RULES}/seed{{seed}}.json"),
    title="The rule's coefficients",
    caption="Book the best estimate + c1 × incurred + (c2 + c3 × (the regime's mean shock − 1)) × unpaid, "
    "and at least the floor + c4. Each seed tunes them on its own completion of the training paths.",
    columns="lob method seed c1 c2 c3 c4",
)
def rule_coefficients(inputs: SeededInputs) -> pd.DataFrame:
    rows = []
    for (lob, seed), file in inputs.each():
        for method, policy in read_methods(file).items():
            rule = policy.target if isinstance(policy, Capped) else policy
            assert isinstance(rule, Rule)
            numbers = {
                "c1": rule.per_loss,
                "c2": rule.per_unpaid,
                "c3": rule.per_stress,
                "c4": rule.floor_buffer,
            }
            rows.append({"lob": lob, "method": method, "seed": seed, **numbers})
    return pd.DataFrame(rows)


class CompletionInputs(SeededInputs):
    observed: list[Path]


@declare_table(
    lambda plan: CompletionInputs.of(
        plan,
        "results/data/{lob}/completed/seed{seed}.parquet",
        observed=[Path(f"results/data/{lob}/observed.parquet") for lob in plan.study.lobs],
    ),
    title="Completed paths beside observed ones",
    caption="peak is the highest incurred. rise is the mean of the largest 5% of yearly changes in incurred, "
    "over the cells that were filled in, and over observed cells weighted to the same lags. All are shares "
    "of premium.",
    columns="lob seed peak_observed peak_completed rise_observed rise_completed",
)
def completion(inputs: CompletionInputs) -> pd.DataFrame:
    observed = dict(zip(inputs.lobs, map(read_paths, inputs.observed), strict=True))
    return pd.DataFrame(
        {"lob": lob, "seed": seed, **resemblance(observed[lob], read_paths(file))}
        for (lob, seed), file in inputs.each()
    )
