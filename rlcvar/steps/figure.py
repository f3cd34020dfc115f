"""Draw one figure, as PNG and PDF."""

from pathlib import Path

from rlcvar.report.figures import actions, episodes, learning, metrics
from rlcvar.report.figures.style import house_style, save
from rlcvar.report.figures.subject import FigureBrief, Sources, Subject

PLOTS = {
    plot.__name__: plot
    for plot in (
        actions.policy_actions,
        episodes.sample_paths,
        episodes.shortfall_tail,
        learning.learning_curves,
        metrics.fixed_shock,
        metrics.frontier,
        metrics.regimes,
    )
}


def run(name: str, brief: FigureBrief, png: Path, pdf: Path, **sources: list[Path]) -> None:
    with house_style():
        save(PLOTS[name](Subject(brief, Sources(**sources))), png, pdf)
