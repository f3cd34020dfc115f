"""How close a method's forecasts came, from its rows of `forecasts.Outcomes.score`."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from rlcvar.arrays import Floats
from rlcvar.pipeline.resampling import resample
from rlcvar.reserving.calibration import ALL_LINES
from rlcvar.studies.forecast.backtest.methods import LEVELS
from rlcvar.studies.forecast.model.profile import SIZES

RECORD_LEVELS = [0.5, 0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 0.975, 0.99, 0.995]


def groups(rows: pd.DataFrame, crossed: bool = False) -> Iterator[tuple[str, str, pd.DataFrame]]:
    """All triangles, each line and each size; if `crossed`, also each size within each line."""
    for size in (ALL_LINES, *SIZES):
        sized = rows if size == ALL_LINES else rows[rows["size"] == size]
        if len(sized):
            yield ALL_LINES, size, sized
        if crossed or size == ALL_LINES:
            yield from ((str(lob), size, line) for lob, line in sized.groupby("lob"))


def relative_errors(rows: pd.DataFrame, figure: str = "best_estimate") -> Floats:
    """Over the whole cost, paid and still to pay, as in Kuo (2019)."""
    return ((rows[figure] - rows["outcome"]) / (rows["paid"] + rows["outcome"])).abs().to_numpy()


def coverage(rows: pd.DataFrame, levels: Any) -> Floats:
    percentile = rows["percentile"].to_numpy()
    held = np.less.outer(percentile, np.asarray(levels) - 1e-9).mean(axis=0)
    return held * np.nan if np.isnan(percentile).any() else held


def averages(rows: pd.DataFrame, weights: Floats) -> dict[str, Floats]:
    """The scores that are weighted sums, for each row of `weights` (resamples by triangles).

    They are of the best estimate, unless their name says otherwise.
    """
    outcome, percentile = rows["outcome"].to_numpy(), rows["percentile"].to_numpy()
    by_triangle = {
        "mape": relative_errors(rows),
        "mape_of_median": relative_errors(rows, "median"),
        "crps": (rows["crps"] / (rows["paid"] + rows["outcome"]).abs()).to_numpy(),
        "coverage": np.where(np.isnan(percentile), np.nan, percentile < 0.95 - 1e-9),
        "coverage_75": np.where(np.isnan(percentile), np.nan, percentile < 0.75 - 1e-9),
    }
    found = {name: weights @ each / weights.sum(axis=1) for name, each in by_triangle.items()}
    for figure, suffix in ("best_estimate", ""), ("median", "_of_median"):
        error = rows[figure].to_numpy() - outcome
        found[f"money_error{suffix}"] = weights @ np.abs(error) / (weights @ outcome)
        found[f"bias{suffix}"] = weights @ error / (weights @ outcome)
    return found


def other_scores(rows: pd.DataFrame) -> dict[str, float]:
    """`width`, `interval_coverage` and `ks` are as in the back-test's table, at the 95% level."""
    owing = rows[rows["chain_ladder"] > 0]
    low, high = coverage(rows, [0.05, 0.95])
    return {
        "median_ape": float(np.median(relative_errors(rows))),
        "width": float(np.median(owing["bound_95"] / owing["chain_ladder"] - 1)) if len(owing) else np.nan,
        "interval_coverage": float(high - low),
        "ks": float(np.abs(coverage(rows, LEVELS) - LEVELS).max()),
    }


def resampled_insurers(rows: pd.DataFrame, resamples: int, seed: int) -> Floats:
    """Weights of the triangles: first as they are, then with the insurers (all their lines) drawn anew.

    The same triangles always get the same weights, so two methods' resamples pair up.
    """
    names, insurer = np.unique(rows["company"].to_numpy(str), return_inverse=True)
    return resample(len(names), resamples, seed)[:, insurer]


def track_record(scores: pd.DataFrame) -> dict[str, Any]:
    """What a stored model says of itself, keyed by "method inputs horizon line size"."""
    own = scores[scores["method"].str.startswith("forecast")]
    records = {
        " ".join(map(str, [*keys, lob, size])): {
            "triangles": len(rows),
            "error": round(float(np.median(relative_errors(rows))), 6),
            "error_of_median": round(float(np.median(relative_errors(rows, "median"))), 6),
            "mape": round(float(relative_errors(rows).mean()), 6),
            "bias": round(
                float((rows["best_estimate"] - rows["outcome"]).sum() / (rows["outcome"].abs().sum() or 1)), 6
            ),
            "chain_ladder_error": round(float(np.median(relative_errors(rows, "chain_ladder"))), 6),
            "coverage": coverage(rows, RECORD_LEVELS).round(6).tolist(),
        }
        for keys, scored in own.groupby(["method", "inputs", "horizon"])
        for lob, size, rows in groups(scored, crossed=True)
    }
    return {"valuation": int(scores["valuation"].iloc[0]), "levels": RECORD_LEVELS, "records": records}
