"""Two other ways to train the constrained agent's network, to check PPO over a range of prices against."""

import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.config.constrained import Check, ConstrainedTraining
from rlcvar.reserving.risk import cvar, value_at_risk
from rlcvar.studies.paper.constrained import controls
from rlcvar.studies.paper.constrained.episodes import ConstrainedEpisodes
from rlcvar.studies.paper.constrained.observed import Economy
from rlcvar.studies.paper.constrained.policy import FoldNetwork
from rlcvar.studies.paper.evaluation.metrics import TAIL_LEVEL
from rlcvar.studies.paper.paths.path import DECISIONS, Paths
from rlcvar.studies.paper.problem.state import State
from rlcvar.studies.paper.training.checkpoint import resume, save_checkpoint
from rlcvar.studies.paper.training.constrained import ConstrainedLearner
from rlcvar.studies.paper.training.fast_ppo import as_columns

_DUAL_RATE = 0.2  # the most that the log of a multiplier moves after one batch of episodes
_NUDGE = 0.15  # of an action, to either side: a breach is a step, which has no slope at a point
_DECISIONS_PER_UPDATE = 3


class LagrangianEpisodes(ConstrainedEpisodes):
    """Ordinary PPO-Lagrangian: one limit, and for each line a multiplier that rises while it is exceeded.

    The multiplier reaches the agent only through the reward, so an action books the same whatever it is.
    `duals` holds each line's multiplier and VaR, in two rows, and is updated in place.
    """

    def __init__(self, limit: float, duals: Floats, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.limit, self.duals = limit, duals
        self._seen: list[Floats] = []

    @staticmethod
    def opening_duals(lines: int) -> Floats:
        return np.array([[float(controls.NO_THRESHOLD_PRICE)] * lines, [0.0] * lines])

    def step(self, action: Floats) -> tuple[Floats, Floats, bool]:
        line = self.line
        observations, rewards, ended = super().step(action)
        self._seen.append(np.array([line, self.after.shortfall[0]]))
        if ended:
            lines, shortfall = np.concatenate(self._seen, axis=1)
            self._seen.clear()
            for each in np.unique(lines).astype(int):
                own = shortfall[lines == each]
                price = self.duals[0, each] * np.exp(
                    _DUAL_RATE * min(cvar(own, TAIL_LEVEL) / self.limit - 1, 1)
                )
                self.duals[:, each] = (
                    np.clip(price, 1, controls.HIGHEST_PRICE),
                    value_at_risk(own, TAIL_LEVEL),
                )
        return observations, rewards, ended

    def cost(self, after: State) -> Floats:
        return controls.lagrangian(after, self.duals[0, self.line], self.duals[1, self.line], self.breach)

    def _prices(self) -> Floats:
        return np.full(len(self.line), float(controls.NO_THRESHOLD_PRICE))


def descend_directly(learner: ConstrainedLearner) -> None:
    """In place of PPO, follow the slope of the cost in the actions, on as many decisions as PPO is dealt."""
    ppo, episodes = learner.ppo, learner.episodes
    rng, distinct = np.random.default_rng(ppo.seed), ppo.n_envs // 2
    nudges = _NUDGE * np.eye(len(controls.ACTIONS))[:, :, None]
    batches = -(-learner.steps // (DECISIONS * ppo.n_envs))
    for batch in range(batches):
        observations = episodes.begin(ppo.n_envs, rng)
        for t in range(1, DECISIONS + 1):
            actions = ppo.actor.forward(as_columns(observations[:distinct]))
            more, less = (episodes.cost(episodes.outcome(actions[:, None] + way * nudges)) for way in (1, -1))
            ppo.actor.backward(((more - less) / (2 * _NUDGE * distinct)).astype(np.float32))
            if t % _DECISIONS_PER_UPDATE == 0:
                ppo.follow_gradient(learner.annealed_rate(1 - batch / batches))
            observations, _, _ = episodes.step(np.tile(actions.T, (2, 1)))


def train_whole(
    check: Check,
    limit: float,
    lines: Sequence[Paths],
    settings: ConstrainedTraining,
    breach: float,
    economy: Economy,
    seed: int,
    fold: int,
) -> FoldNetwork:
    """One network, through every regime. `one_line` trains as the agent does, on whatever `lines` holds."""
    duals = LagrangianEpisodes.opening_duals(len(lines))
    with tempfile.TemporaryDirectory() as folder:
        checkpoint = Path(folder, "checkpoint.npz")
        for level in range(len(economy.regimes)):
            given = lines, settings, breach, economy, level
            episodes = (
                LagrangianEpisodes(limit, duals, *given)
                if check == "lagrangian"
                else ConstrainedEpisodes(*given)
            )
            learner = ConstrainedLearner(episodes, settings, seed, fold)
            if level:
                resume(learner, checkpoint)
            if check == "direct_gradient":
                descend_directly(learner)
            else:
                learner.learn(f"{check}, seed {seed}, regime {level}, fold {fold}")
            save_checkpoint(checkpoint, learner)
    return learner.network()
