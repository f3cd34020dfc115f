"""What a figure is drawn from."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from rlcvar.config.base import Settings
from rlcvar.config.economy import Floor, Losses, Regime
from rlcvar.data.path_files import read_paths
from rlcvar.evaluation.scenarios import regime_mix
from rlcvar.model.losses import Scenarios
from rlcvar.policies.network import Network, load_policy
from rlcvar.policies.policy import Policy
from rlcvar.policies.store import read_methods
from rlcvar.report.tables.evidence import Brief, Evidence

# The three estimators differ little, so chain ladder stands for them all.
OPPONENTS = ("chain_ladder_static", "chain_ladder_capped", "chain_ladder", "rule")


class Simulation(Settings):
    """Enough to draw again the very scenarios that the methods were scored on."""

    regimes: list[Regime]
    losses: Losses
    floor: Floor
    draws: int
    seed: int


class FigureBrief(Brief):
    confidence: float | None = None
    simulation: Simulation | None = None
    unstaged: list[str] = []
    """The agents that meet all regimes from the start."""


class Sources(Settings):
    """`test`, `classical` and `rules` have a file per line, in the brief's order."""

    stochastic: list[Path] = []
    fixed_shock: list[Path] = []
    curves: list[Path] = []
    test: list[Path] = []
    classical: list[Path] = []
    rules: list[Path] = []
    policies: list[Path] = []


@dataclass(frozen=True)
class Line:
    """A line's test scenarios, and the methods to run through them."""

    lob: str
    scenarios: Scenarios
    floor: Floor
    fitted: dict[str, Policy]
    networks: dict[str, list[Network]]
    """Each agent's, by seed."""

    def runs(self, method: str) -> list[tuple[Policy, Floor]]:
        if method in self.networks:
            return [(network, floor_of(network)) for network in self.networks[method]]
        return [(self.fitted[method], self.floor)]


def floor_of(network: Network) -> Floor:
    return Floor(**network.about["agent"]["floor"])


@dataclass(frozen=True)
class Subject:
    brief: FigureBrief
    sources: Sources

    def evidence(self) -> Evidence:
        confidence, sources = self.brief.confidence, self.sources
        assert confidence is not None
        return Evidence.read(self.brief, confidence, sources.stochastic, sources.fixed_shock)

    def lines(self) -> Iterator[Line]:
        simulation, sources = self.brief.simulation, self.sources
        assert simulation is not None
        networks = [load_policy(file) for file in sources.policies]
        for place, lob in enumerate(self.brief.lobs):
            paths = read_paths(sources.test[place])
            scenarios, _ = regime_mix(
                paths, simulation.regimes, simulation.losses, simulation.draws, simulation.seed
            )
            fitted: dict[str, Policy] = {}
            for files in filter(None, (sources.classical, sources.rules)):
                fitted |= read_methods(files[place])
            own = [network for network in networks if network.about["lob"] == lob]
            by_agent = {
                agent: [network for network in own if network.about["name"] == agent]
                for agent in self.brief.agents
            }
            yield Line(lob, scenarios, simulation.floor, fitted, by_agent)
