"""The tables that list what earlier steps found, with no scores."""

from pathlib import Path

import pandas as pd

from rlcvar.data.paths.path import DECISIONS
from rlcvar.policies.names import FORMULA, HYBRID
from rlcvar.policies.rules import Formula
from rlcvar.policies.store import read_methods
from rlcvar.report.declarations import Inputs, declare_table
from rlcvar.storage.files import reading
from rlcvar.study.plan import Plan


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
