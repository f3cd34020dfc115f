from dataclasses import replace

import numpy as np

from rlcvar.data import cas
from rlcvar.pipeline.load import load_study
from rlcvar.studies.group.editions import NEWER, OLDER, Editions
from rlcvar.studies.group.model.agent import OUTPUTS, GroupAgent
from rlcvar.studies.group.model.controls import OBSERVATIONS
from rlcvar.studies.group.model.groups import Groups

GROUP = load_study()[0].group
WEIGHTS = GROUP.weights


def groups_of(liability, opening=None, **views):
    """`liability` is groups by lines by decisions."""
    liability = np.array(liability, float)
    count, _, decisions = liability.shape
    return Groups(
        company=np.arange(count).astype(str),
        fold=np.arange(count) % 3,
        real=np.ones(count, bool),
        opening=liability[..., 0] if opening is None else np.array(opening, float),
        liability=np.pad(liability, ((0, 0), (0, 0), (0, 1))),
        views={name: np.broadcast_to(view, liability.shape).astype(float) for name, view in views.items()},
        inflation=np.zeros((count, decisions)),
    )


def random_groups(count, lines, seed=0, decisions=9):
    rng = np.random.default_rng(seed)
    liability = rng.gamma(2, 50, (count, lines, decisions))[..., ::-1].cumsum(axis=2)[..., ::-1]
    median, booked = liability * rng.lognormal(0, 0.2, (2, *liability.shape))
    spread = median * rng.uniform(0.1, 0.4, median.shape)
    return groups_of(liability, booked[..., 0], median=median, spread=spread, booked=booked)


def random_agent(seed=0):
    rng = np.random.default_rng(seed)
    shapes = [(5, len(OBSERVATIONS)), (OUTPUTS, 5)]
    weights = tuple(rng.normal(0, 0.3, shape).astype(np.float32) for shape in shapes)
    return GroupAgent(weights, tuple(rng.normal(0, 0.1, rows).astype(np.float32) for rows, _ in shapes))


def editions_of(**by_year):
    """As `older=groups, newer=groups`. Case inputs lose the booked view."""
    groups = {}
    for name, each in by_year.items():
        year, median = {"older": OLDER, "newer": NEWER}[name], each.views["median"]
        views = each.views | {"paid": 0.8 * median, "case": median, "cape_cod": 1.3 * median}
        groups[year, "booked"] = replace(each, views=views)
        groups[year, "case"] = replace(each, views={key: views[key] for key in views if key != "booked"})
    newer = by_year["newer"]
    ranks = {key: (np.arange(len(each)) + 0.5) / len(each) for key, each in groups.items()}
    return Editions(groups, ranks, dict.fromkeys(newer.company.tolist(), cas.LINES[: newer.opening.shape[1]]))
