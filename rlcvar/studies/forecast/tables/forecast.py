"""How close the forecast of a book's run-off came, beside the textbook methods and its own variants."""

from operator import itemgetter
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rlcvar.errors import RlcvarError
from rlcvar.pipeline.declarations import Inputs, declare_table
from rlcvar.pipeline.intervals import Interval
from rlcvar.pipeline.plan import Plan
from rlcvar.reserving.calibration import ALL_LINES
from rlcvar.storage.parquet import read_parquet
from rlcvar.studies.forecast.backtest.accuracy import (
    averages,
    groups,
    other_scores,
    relative_errors,
    resampled_insurers,
)
from rlcvar.studies.forecast.critics import VALUATIONS

UPPER_ONLY = (
    "The forecast was trained on upper triangles only, and 1997 is not scored: the data lack what was paid "
    "after 1997 on the earlier years. To add that, point download.source at a folder with the CAS's own "
    "files."
)
_SCORES = (
    "Errors are those of the best estimate, which the commands print first, unless the name says of_median. "
    "mape is the mean, and median_ape the median, of the absolute error over the whole "
    "cost (paid to date plus outcome). money_error and bias are the sums of absolute and signed errors "
    "over the sum of outcomes. crps is over the whole cost. coverage and coverage_75 are the shares of "
    "outcomes at or under the 95% and 75% bounds; width is the 95% bound's median margin over paid chain "
    "ladder."
)
_MISSES = 5
_BLEND = "pooled_blend"
_NOT_TEXTBOOK = ("forecast", "critic", "booked")
_KEYS = ["valuation", "horizon", "inputs", "method"]


class ForecastScores(Inputs):
    scores: list[Path]

    def read(self) -> pd.DataFrame:
        if not (frames := [frame for path in self.scores if len(frame := read_parquet(path))]):
            raise RlcvarError(f"there is nothing to score at forecast.valuations. {UPPER_ONLY}")
        return pd.concat(frames, ignore_index=True)


def trained_on_upper_triangles(scores: pd.DataFrame) -> bool:
    newer = scores[scores["valuation"] == VALUATIONS[-1]]
    return bool(len(newer) and newer["upper_triangles_only"].all())


def score_files(plan: Plan, name: str = "scores") -> list[Path]:
    """The newer valuation first."""
    years = sorted(plan.study.forecast.valuations, reverse=True)
    return [Path(f"results/forecast/{year}/{name}.parquet") for year in years]


class ResampledScores(ForecastScores):
    resamples: int
    seed: int
    confidence: float


def _resampled(plan: Plan, name: str = "scores") -> ResampledScores:
    study = plan.study
    return ResampledScores(
        scores=score_files(plan, name),
        resamples=study.evaluation.resamples,
        seed=study.evaluation.seed,
        confidence=study.report.confidence,
    )


def _table(inputs: ResampledScores, rival: str, by_group: bool) -> pd.DataFrame:
    """`rival`, with case inputs, is what `mape_change` and `money_error_change` are measured from.

    `mape_gap` and `money_error_gap` are from whichever textbook method did best on that score, with
    hindsight.
    """
    scores, rows = inputs.read(), []
    for (valuation, horizon), scored in scores.groupby(_KEYS[:2], sort=False):
        for lob, size, group in groups(scored) if by_group else [(ALL_LINES, ALL_LINES, scored)]:
            methods = {
                key: each.sort_values(["lob", "company"])
                for key, each in group.groupby(_KEYS[2:], sort=False)
            }
            weights = resampled_insurers(next(iter(methods.values())), inputs.resamples, inputs.seed)
            drawn = {key: averages(each, weights) for key, each in methods.items()}
            textbook = [
                each for (_, method), each in drawn.items() if not str(method).startswith(_NOT_TEXTBOOK)
            ]
            for key, each in methods.items():
                draws = dict(drawn[key])
                for name in ("mape", "money_error"):
                    base = drawn["case", rival][name] if ("case", rival) in drawn else np.nan
                    draws[f"{name}_change"] = draws[name] - base
                    if rival == _BLEND:
                        draws[f"{name}_gap"] = draws[name] - min(
                            (other[name] for other in textbook), key=itemgetter(0)
                        )
                row: dict[str, Any] = dict(zip(_KEYS, (valuation, horizon, *key), strict=True))
                row |= {"lob": lob, "size": size, "triangles": len(each)}
                for name, figures in draws.items():
                    row |= Interval.of(figures, inputs.confidence).columns(name)
                rows.append(row | other_scores(each))
    table = pd.DataFrame(rows)
    # Last, so that the columns which programs already read keep their places.
    table = table[sorted(table.columns, key=lambda name: "_of_median" in name or "_gap" in name)]
    if trained_on_upper_triangles(scores):
        table.attrs["note"] = UPPER_ONLY
    return table


@declare_table(
    _resampled,
    title="The forecast, by line and by size",
    caption=f"Forecasts of what each insurer had still to pay. {_SCORES} interval_coverage and ks are as in "
    "the back-test. A small book has under $2m of premium a year, and a large one $20m or more. Intervals "
    "are over insurers.",
    columns="valuation horizon lob size inputs method triangles mape[] mape_of_median median_ape "
    "money_error[] bias crps coverage[] coverage_75 width interval_coverage ks",
    target="forecast",
)
def forecast(inputs: ResampledScores) -> pd.DataFrame:
    return _table(inputs, _BLEND, by_group=True)


@declare_table(
    _resampled,
    title="The forecast against the textbook methods",
    caption=f"All lines together. {_SCORES} The gaps are from whichever textbook method did best on that "
    "score, with paired intervals over insurers. The CSV also has the changes from the pooled blend with "
    "case inputs.",
    columns="valuation horizon inputs method mape mape_gap[] mape_of_median median_ape money_error "
    "money_error_gap[] bias crps coverage coverage_75 width",
    target="forecast",
)
def forecast_summary(inputs: ResampledScores) -> pd.DataFrame:
    return _table(inputs, _BLEND, by_group=False)


@declare_table(
    lambda plan: ForecastScores(scores=score_files(plan)),
    title="The forecast's worst misses",
    caption=f"To lag 10, with case inputs: the {_MISSES} books with the largest error over the whole cost, "
    "and those with the largest in money. Amounts are in thousands of US dollars. percentile is the "
    "outcome's place in the forecast.",
    columns="valuation worst_by lob company paid outcome best_estimate median chain_ladder error percentile",
    target="forecast",
)
def forecast_misses(inputs: ForecastScores) -> pd.DataFrame:
    rows = inputs.read().query("method == 'forecast' and inputs == 'case' and horizon == 'lag10'")
    rows = rows.assign(error=relative_errors(rows), money=(rows["best_estimate"] - rows["outcome"]).abs())
    worst = pd.concat(
        valued.nlargest(_MISSES, measure).assign(worst_by=measure)
        for _, valued in rows.groupby("valuation", sort=False)
        for measure in ("error", "money")
    )
    amounts = ["paid", "outcome", "median", "chain_ladder"]
    worst[[*amounts, "best_estimate"]] = worst[[*amounts, "best_estimate"]].round().astype(int)
    return worst[
        ["valuation", "worst_by", "lob", "company", *amounts, "error", "percentile", "best_estimate"]
    ]


def _variants(plan: Plan) -> ResampledScores:
    return _resampled(plan, "variants")


@declare_table(
    _variants,
    title="What each part of the critic adds",
    caption="The critic alone, with case inputs. forecast averages all its seeds; each other row is one "
    "network. The variants have the first seed, and mape_change is from that seed's own row. unseen_insurers "
    "scores each insurer by a critic that never saw it; unseen_decade was trained on accident years "
    f"1988-1997 alone. {_SCORES}",
    columns="valuation horizon method mape mape_change[] mape_of_median median_ape money_error bias crps "
    "coverage coverage_75 width",
    target="forecast_ablation",
)
def forecast_ablation(inputs: ResampledScores) -> pd.DataFrame:
    first_seed = next(name for name in inputs.read()["method"].unique() if name.startswith("seed"))
    return _table(inputs, first_seed, by_group=False)
