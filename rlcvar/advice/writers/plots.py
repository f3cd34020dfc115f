"""The plots of the HTML page, as SVG."""

import io
import math
import warnings
from collections.abc import Sequence

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rlcvar.advice.result import Bars, Grid, Histogram, Result
from rlcvar.advice.writers.cells import printable

# Okabe and Ito's colours, which colour-blind readers can tell apart.
_COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9")
_MOST_LABELS = 12


def draw_all(result: Result) -> list[tuple[str, bytes]]:
    """Each plot's title and image."""
    plots: list[Grid | Bars | Histogram] = [*([result.grid] if result.grid else []), *result.plots]
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(
            {"text.parse_math": False, "svg.fonttype": "none", "svg.hashsalt": "rlcvar", "font.size": 9}
        )
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser sets the text, in its own fonts
        return [_draw(plot) for plot in plots]


def _draw(plot: Grid | Bars | Histogram) -> tuple[str, bytes]:
    figure = Figure(figsize=(6, 3.6), layout="constrained")
    axes = figure.subplots()
    axes.spines[["top", "right"]].set_visible(False)
    axes.yaxis.set_major_formatter("{x:,.12g}")
    title = plot.title
    if isinstance(plot, Grid):
        title = "Development by origin; dashed where projected"
        _development(axes, plot)
    elif isinstance(plot, Bars):
        _bars(axes, plot)
    else:
        _histogram(axes, plot)
    figure.legend(loc="outside right upper", frameon=False)
    image = io.BytesIO()
    figure.savefig(image, format="svg", metadata={"Date": None, "Creator": None})
    return title, image.getvalue()


def _short(label: str) -> str:
    # The space keeps a label that starts with an underscore in the legend.
    return " " + printable(label if len(label) <= 22 else label[:21] + "…")


def _label_x(axes: Axes, labels: Sequence[str]) -> None:
    places = range(0, len(labels), math.ceil(len(labels) / _MOST_LABELS))
    shown = [_short(labels[place]).strip() for place in places]
    slanted = sum(map(len, shown)) > 36
    axes.set_xticks(places, shown, rotation=40 if slanted else 0, ha="right" if slanted else "center")


def _development(axes: Axes, grid: Grid) -> None:
    count = len(grid.origins)
    colours = matplotlib.colormaps["viridis"](np.linspace(0, 0.9, count))
    for row in reversed(range(count - 1, -1, -math.ceil(count / _MOST_LABELS))):
        amounts, observed = grid.amounts[row], grid.observed[row]
        label = _short(grid.origins[row])
        axes.plot(amounts[:observed], color=colours[row], marker="o", ms=3, markevery=[-1], label=label)
        axes.plot(range(observed - 1, len(amounts)), amounts[observed - 1 :], "--", color=colours[row], lw=1)
    _label_x(axes, grid.ages)
    axes.set_xlabel("Age")


def _bars(axes: Axes, bars: Bars) -> None:
    places = np.arange(len(bars.labels))
    width = 0.8 / len(bars.series)
    for index, (name, values) in enumerate(bars.series.items()):
        heights = np.fromiter(values, float)
        offset = width * (index + 0.5) - 0.4
        axes.bar(places + offset, heights, width, label=name, color=_COLOURS[index % len(_COLOURS)])
    axes.axhline(0, color="black", lw=0.8)
    _label_x(axes, bars.labels)


def _histogram(axes: Axes, histogram: Histogram) -> None:
    draws = np.fromiter(histogram.draws, float)
    # Draws that are all alike still need bins of some width.
    padding = 1e-6 * np.abs(draws).max()
    axes.hist(draws, 60, range=(draws.min() - padding, draws.max() + padding), color="#c5ccd3")
    for index, (name, amount) in enumerate(histogram.marks.items()):
        axes.axvline(amount, color=_COLOURS[index % len(_COLOURS)], label=name)
    axes.xaxis.set_major_formatter("{x:,.12g}")
    axes.locator_params(axis="x", nbins=5)
    axes.set_ylabel("Draws")
