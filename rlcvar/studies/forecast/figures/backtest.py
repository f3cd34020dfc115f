"""PP plots of the back-test: how often a bound held, against how often it claims to."""

from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from rlcvar.pipeline.declarations import declare_figure
from rlcvar.pipeline.figure_style import legend_above, panels
from rlcvar.reserving.calibration import ALL_LINES
from rlcvar.studies.forecast.tables.backtest import CurveInputs

_STYLES = {
    "mack": ("Mack, normal", "#D55E00", ":"),
    "bootstrap": ("Bootstrap", "#E69F00", "--"),
    "conformal": ("Plain conformal", "#009E73", "-."),
    "calibrated": ("Calibrated", "#0072B2", "-"),
    "calibrated_older_only": ("Calibrated on the older edition alone", "#56B4E9", "--"),
}


@declare_figure(
    lambda plan: CurveInputs(),
    title="How often the bounds held",
    caption="All lines together in each edition, then each line of the newest.",
    target="backtest",
)
def backtest(inputs: CurveInputs) -> Figure:
    curves = inputs.read()
    shown = curves[(curves["edition"] == curves["edition"].max()) | (curves["lob"] == ALL_LINES)]
    groups = sorted(shown.groupby(["lob", "edition"]), key=lambda group: (group[0][0] != ALL_LINES, group[0]))
    figure, grid = panels(len(groups), columns=4)
    for axes, ((lob, edition), group) in zip(grid, groups, strict=True):
        axes.plot([0, 1], [0, 1], color="grey", lw=0.8)
        for method, curve in group.groupby("method", sort=False):
            label, colour, dashes = _STYLES[str(method)]
            axes.plot(curve["level"], curve["coverage"], dashes, color=colour, label=label)
        name = "All lines" if lob == ALL_LINES else lob
        axes.set(title=f"{name}, {edition} (n = {group['triangles'].iloc[0]})", xlim=(0, 1), ylim=(0, 1.01))
        for axis in axes.xaxis, axes.yaxis:
            axis.set_major_formatter(PercentFormatter(1))
    figure.supxlabel("Stated confidence. Under the diagonal, the bound held less often than stated.")
    figure.supylabel("Outcomes at or under the bound")
    legend_above(figure)
    return figure
