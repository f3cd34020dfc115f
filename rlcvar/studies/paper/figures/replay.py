"""The inputs of the figures that run methods through the test scenarios again."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Self

from rlcvar.config.economy import Floor, Losses, Regime
from rlcvar.pipeline.declarations import Inputs
from rlcvar.pipeline.plan import Plan
from rlcvar.studies.paper.paths.files import read_paths
from rlcvar.studies.paper.policies.network import Network, load_network
from rlcvar.studies.paper.policies.policy import Policy
from rlcvar.studies.paper.policies.store import read_methods
from rlcvar.studies.paper.problem.losses import Scenarios
from rlcvar.studies.paper.problem.scenarios import regime_mix


@dataclass(frozen=True)
class Line:
    """A line's test scenarios, and the methods to run through them."""

    lob: str
    scenarios: Scenarios
    floor: Floor
    fitted: dict[str, list[Policy]]
    networks: dict[str, list[Network]]
    """Both hold a method's policy for each seed."""

    def runs(self, method: str) -> list[tuple[Policy, Floor]]:
        if method in self.networks:
            return [(network, floor_of(network)) for network in self.networks[method]]
        return [(policy, self.floor) for policy in self.fitted[method]]


def floor_of(network: Network) -> Floor:
    return Floor(**network.about["agent"]["floor"])


class ReplayInputs(Inputs):
    """Enough to draw again the very scenarios that the methods were scored on."""

    lobs: list[str]
    agents: list[str]
    regimes: list[Regime]
    losses: Losses
    floor: Floor
    draws: int
    seed: int
    test: list[Path]
    fitted: list[Path]
    """As many for each line, in the order of `lobs`."""
    policies: list[Path]

    @classmethod
    def of(cls, plan: Plan, seeds: list[int], opponents: bool = True) -> Self:
        study, lobs, agents = plan.study, plan.study.lobs, plan.definitions.compared
        groups = plan.opponents(first_only=len(seeds) == 1) if opponents else []
        return cls(
            lobs=lobs,
            agents=agents,
            regimes=plan.regimes,
            losses=study.losses,
            floor=study.floor,
            draws=study.evaluation.draws,
            seed=study.evaluation.seed,
            test=[Path(f"results/data/{lob}/test.parquet") for lob in lobs],
            fitted=[Path(f"results/fitted/{lob}/{group}.json") for lob in lobs for group in groups],
            policies=[Path(plan.policy(*each)) for each in product(agents, lobs, seeds)],
        )

    def lines(self) -> Iterator[Line]:
        networks, each = [load_network(file) for file in self.policies], len(self.fitted) // len(self.lobs)
        for place, lob in enumerate(self.lobs):
            paths = read_paths(self.test[place])
            scenarios, _ = regime_mix(paths, self.regimes, self.losses, self.draws, self.seed)
            fitted: dict[str, list[Policy]] = {}
            for file in self.fitted[place * each : (place + 1) * each]:
                for method, policy in read_methods(file).items():
                    fitted.setdefault(method, []).append(policy)
            own = [network for network in networks if network.about["lob"] == lob]
            by_agent = {
                agent: [network for network in own if network.about["name"] == agent] for agent in self.agents
            }
            yield Line(lob, scenarios, self.floor, fitted, by_agent)
