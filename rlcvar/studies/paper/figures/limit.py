"""Capital against tail: the limit that was asked for, and the tail that came."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from rlcvar.config.names import HYBRID
from rlcvar.pipeline.declarations import declare_figure
from rlcvar.pipeline.figure_style import LEAST_TAIL, legend_above, log_scale, look_of, panels
from rlcvar.studies.paper.constrained import jobs
from rlcvar.studies.paper.constrained.controls import NAME
from rlcvar.studies.paper.constrained.opponents import BREACH_SHARES, RICHER_RULE, RULE
from rlcvar.studies.paper.constrained.results import ON_THE_MIX, LimitInputs

_ROOM = 1.3  # the axis reaches this many times beyond the outermost mark
_CURVES = (BREACH_SHARES, "-", "The tuned rule"), ([RICHER_RULE], "--", "A richer rule")


@declare_figure(
    LimitInputs.of,
    title="Capital against tail, under a limit",
    caption="The constrained agent on the test years. A ring is the limit that it was given, and the dot "
    "beside it the tail that came, with its interval over insurers and seeds. A dot to the right of its ring "
    "exceeded the limit. A dot under a line holds less than that rule needs for the same tail.",
    target="limit",
    when=jobs.has_lines,
)
def limit_and_tail(inputs: LimitInputs) -> Figure:
    figure, grid = panels(len(inputs.lobs), height=2.4)
    colour = look_of(HYBRID, []).colour
    cases = [case for case in inputs.cases() if case.labels["method"] == NAME]
    for axes, lob in zip(grid, inputs.lobs, strict=True):
        for case in (case for case in cases if case.labels["lob"] == lob):
            capital, tail, asked = (
                case.result["capital"],
                case.result.interval("cvar95"),
                case.labels["limit"],
            )
            came, low, high = np.maximum([tail.value, tail.low, tail.high], LEAST_TAIL)
            axes.plot([low, high], [capital] * 2, color=colour, lw=4, alpha=0.25, solid_capstyle="butt")
            axes.plot([asked, came], [capital] * 2, ":", color="#333333", lw=0.9)
            axes.plot(asked, capital, "o", mfc="none", mec="#333333", ms=7, label="Limit asked for")
            axes.plot(came, capital, "o", color=colour, ms=5, label="Tail that came")
        ends = axes.dataLim.intervalx * [1 / _ROOM, _ROOM]
        least, most = axes.dataLim.intervaly
        shown = np.geomspace(ends[0], ends[1], 80)
        for rules, line, label in _CURVES:
            needed = [inputs.needed(rules, lob, ON_THE_MIX, np.array([each]))[0] for each in shown]
            axes.plot(shown, needed, line, color=look_of(RULE, []).colour, label=label, zorder=1)
        axes.set(title=lob, xlim=ends, xlabel="Tail shortfall (cvar95)", ylabel="Capital (share of premium)")
        axes.set_ylim(least - 0.1 * abs(most), most + (_ROOM - 1) * abs(most))
        axes.locator_params(axis="y", nbins=6, steps=[1, 2, 5, 10])  # so that ticks are whole percentages
        axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        log_scale(axes, "x")
    legend_above(figure)
    return figure
