"""The plots that a page has once, drawn by Matplotlib as SVG."""

import io
import math
import warnings
from collections.abc import Sequence

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rlcvar.commands.shared.result import Bars, Bridge, Fan, Grid, Histogram, money
from rlcvar.commands.shared.writers.cells import COLOURS, printable, short

_MOST_LABELS = 12


def draw(plot: Grid | Bars | Histogram | Fan | Bridge) -> bytes:
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(
            {"text.parse_math": False, "svg.fonttype": "none", "svg.hashsalt": "rlcvar", "font.size": 9}
        )
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser sets the text, in its own fonts
        figure = Figure(figsize=(6, 3.6), layout="constrained")
        axes = figure.subplots()
        axes.spines[["top", "right"]].set_visible(False)
        axes.yaxis.set_major_formatter("{x:,.12g}")
        match plot:
            case Grid():
                _development(axes, plot)
            case Bars():
                _bars(axes, plot)
            case Histogram():
                _histogram(axes, plot)
            case Fan():
                _fan(axes, plot)
            case Bridge():
                _bridge(axes, plot)
        if axes.get_legend_handles_labels()[0]:
            figure.legend(loc="outside right upper", frameon=False)
        image = io.BytesIO()
        figure.savefig(image, format="svg", metadata={"Date": None, "Creator": None})
        return image.getvalue()


def _label_x(axes: Axes, labels: Sequence[str]) -> None:
    places = range(0, len(labels), math.ceil(len(labels) / _MOST_LABELS))
    shown = [short(labels[place]) for place in places]
    slanted = sum(map(len, shown)) > 36
    axes.set_xticks(places, shown, rotation=40 if slanted else 0, ha="right" if slanted else "center")


def _development(axes: Axes, grid: Grid) -> None:
    count = len(grid.origins)
    colours = matplotlib.colormaps["viridis"](np.linspace(0, 0.9, count))
    for row in reversed(range(count - 1, -1, -math.ceil(count / _MOST_LABELS))):
        amounts, observed = grid.amounts[row], grid.observed[row]
        label = f" {short(grid.origins[row])}"  # the space keeps one that starts with _ in the legend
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
        axes.bar(places + offset, heights, width, label=name, color=COLOURS[index % len(COLOURS)])
    axes.axhline(0, color="black", lw=0.8)
    _label_x(axes, bars.labels)


def _histogram(axes: Axes, histogram: Histogram) -> None:
    draws = np.fromiter(histogram.draws, float)
    # Draws that are all alike still need bins of some width.
    padding = 1e-6 * np.abs(draws).max()
    axes.hist(draws, 60, range=(draws.min() - padding, draws.max() + padding), color="#c5ccd3")
    for index, (name, amount) in enumerate(histogram.marks.items()):
        axes.axvline(amount, color=COLOURS[index % len(COLOURS)], label=name)
    axes.xaxis.set_major_formatter("{x:,.12g}")
    axes.locator_params(axis="x", nbins=5)
    axes.set_ylabel("Draws")


def _fan(axes: Axes, fan: Fan) -> None:
    now = len(fan.history) - 1
    future = range(now, now + len(fan.median) + 1)

    def onward(amounts: Sequence[float]) -> list[float]:
        return [fan.history[-1], *amounts]

    axes.plot(fan.history, color="#1c2329", marker="o", ms=3, label="So far")
    axes.plot(future, onward(fan.median), color=COLOURS[0], label="Median")
    for index, (name, (low, high)) in enumerate(fan.bands.items(), start=1):
        shade = matplotlib.colormaps["Blues"](0.45 * index / len(fan.bands))
        axes.fill_between(future, onward(low), onward(high), color=shade, lw=0, label=short(name))
    for index, (name, amounts) in enumerate(fan.lines.items(), start=1):
        axes.plot(future, onward(amounts), "--", color=COLOURS[index % len(COLOURS)], label=name)
    _label_x(axes, fan.labels)


def _bridge(axes: Axes, bridge: Bridge) -> None:
    """The bars lie on their sides, which leaves room for their names."""
    name, start = bridge.start
    steps = np.array(list(bridge.steps.values()), dtype=float)
    levels = start + np.cumsum([0, *steps])
    lengths, lefts = np.array([start, *steps, levels[-1]]), np.array([0, *levels[:-1], 0])
    colours = [COLOURS[0], *(COLOURS[1 if step > 0 else 2] for step in steps), COLOURS[0]]
    places = np.arange(len(lengths))
    for bar in axes.barh(places, lengths, 0.6, lefts, color=colours):
        bar.sticky_edges.x.clear()
    axes.vlines(levels, places[:-1] + 0.3, places[1:] - 0.3, color="#4a555f", lw=0.8)
    for place, (left, length) in enumerate(zip(lefts, lengths, strict=True)):
        sign = "+" if 0 < place <= len(steps) and length > 0 else ""
        text = f"\N{NO-BREAK SPACE}{sign}{money(length, np.abs(levels).max())}"
        axes.text(max(left, left + length), place, text, va="center")
    axes.set_yticks(places, [printable(label) for label in (name, *bridge.steps, bridge.end)])
    axes.invert_yaxis()
    axes.margins(x=0.2)
    if levels.min() >= 0:
        axes.set_xlim(left=0)
    axes.xaxis.set_major_formatter("{x:,.12g}")
    axes.locator_params(axis="x", nbins=4)
