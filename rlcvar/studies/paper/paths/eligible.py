"""From cells to paths: which accident years are kept, and an account of the rest."""

import numpy as np
import pandas as pd

from rlcvar.config.data import PathSelection
from rlcvar.studies.paper.paths.path import LAGS, Paths


def select_paths(cells: pd.DataFrame, settings: PathSelection) -> tuple[Paths, pd.DataFrame]:
    """Return the kept paths, and the count and share of premium for each outcome.

    Only the first lag decides, so that no year is dropped for how it turned out.
    """
    wide = cells.pivot(index=["company", "accident_year"], columns="lag").sort_index()
    incurred, paid = (
        wide.reindex(columns=[(measure, lag + 1) for lag in range(LAGS)]).to_numpy()
        for measure in ("incurred", "paid")
    )
    premium = wide["premium"][1].to_numpy()
    scale = np.where(premium > 0, premium, np.nan)[:, None]
    paths = Paths(
        company=np.array(wide.index.get_level_values("company").tolist()),
        accident_year=wide.index.get_level_values("accident_year").to_numpy(),
        premium=premium,
        incurred=np.maximum(incurred, 0) / scale,
        paid=paid / scale,
    )

    lowest, highest = settings.first_loss_ratio
    faults = {
        "no positive premium": premium <= 0,
        f"premium under {settings.min_premium:g}": premium < settings.min_premium,
        f"first loss ratio under {lowest:g}": paths.incurred[:, 0] < lowest,
        f"first loss ratio over {highest:g}": paths.incurred[:, 0] > highest,
    }
    outcome = np.select(list(faults.values()), list(faults), default="kept")
    earned = np.maximum(premium, 0)
    account = pd.DataFrame(
        {
            "outcome": name,
            "paths": int((outcome == name).sum()),
            "premium_share": earned[outcome == name].sum() / (earned.sum() or 1),
        }
        for name in ("kept", *faults)
    )
    return paths[outcome == "kept"], account
