"""Try each way to price a limit, on the training years."""

from pathlib import Path

import pandas as pd

from rlcvar.config.constrained import Pricing
from rlcvar.storage.parquet import write_parquet
from rlcvar.studies.paper.constrained.observed import Economy, Pool
from rlcvar.studies.paper.constrained.policy import ConstrainedPolicy
from rlcvar.studies.paper.constrained.pricing import held_out_in_regimes
from rlcvar.studies.paper.constrained.remedies import try_remedies


def run(
    pool: Pool,
    economy: Economy,
    pricing: Pricing,
    limits: list[float],
    observed: list[Path],
    trained: Path,
    trials: Path,
) -> None:
    outcomes = held_out_in_regimes(
        ConstrainedPolicy.load(trained), *pool.read(observed), economy, pricing.draws
    )
    write_parquet(trials, pd.DataFrame(try_remedies(outcomes, pricing, limits)))
