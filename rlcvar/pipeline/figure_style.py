"""What all figures share: a look for each method, a grid of panels, and files that repeat byte for byte."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from math import ceil
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from rlcvar.config.names import HYBRID, PAPER_AGENT
from rlcvar.storage.files import replacing

# The three estimators differ little, so chain ladder stands for them all.
OPPONENTS = ("chain_ladder_static", "chain_ladder_capped", "chain_ladder", "rule")
LEAST_TAIL = 1e-4  # a logarithmic axis has no 0, so smaller tails are drawn at its foot
_PANEL_WIDTH = {1: 5.6, 2: 4.2, 3: 3.2, 4: 2.55}  # inches, by the number of columns
_LEGEND_INCHES_PER_LETTER = 0.075
_SETTINGS = {
    "font.size": 9,
    "axes.titlesize": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#ebebeb",
    "lines.linewidth": 1.5,
    "lines.markersize": 4,
    "legend.frameon": False,
    "pdf.fonttype": 42,  # journals refuse the default Type 3
    "savefig.dpi": 170,
}


@dataclass(frozen=True)
class Look:
    """Dashes and markers repeat what the colour says, for print in grey."""

    colour: str
    dashes: str | tuple[int, tuple[int, ...]]
    marker: str

    def line(self, markers: bool = False) -> dict[str, Any]:
        return {"color": self.colour, "linestyle": self.dashes, "marker": self.marker if markers else ""}


# Okabe and Ito's palette, then Paul Tol's muted one. Both were made for colour-blind readers.
_LOOKS = {
    "chain_ladder_static": Look("#888888", ":", "x"),
    "chain_ladder_capped": Look("#E69F00", "-.", "v"),
    "chain_ladder": Look("#CC79A7", "--", "^"),
    "chain_ladder_margin": Look("#CC79A7", "--", "^"),
    "chain_ladder_floored": Look("#56B4E9", "-.", "v"),
    "rule": Look("#009E73", (0, (7, 1)), "s"),
    PAPER_AGENT: Look("#D55E00", "-", "D"),
    HYBRID: Look("#0072B2", "-", "o"),
}
_SPARE_COLOURS = ("#332288", "#999933", "#882255", "#88CCEE", "#117733")
_SPARE_DASHES = ("-", "--", ":", "-.")
_SPARE_MARKERS = "P*X<>hp"


def look_of(method: str, agents: Sequence[str]) -> Look:
    """Users' own agents take the spare looks in the order of `agents`, which is the same in every figure."""
    if method in _LOOKS:
        return _LOOKS[method]
    place = [agent for agent in agents if agent not in _LOOKS].index(method)
    lap, colour = divmod(place, len(_SPARE_COLOURS))
    return Look(
        _SPARE_COLOURS[colour],
        _SPARE_DASHES[lap % len(_SPARE_DASHES)],
        _SPARE_MARKERS[place % len(_SPARE_MARKERS)],
    )


def house_style() -> AbstractContextManager[None]:
    """Starts from Matplotlib's defaults, so that a user's matplotlibrc changes no figure."""
    return matplotlib.style.context(["default", _SETTINGS])


def panels(count: int, columns: int | None = None, height: float = 2.7) -> tuple[Figure, list[Axes]]:
    columns = columns or (2 if count == 4 else min(max(count, 1), 3))
    rows = max(ceil(count / columns), 1)
    figure = Figure(figsize=(_PANEL_WIDTH[columns] * columns, height * rows + 0.3), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, place + 1) for place in range(count)]


def log_scale(axes: Axes, which: str = "y") -> None:
    """A logarithmic axis in plain numbers. Call it after plotting: the range decides how many are shown."""
    axes.set(**{f"{which}scale": "log"})
    axis = axes.yaxis if which == "y" else axes.xaxis
    low, high = axis.get_view_interval()
    steps = (1,) if high > 200 * low else (1, 2, 5) if high > 8 * low else (1, 1.5, 2, 3, 5, 7)
    axis.set_major_locator(LogLocator(subs=steps))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


def tail_scale(axes: Axes, low: float, high: float) -> None:
    axes.set_ylim(0.8 * max(low, LEAST_TAIL), max(1.25 * high, 10 * LEAST_TAIL))
    log_scale(axes)


def legend_above(figure: Figure) -> None:
    """One legend for all panels, in as many rows as the figure's width needs."""
    entries = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if not entries:
        return
    width, height = figure.get_size_inches()
    widths = [0.65 + _LEGEND_INCHES_PER_LETTER * len(label) for label in entries]
    rows = 1 if sum(widths) < width else ceil(len(entries) / max(width // max(widths), 1))
    figure.set_size_inches(width, height + 0.2 * rows)
    figure.legend(
        entries.values(),
        entries.keys(),
        loc="outside upper center",
        ncols=ceil(len(entries) / rows),
        handlelength=2.6,
        columnspacing=1.4,
    )


def save(figure: Figure, png: Path, pdf: Path) -> None:
    with replacing(png) as scratch:
        figure.savefig(scratch, metadata={"Software": None})
    figure.set_layout_engine("none")  # the layout is settled, and costs more than the drawing
    with replacing(pdf) as scratch:
        figure.savefig(scratch, metadata={"CreationDate": None, "Creator": None, "Producer": None})
