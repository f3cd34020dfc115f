"""The uplift and the widening that real books from outside the CAS database call for."""

from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from rlcvar.pipeline.declarations import Inputs, declare_table
from rlcvar.studies.forecast.backtest.outside import outside_books, outside_rows
from rlcvar.studies.forecast.backtest.textbook import CHAIN_LADDER, FORECAST
from rlcvar.studies.forecast.critics import VALUATIONS, outside_file
from rlcvar.studies.forecast.store import read_forecaster

_UPLIFTS = (1.0, 1.025, 1.05, 1.075, 1.1)
_WIDENINGS = (1.0, 1.2, 1.4, 1.6, 1.8, 2.0)
_RANGE_LEVEL = 0.9
_SETTINGS = ["uplift", "widening"]
_SHARES = ["interval_coverage", "coverage_75", "coverage"]


class ForecastCalibrationInputs(Inputs):
    forecaster: list[Path] = [Path(f"results/forecast/{VALUATIONS[-1]}/forecaster.npz")]
    file: list[Path]


@declare_table(
    lambda plan: ForecastCalibrationInputs(file=[Path(name) for name in outside_file(plan.study)]),
    title="The forecast's uplift and widening",
    caption="On the outside books' later payments up to lag 10, with each book counted once. The uplift, "
    "from 1 to 1.1, is the one with the least error over chain ladder's. The widening, from 1 to 2, is then "
    "the least at which the 90% range holds nine times in ten. The row all is in sample, and gives the "
    "settings under forecast.blend. Each source is scored with what the other sources call for, and left_out "
    "puts those books together. ratio and worst are as in forecast_outside.",
    columns="source books uplift widening ratio worst bias interval_coverage coverage_75 coverage",
    target="forecast_ablation",
)
def forecast_calibration(inputs: ForecastCalibrationInputs) -> pd.DataFrame:
    model, books = (
        read_forecaster(inputs.forecaster[0]),
        outside_books(inputs.file[0] if inputs.file else None),
    )
    frames = []
    for uplift, widening in product(_UPLIFTS, _WIDENINGS):
        rows = outside_rows(
            replace(model, uplift=uplift, widening=widening), books, ["to_lag10"], textbook=False
        )
        frames.append(_by_book(rows).assign(uplift=uplift, widening=widening))
    return leaving_out_each_source(pd.concat(frames))


def leaving_out_each_source(books: pd.DataFrame) -> pd.DataFrame:
    """`books` has a row of scores for each book, `uplift` and `widening`."""

    def scored(chosen_on: pd.DataFrame, scored_on: pd.DataFrame) -> pd.DataFrame:
        uplift = np.log(chosen_on["ratio"]).groupby(chosen_on["uplift"]).mean().idxmin()
        held = chosen_on[chosen_on["uplift"] == uplift].groupby("widening")["interval_coverage"].mean()
        widening = min(held.index[held >= _RANGE_LEVEL], default=held.index.max())
        return scored_on[(scored_on["uplift"] == uplift) & (scored_on["widening"] == widening)]

    parts = {"all": scored(books, books)}
    if books["source"].nunique() > 1:
        sources = books.groupby("source", sort=False)
        apart = {str(name): scored(books[books["source"] != name], own) for name, own in sources}
        parts |= {"left_out": pd.concat(apart.values())} | apart
    return pd.DataFrame(
        {"source": name, "books": len(part), **part[_SETTINGS + _SHARES].mean().to_dict()}
        | {
            "ratio": np.exp(np.log(part["ratio"]).mean()),
            "worst": part["ratio"].max(),
            "bias": part["bias"].median(),
        }
        for name, part in parts.items()
    )


def _by_book(rows: pd.DataFrame) -> pd.DataFrame:
    rows = rows.set_index(["source", "book", "date"])
    ours, theirs = (rows[rows["method"] == name] for name in (FORECAST, CHAIN_LADDER))
    outcome = ours["outcome"]
    cells = {
        "missed": (ours["estimate"] - outcome).abs(),
        "theirs": (theirs["estimate"] - outcome).abs(),
        "over": ours["estimate"] - outcome,
        "size": outcome.abs(),
        "interval_coverage": outcome.between(ours["low"], ours["bound_95"]),
        "coverage_75": outcome <= ours["bound_75"],
        "coverage": outcome <= ours["bound_95"],
    }
    books = pd.DataFrame(cells).groupby(["source", "book"], sort=False).mean().reset_index()
    return books.assign(ratio=books["missed"] / books["theirs"], bias=books["over"] / books["size"])
