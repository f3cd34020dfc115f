"""A batch of training episodes. The Gymnasium environment and the batched one are thin shells around it."""

from dataclasses import replace

import numpy as np

from rlcvar.arrays import Floats, Ints
from rlcvar.config.agent import Agent
from rlcvar.config.economy import Losses
from rlcvar.studies.paper.paths.path import DECISIONS, Paths
from rlcvar.studies.paper.problem.best_estimate import BestEstimate
from rlcvar.studies.paper.problem.controls import Controls
from rlcvar.studies.paper.problem.curriculum import Stage
from rlcvar.studies.paper.problem.losses import Scenarios, draw_shocks, simulate
from rlcvar.studies.paper.problem.reward import RewardFunction
from rlcvar.studies.paper.problem.state import State, advance, opening


def controls_of(agent: Agent, completed: Paths) -> Controls:
    return Controls(agent.observations, agent.anchor, agent.actions, BestEstimate.fit(completed))


class Episodes:
    scenarios: Scenarios
    state: State

    def __init__(self, paths: Paths, agent: Agent, losses: Losses, stage: Stage) -> None:
        self.paths = paths
        self.floor = agent.floor
        self.losses = losses
        self.stage = stage
        self.controls = controls_of(agent, paths)
        self.reward = RewardFunction(agent.reward)

    def draw(self, count: int, rng: np.random.Generator) -> Scenarios:
        regime, mean, variance = self.stage.draw(count, rng)
        paths = self.paths[rng.integers(len(self.paths), size=count)]
        if blur := self.stage.settings.size_blur:
            # Premium nearly identifies an insurer, so we add noise to it to prevent overfitting.
            paths = replace(paths, premium=paths.premium * rng.lognormal(0, blur, count))
        return simulate(paths, draw_shocks(mean, variance, rng), regime, self.losses, rng)

    def start(self, scenarios: Scenarios) -> Floats:
        self.scenarios = scenarios
        self.state = opening(scenarios, self.floor)
        return self.controls.observe(self.state)

    def begin(self, count: int, rng: np.random.Generator) -> Floats:
        return self.start(self.draw(count, rng))

    def step(self, action: Ints) -> tuple[Floats, Floats, bool]:
        """Return the observations, the rewards, and whether the episodes, which run in step, have ended."""
        reserve = self.controls.next_reserve(self.state, action)
        self.state = advance(self.state, reserve, self.scenarios, self.floor)
        return self.controls.observe(self.state), self.reward(self.state), self.state.t == DECISIONS
