"""How the forecast did on real books from outside the CAS database, and what its warning is worth."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rlcvar.pipeline.declarations import Inputs, declare_table
from rlcvar.pipeline.intervals import Interval
from rlcvar.pipeline.plan import Plan
from rlcvar.pipeline.resampling import resample
from rlcvar.storage.parquet import read_parquet
from rlcvar.studies.forecast.backtest.own_history import SCOPES, Tested, scores
from rlcvar.studies.forecast.backtest.textbook import CHAIN_LADDER, FORECAST
from rlcvar.studies.forecast.critics import VALUATIONS
from rlcvar.studies.forecast.mix.payments import in_doubt

_MEDIAN = "forecast_median"
_BOOK = ["source", "book"]
_HOW = (
    "Each book is cut back to every year-end that leaves five origins, and scored on the later payments at "
    "lags for which it then had link ratios: all of them (later), the next year's, those to lag 10, or those "
    "past it."
)


class OutsideScores(Inputs):
    scores: list[Path] = [Path("results/forecast/outside.parquet")]
    books: str
    """Where they came from, in words."""

    def read(self) -> pd.DataFrame:
        return read_parquet(self.scores[0])


class ResampledOutside(OutsideScores):
    resamples: int
    seed: int
    confidence: float


def outside_scores(plan: Plan) -> OutsideScores:
    file = plan.study.forecast.outside
    return OutsideScores(books=f"those in {Path(file).name}" if file else "those in the chainladder package")


def _resampled(plan: Plan) -> ResampledOutside:
    drawn = plan.study.evaluation
    return ResampledOutside(
        books=outside_scores(plan).books,
        resamples=drawn.resamples,
        seed=drawn.seed,
        confidence=plan.study.report.confidence,
    )


def by_book(rows: pd.DataFrame) -> pd.DataFrame:
    """A row for each scope, book and method, as `rlcvar forecast --backtest` scores them."""
    ours = rows[rows["method"] == FORECAST]
    medians = ours.assign(method=_MEDIAN, estimate=ours["median"], bound_75=np.nan, bound_95=np.nan)
    found = []
    for (source, book), cells in pd.concat([rows, medians]).groupby(_BOOK, sort=False):
        tested = [Tested(*row) for row in cells[list(Tested._fields)].itertuples(index=False)]
        for scope in SCOPES:
            place = {"scope": scope, "source": source, "book": book}
            found += [
                place | {"method": name} | asdict(score) for name, score in scores(tested, scope).items()
            ]
    return pd.DataFrame(found)


def _width(rows: pd.DataFrame, scope: str, method: str) -> float:
    """The 95% bound's median margin over paid chain ladder's estimate."""
    scored = rows[rows["scope"] == scope].set_index([*_BOOK, "date"])
    base = scored.loc[scored["method"] == CHAIN_LADDER, "estimate"]
    margins = (scored.loc[scored["method"] == method, "bound_95"] / base[base > 0] - 1).dropna()
    return float(margins.median()) if len(margins) else np.nan


@declare_table(
    _resampled,
    title="The forecast on books from outside the CAS database",
    caption=f"{_HOW} ratio is the geometric mean over books of a method's error over paid chain ladder's, "
    "with an interval over books, and worst is the largest. A method that needs premium or incurred has "
    "fewer books, so forecast_ratio is the forecast's on those same books. bias is the median over books. "
    "coverage_75 and coverage are how often the 75% and 95% bounds held, with each book counted once, and "
    "width is the 95% bound's median margin over chain ladder, whose own bounds are Mack's.",
    columns="scope method books ratio[] worst forecast_ratio bias coverage_75 coverage width",
    target="forecast",
)
def forecast_outside(inputs: ResampledOutside) -> pd.DataFrame:
    rows, table = inputs.read(), []
    books = by_book(rows).query("against_chain_ladder > 0")
    for scope in SCOPES:
        scored = books[books["scope"] == scope].set_index(_BOOK)
        ours = np.log(scored.loc[scored["method"] == FORECAST, "against_chain_ladder"])
        for method, each in scored.groupby("method", sort=False):
            ratios = each["against_chain_ladder"]
            weights = resample(len(each), inputs.resamples, inputs.seed)
            drawn = np.exp(weights @ np.log(ratios.to_numpy()) / weights.sum(axis=1))
            row: dict[str, Any] = {"scope": scope, "method": method, "books": len(each)}
            row |= Interval.of(drawn, inputs.confidence).columns("ratio")
            row |= {"worst": ratios.max(), "forecast_ratio": np.exp(ours.reindex(each.index).mean())}
            row |= {
                "bias": each["bias"].median(),
                "coverage_75": each["held_75"].mean(),
                "coverage": each["held_95"].mean(),
            }
            table.append(row | {"width": _width(rows, scope, str(method))})
    found = pd.DataFrame(table)
    found.attrs["note"] = f"The books are {inputs.books}."
    return found


@declare_table(
    outside_scores,
    title="The forecast on each outside book",
    caption="On all later payments. error and bias are the sums of absolute and signed misses over the sum "
    "of what was paid. best_textbook is the method that did best on that book, chosen with hindsight.",
    columns="source book year_ends error bias against_chain_ladder held_95 best_textbook its_error",
    target="forecast",
)
def forecast_outside_books(inputs: OutsideScores) -> pd.DataFrame:
    books = by_book(inputs.read()).query("scope == 'later'").drop(columns="scope")
    others = books[~books["method"].isin([FORECAST, _MEDIAN])].sort_values("error").drop_duplicates(_BOOK)
    best = others[[*_BOOK, "method", "error"]].rename(
        columns={"method": "best_textbook", "error": "its_error"}
    )
    return books[books["method"] == FORECAST].drop(columns="method").merge(best, on=_BOOK)


class DoubtInputs(OutsideScores):
    cas: list[Path] = [Path(f"results/forecast/{VALUATIONS[-1]}/scores.parquet")]


@declare_table(
    lambda plan: DoubtInputs(books=outside_scores(plan).books),
    title="What the forecast's warning is worth",
    caption="Forecasts that the command says are in doubt, beside the others. The CAS's books have case "
    "inputs. typical_error is the median of the best estimate's miss over what was then paid, and mape the "
    "mean miss over the whole cost, paid and unpaid.",
    columns="books horizon warned forecasts typical_error mape coverage",
    target="forecast",
)
def forecast_doubt(inputs: DoubtInputs) -> pd.DataFrame:
    outside = inputs.read().query("method == 'forecast' and scope in ['later', 'next_year']")
    outside = outside.rename(columns={"scope": "horizon", "estimate": "best_estimate"}).assign(
        books="outside"
    )
    cas = read_parquet(inputs.cas[0]).query("method == 'forecast' and inputs == 'case'")
    rows = pd.concat([outside, cas.assign(books=f"cas_{VALUATIONS[-1]}")], ignore_index=True)
    missed = (rows["best_estimate"] - rows["outcome"]).abs()
    rows = rows.assign(
        warned=np.where(in_doubt(rows["low"], rows["best_estimate"], rows["bound_95"]), "yes", "no"),
        of_outcome=missed / rows["outcome"].abs(),
        of_cost=missed / (rows["paid"] + rows["outcome"]).abs(),
        held=rows["outcome"] <= rows["bound_95"],
    )
    return rows.groupby(["books", "horizon", "warned"], as_index=False).agg(
        forecasts=("held", "size"),
        typical_error=("of_outcome", "median"),
        mape=("of_cost", "mean"),
        coverage=("held", "mean"),
    )
