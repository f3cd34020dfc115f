"""Score the critic's variants, its single seeds, and the runs that have not seen an insurer or a decade."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from rlcvar.data.lines import read_lines
from rlcvar.storage.parquet import write_parquet
from rlcvar.studies.forecast.backtest.forecasts import Outcomes
from rlcvar.studies.forecast.model.store import read_critic


def run(
    lobs: list[str],
    valuation: int,
    names: list[str],
    adjusted: dict[str, dict[str, Any]],
    cells: list[Path],
    critics: list[Path],
    scores: Path,
) -> None:
    """A critic that left insurers out is scored on those alone, so the folds share a name."""
    outcomes, frames = Outcomes(read_lines(lobs, cells), valuation), []
    for name, path in zip(names, critics, strict=True) if outcomes.trial.cases else ():
        critic = replace(read_critic(path), **adjusted.get(name, {}))
        rows = outcomes.score(critic, {"critic": ["case"]}).assign(method=name)
        held_out = critic.about["held_out"]
        frames.append(rows[rows["company"].isin(held_out)] if held_out else rows)
    write_parquet(scores, pd.concat(frames) if frames else pd.DataFrame())
