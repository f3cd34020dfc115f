import subprocess
import sys

import matplotlib
import numpy as np
import pytest

from rlcvar.config.economy import Floor
from rlcvar.pipeline.figure_style import OPPONENTS, house_style, legend_above, look_of, panels
from rlcvar.studies.paper.figures.episodes import exceedance, sample_episodes
from rlcvar.studies.paper.figures.replay import Line
from rlcvar.studies.paper.policies.classical import Ultimate
from rlcvar.studies.paper.problem.losses import Scenarios
from tests.paper.toy_study import ToyStudy


def growing_by(growth):
    """Losses that start at 1, and jump by `growth` in the last year."""
    loss = np.ones((10, len(growth)))
    loss[-1] += growth
    return Scenarios(loss, 0 * loss, 0 * loss, loss, np.zeros(len(growth), int), np.ones(len(growth)))


def test_sample_paths_are_at_the_stated_percentiles():
    growth = np.random.default_rng(0).permutation(101)
    assert growth[sample_episodes(growing_by(growth))].tolist() == [10, 50, 95]


def test_the_tail_counts_decisions_that_fall_short():
    books_the_loss = {"flat": [Ultimate([1.0] * 10, [0.0] * 10)]}
    line = Line("", growing_by([0.2, 0.6]), Floor(base=0, slope=0, memory=0.5), books_the_loss, {})
    assert exceedance(line, "flat", np.array([0, 0.3, 1])) == pytest.approx([2 / 18, 1 / 18, 0])


def test_figures_repeat_byte_for_byte_whatever_the_users_style(toy):
    png = toy.build("results/figures/shortfall_tail.png")
    first = png.read_bytes(), png.with_suffix(".pdf").read_bytes()
    png.unlink()
    with matplotlib.rc_context({"font.family": "serif", "savefig.facecolor": "red"}):
        toy.build(png)
    assert (png.read_bytes(), png.with_suffix(".pdf").read_bytes()) == first
    assert b"CreationDate" not in first[1]


def test_many_agents_get_distinct_looks_and_a_legend_that_fits():
    agents = ["rl_cvar", "hybrid", *(f"agent_number_{n}" for n in range(12))]
    methods = [*OPPONENTS, *agents]
    assert len({(look.colour, look.dashes) for look in (look_of(each, agents) for each in methods)}) == 18
    with house_style():
        figure, (axes,) = panels(1)
        for method in methods:
            axes.plot([0, 1], label=method)
        legend_above(figure)
        figure.draw_without_rendering()
    legend = figure.legends[0].get_window_extent()
    assert figure.bbox.contains(*legend.min) and figure.bbox.contains(*legend.max)
    assert not legend.overlaps(axes.bbox)


@pytest.mark.parametrize(
    ("change", "redrawn"),
    [
        ({"report": {"decimals": 1}}, set()),
        ({"evaluation": {"shocks": [1, 3]}}, set()),  # it reaches two figures, through their scores
        ({"report": {"confidence": 0.5}}, {"regimes", "fixed_shock", "frontier", "tail_and_capital"}),
    ],
)
def test_figures_are_given_only_the_settings_that_they_use(change, redrawn):
    before, after = (
        {name: figure.inputs(study.plan) for name, figure in study.figures.items()}
        for study in (ToyStudy(), ToyStudy(**change))
    )
    ours = {name for name, inputs in before.items() if hasattr(inputs, "agents")}
    assert {name for name in ours if before[name] != after[name]} == redrawn
    by_shock = {name for name in ours if before[name].files().get("fixed_shock_files")}
    assert by_shock == {"fixed_shock", "frontier"}
    assert "results/tables" not in str(before)


def test_pages_import_no_plot_and_nothing_here_imports_torch():
    code = """
import sys
import rlcvar.studies.paper.steps.report, rlcvar.studies.paper.steps.docs
import rlcvar.studies.paper.steps.calibration_record, rlcvar.pipeline.steps.table
print("matplotlib" in sys.modules)
import rlcvar.pipeline.steps.figure
print("torch" in sys.modules)
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["False", "False"]
