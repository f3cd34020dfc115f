"""The tables that list what earlier steps found, with no scores."""

import pandas as pd

from rlcvar.data.paths import DECISIONS
from rlcvar.files import reading
from rlcvar.policies.names import FORMULA
from rlcvar.policies.rules import Formula
from rlcvar.policies.store import read_methods
from rlcvar.report.tables.evidence import Evidence


def data(evidence: Evidence) -> pd.DataFrame:
    accounts = []
    for file in evidence.files:
        with reading(file):
            accounts.append(pd.read_csv(file, keep_default_na=False))
    return pd.concat(accounts)


def formula(evidence: Evidence) -> pd.DataFrame:
    rows = []
    for lob, file in zip(evidence.brief.lobs, evidence.files, strict=True):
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
