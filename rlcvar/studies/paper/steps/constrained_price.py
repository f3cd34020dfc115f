"""Find the limit that each price meets on each line, from the training insurers that a network left out."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from rlcvar.config.constrained import Pricing
from rlcvar.studies.paper.constrained.controls import UNTRAINED
from rlcvar.studies.paper.constrained.observed import Economy, Pool
from rlcvar.studies.paper.constrained.policy import ConstrainedPolicy
from rlcvar.studies.paper.constrained.pricing import priced


def run(
    pool: Pool,
    economy: Economy,
    pricing: Pricing,
    untrained: bool,
    observed: list[Path],
    trained: Path,
    policy: Path,
) -> None:
    agent = ConstrainedPolicy.load(trained)
    if untrained:  # PPO starts from actions of very nearly 0, whatever its seed
        networks = [
            replace(each, layers=[np.zeros_like(layer) for layer in each.layers]) for each in agent.networks
        ]
        agent = replace(agent, networks=networks, about=agent.about | {"name": UNTRAINED})
    priced(agent, *pool.read(observed), economy, pricing).save(policy)
