import numpy as np

from rlcvar.group.agent import OUTPUTS, GroupAgent
from rlcvar.group.controls import OBSERVATIONS
from rlcvar.group.groups import Groups
from rlcvar.study.load import load_study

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
