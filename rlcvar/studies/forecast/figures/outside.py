"""The forecast's error on each book from outside the CAS database, beside chain ladder's."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from rlcvar.pipeline.declarations import declare_figure
from rlcvar.pipeline.figure_style import log_scale, panels
from rlcvar.studies.forecast.backtest.textbook import CHAIN_LADDER, FORECAST
from rlcvar.studies.forecast.tables.outside import OutsideScores, by_book, outside_scores

_TITLES = {
    "to_lag10": "Later payments, to lag 10",
    "next_year": "The next year's",
    "past_lag10": "Those past lag 10",
}
_LEAST_ERROR = 0.005


@declare_figure(
    outside_scores,
    title="The forecast against chain ladder, outside the CAS database",
    caption="Each dot is one book's error over all its earlier year-ends. Under the line, the forecast did "
    "better.",
    target="forecast",
)
def forecast_outside_errors(inputs: OutsideScores) -> Figure:
    books = by_book(inputs.read()).dropna(subset="error")
    shown = {scope: title for scope, title in _TITLES.items() if (books["scope"] == scope).any()}
    figure, grid = panels(len(shown), height=3.1)
    for axes, (scope, title) in zip(grid, shown.items(), strict=True):
        errors = books[books["scope"] == scope].pivot(
            index=["source", "book"], columns="method", values="error"
        )
        theirs, ours = (np.maximum(errors[name], _LEAST_ERROR) for name in (CHAIN_LADDER, FORECAST))
        ends = [0.7 * min(theirs.min(), ours.min()), 1.4 * max(theirs.max(), ours.max())]
        axes.plot(ends, ends, color="grey", lw=0.8)
        axes.plot(theirs, ours, "o", ms=4.5, mew=0, color="#0072B2", alpha=0.8)
        for name, axis in ("x", axes.xaxis), ("y", axes.yaxis):
            log_scale(axes, name)
            axis.set_ticks([0.01, 0.03, 0.1, 0.3, 1, 3, 10])
            axis.set_major_formatter(PercentFormatter(1, decimals=0))
        axes.set(xlim=ends, ylim=ends, xlabel="Chain ladder's error", ylabel="The forecast's error")
        axes.set_title(f"{title}: better on {(ours < theirs).sum()} of {len(ours)}")
    figure.suptitle(f"Real books from outside the CAS database: {inputs.books}")
    return figure
