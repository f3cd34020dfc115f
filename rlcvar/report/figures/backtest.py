"""PP plots of the back-test: how often a bound held, against how often it claims to."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from rlcvar.reserving.calibration import ALL_LINES

_STYLES = {
    "mack": ("Mack, normal", "#D55E00", "-"),
    "bootstrap": ("Bootstrap", "#E69F00", "--"),
    "conformal": ("Plain conformal", "#009E73", "-."),
    "calibrated": ("Calibrated", "#0072B2", "-"),
}
_COLUMNS = 4


def pp_plot(curves: pd.DataFrame) -> Figure:
    """Each line of the newest edition, after all lines together in each edition."""
    newest = curves["edition"].max()
    shown = curves[(curves["edition"] == newest) | (curves["lob"] == ALL_LINES)]
    panels = sorted(shown.groupby(["lob", "edition"]), key=lambda panel: (panel[0][0] != ALL_LINES, panel[0]))
    rows = -(-len(panels) // _COLUMNS)
    figure = Figure(figsize=(12, 3.1 * rows + 0.8), layout="constrained")
    legend = {}
    for place, ((lob, edition), panel) in enumerate(panels, start=1):
        axes = figure.add_subplot(rows, _COLUMNS, place, xlim=(0, 1), ylim=(0, 1.01))
        axes.plot([0, 1], [0, 1], color="grey", lw=0.8)
        for method, curve in panel.groupby("method", sort=False):
            label, colour, dashes = _STYLES[str(method)]
            (legend[label],) = axes.plot(curve["level"], curve["coverage"], dashes, color=colour, lw=1.4)
        name = "All lines" if lob == ALL_LINES else lob
        axes.set_title(f"{name}, {edition} (n = {panel['triangles'].iloc[0]})", fontsize=10)
        axes.spines[["top", "right"]].set_visible(False)
        for axis in axes.xaxis, axes.yaxis:
            axis.set_major_formatter(PercentFormatter(1))
    figure.supxlabel("Stated confidence. Under the diagonal, the bound held less often than stated.", size=11)
    figure.supylabel("Outcomes at or under the bound", size=11)
    figure.legend(
        legend.values(), legend.keys(), loc="outside upper center", ncols=len(legend), frameon=False
    )
    return figure
