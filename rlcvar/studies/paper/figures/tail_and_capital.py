"""The report's first picture: what each method holds, and how far it still falls short."""

from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from rlcvar.config.names import ESTIMATORS, FORMULA, HINDSIGHT, HYBRID, PAPER_AGENT, WAYS
from rlcvar.pipeline.declarations import declare_figure
from rlcvar.pipeline.figure_style import LEAST_TAIL, Look, legend_above, look_of, panels, tail_scale
from rlcvar.studies.paper.evaluation.scoring import MIX
from rlcvar.studies.paper.score_inputs import ScoreInputs, every_method

_WAYS_IN_WORDS = {"static": "never updated", "capped": "small yearly steps", "yearly": "updated yearly"}
_IN_WORDS = {
    PAPER_AGENT: "The paper's agent",
    HYBRID: "Our hybrid agent",
    FORMULA: "The hybrid as a formula",
    "rule": "Tuned rule",
    "rule_capped": "Tuned rule, small yearly steps",
    HINDSIGHT: "Hindsight, small yearly steps",
}
# Each way of booking a classical estimate has one look, which its three estimators share.
_CLASSICAL = {
    estimator + suffix: (f"Textbook, {_WAYS_IN_WORDS[way]}", look_of(f"chain_ladder{suffix}", []))
    for estimator in ESTIMATORS
    for way, suffix in WAYS.items()
}
_OTHERS = {
    "rule_capped": Look("#009E73", "", "P"),
    FORMULA: Look("#56B4E9", "", "p"),
    HINDSIGHT: Look("#000000", "", "+"),
}


@declare_figure(
    every_method,
    title="Tail shortfall against capital",
    caption="Every method on the test years, over the four regimes. Lower is safer, and further left is "
    "cheaper. Each kind of textbook mark stands three times: chain ladder, Bornhuetter–Ferguson and the "
    "bootstrap. Bars are bootstrap intervals over insurers and seeds.",
)
def tail_and_capital(inputs: ScoreInputs) -> Figure:
    figure, grid = panels(len(inputs.lobs), height=2.7)
    for axes, lob in zip(grid, inputs.lobs, strict=True):
        for method in inputs.methods(inputs.stochastic, lob):
            result = inputs.stochastic.get(lob, method, MIX)
            label, look = _CLASSICAL.get(method) or (
                _IN_WORDS.get(method, method),
                _OTHERS.get(method) or look_of(method, inputs.agents),
            )
            capital, tail = result["capital"], result.interval("cvar95")
            axes.plot(
                [capital] * 2, [max(tail.low, LEAST_TAIL), tail.high], color=look.colour, lw=0.8, alpha=0.5
            )
            axes.plot(capital, max(tail.value, LEAST_TAIL), look.marker, color=look.colour, ms=6, label=label)
        axes.set(title=lob, xlabel="Capital held (share of premium)", ylabel="Tail shortfall (cvar95)")
        axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        tail_scale(axes, *axes.dataLim.intervaly)
    legend_above(figure)
    return figure
