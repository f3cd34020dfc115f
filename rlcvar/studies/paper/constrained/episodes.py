"""The constrained agent's training episodes, and the Gymnasium environment around them."""

from collections.abc import Sequence
from typing import Any

import gymnasium
import numpy as np
from gymnasium import spaces

from rlcvar.arrays import Floats, Ints
from rlcvar.config.constrained import ConstrainedTraining
from rlcvar.errors import RlcvarError
from rlcvar.studies.paper.constrained import controls
from rlcvar.studies.paper.constrained.observed import Economy, joined, observed_estimate, state_at
from rlcvar.studies.paper.paths.path import DECISIONS, Paths
from rlcvar.studies.paper.problem.best_estimate import BestEstimate
from rlcvar.studies.paper.problem.curriculum import Stage
from rlcvar.studies.paper.problem.losses import draw_shocks, simulate
from rlcvar.studies.paper.problem.state import State, advance

# No observation has a natural bound once noise is added, and Gymnasium's checker warns of an infinite one.
_BOUND = 1e9


class ConstrainedEpisodes:
    """An episode has a decision at each lag, each on an accident year that was seen to take that step.

    The second half of a batch repeats the first, so every decision is taken twice and meets the same outcome.
    """

    state: State
    line: Ints
    price: Floats

    def __init__(
        self,
        lines: Sequence[Paths],
        settings: ConstrainedTraining,
        breach: float,
        economy: Economy,
        level: int,
    ) -> None:
        self.economy, self.breach = economy, breach
        self.stage = Stage(level, economy.regimes, settings.curriculum())
        self.observer = controls.Observer(
            len(lines), economy.losses.volatility_window, economy.losses.volatility_scale
        )
        self.estimates = [observed_estimate(paths) for paths in lines]
        self._growth, self._payout = np.transpose(
            [(each.growth, each.payout) for each in self.estimates], (1, 2, 0)
        )
        self._noise = settings.input_noise * self.observer.scaling[2]
        self._paths = joined(lines)
        self._line = np.repeat(range(len(lines)), [len(paths) for paths in lines])
        # A line is drawn by the root of its size, so a small one is neither drowned nor learned by heart.
        chances = np.isfinite(self._paths.incurred[:, 1:].T) / np.sqrt(np.bincount(self._line)[self._line])
        if not (seen := chances.any(axis=1)).all():
            raise RlcvarError(
                f"no training path is observed from lag {seen.argmin() + 1} to lag {seen.argmin() + 2} once "
                "a fold of the insurers is left out. Add a line with more insurers to constrained.lobs."
            )
        self._cumulative = chances.cumsum(axis=1)

    def spaces(self) -> tuple[spaces.Space[Any], spaces.Space[Any]]:
        return (
            spaces.Box(-_BOUND, _BOUND, self._noise.shape),
            spaces.Box(-controls.ACTION_BOUND, controls.ACTION_BOUND, (len(controls.ACTIONS),)),
        )

    def begin(self, count: int, rng: np.random.Generator) -> Floats:
        self._rng, self._copies = rng, 1 if count % 2 else 2
        self._distinct = count // self._copies
        return self._deal(0)

    def step(self, action: Floats) -> tuple[Floats, Floats, bool]:
        """Return the observations, the rewards, and whether the episodes, which run in step, have ended."""
        self.after = self.outcome(action.T.reshape(len(controls.ACTIONS), self._copies, -1))
        reward, ended = -self.cost(self.after).ravel(), self.after.t == DECISIONS
        return (self._observations if ended else self._deal(self.after.t)), reward, ended

    def outcome(self, actions: Floats) -> State:
        """Where `actions` would lead. They are laid out as `controls.book` takes them."""
        return advance(self.state, self._reserve(actions), self._scenarios, self.economy.floor)

    def cost(self, after: State) -> Floats:
        return controls.lagrangian(after, self.price, controls.threshold_at(self.price), self.breach)

    def _reserve(self, actions: Floats) -> Floats:
        return controls.book(actions, self.state, self._estimate, self.price)

    def _prices(self) -> Floats:
        ends = np.log([controls.LOWEST_PRICE, controls.HIGHEST_PRICE])
        return np.exp(self._rng.uniform(ends[0], ends[1], self._distinct))

    def _deal(self, t: int) -> Floats:
        rng, count, cumulative = self._rng, self._distinct, self._cumulative[t]
        rows = cumulative.searchsorted(rng.random(count) * cumulative[-1], side="right")
        if not t:
            self._regime, *self._moments = self.stage.draw(count, rng)
        shocks = draw_shocks(self._moments[0], self._moments[1], rng)
        self._scenarios = simulate(self._paths[rows], shocks, self._regime, self.economy.losses, rng)
        self.state, self.line = state_at(self._scenarios, t, self.economy.floor), self._line[rows]
        self.price = self._prices()
        self._estimate = BestEstimate(self._growth[:, self.line], self._payout[:, self.line]).now(self.state)
        seen = self.observer.observe(self.state, self._estimate, self.line)
        seen += self._noise * rng.standard_normal(seen.shape, np.float32)
        self._observations = np.tile(seen, (self._copies, 1))
        return self._observations


class ConstrainedEnv(gymnasium.Env[Floats, Floats]):
    """Nine reserving decisions, one at each lag, on steps that insurers of any line were seen to take.

    Actions:      three numbers, which fix a reserve at every price of shortfall; see `controls.book`.
    Observations: `controls.INPUTS`, then one for each line. They are standardised, and carry noise.
    Reward:       minus the Lagrangian of the decision, at a price that is drawn for it and not shown.
    End:          terminated after nine decisions, and never truncated. No decision bears on the next.
    """

    def __init__(self, episodes: ConstrainedEpisodes) -> None:
        self.episodes = episodes
        self.observation_space, self.action_space = episodes.spaces()
        self._ended = True

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Floats, dict[str, Any]]:
        super().reset(seed=seed)
        if seed is not None:
            self.episodes.stage.episodes = 0
        self._ended = False
        return self.episodes.begin(1, self.np_random)[0], {}

    def step(self, action: Floats) -> tuple[Floats, float, bool, bool, dict[str, Any]]:
        if self._ended:
            raise gymnasium.error.ResetNeeded("the episode has ended; call reset() before step()")
        price = self.episodes.price
        observation, reward, self._ended = self.episodes.step(np.reshape(action, (1, -1)))
        after = self.episodes.after
        figures = {"price": price, "reserve": after.reserve, "loss": after.loss, "floor": after.floor}
        info = {name: figure.item() for name, figure in figures.items()}
        return observation[0].copy(), float(reward[0]), self._ended, False, info
