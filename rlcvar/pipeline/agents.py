"""Every agent that a study may train: those that it defines, and the variants derived from them."""

from typing import Any

from pydantic import TypeAdapter

from rlcvar.config.agent import OBSERVATION_NAMES, Agent
from rlcvar.config.base import Name
from rlcvar.config.names import HYBRID, PAPER_AGENT, is_reserved
from rlcvar.config.overlay import checking, overlay
from rlcvar.errors import RlcvarError
from rlcvar.pipeline.settings import Changes, Study


class AgentDefinitions:
    """`agents` has each one's settings by name. The other attributes say which belong to which table."""

    def __init__(self, study: Study) -> None:
        self._study = study
        self.agents: dict[str, Agent] = {}
        for name in sorted(study.agents):
            self._add(name, self._definition(name, ()), f"agents.{name}")
        # The order is fixed here, so that reordering the keys in a file changes no table.
        defined = sorted(study.agents, key=lambda name: (name != PAPER_AGENT, name != HYBRID, name))
        self.compared = [self._defined(name, "compare") for name in study.compare or defined]
        self.sensitivity = self._variants("sensitivity", PAPER_AGENT)
        self.ablation = self._variants("ablation", HYBRID)

        kept = [name for name in self.agents[PAPER_AGENT].observations if name != "breach_memory"]
        removals: dict[str, Changes] = {
            "tail": {"reward": {"weights": {"tail": 0}}},
            "floor": {"reward": {"weights": {"breach": 0}}},
            "curriculum": {"curriculum": {"staged": False}},
            "memory": {"observations": kept},
        }
        self.design = {part: self._derive(PAPER_AGENT, f"no_{part}", removals[part]) for part in removals}

        weights = self.agents[HYBRID].reward.weights
        self.frontier = [
            self._derive(
                HYBRID, f"appetite{appetite}", {"reward": {"weights": weights.scaled(appetite).model_dump()}}
            )
            for appetite in study.frontier.appetites
        ]
        self.calibration = [
            self._derive(
                self._defined(study.calibration.agent, "calibration.agent"),
                f"alpha{alpha}-floor{floor.base}_{floor.slope}",
                {"reward": {"alpha": alpha, "alpha_slope": 0}, "floor": floor.model_dump()},
            )
            for alpha in study.calibration.alphas
            for floor in study.calibration.floors
        ]
        for name, method in study.methods.items():
            self._defined(method.agent, f"methods.{name}.agent")
            self._check_free(name, f"methods.{name}")

    def settings_of(self, names: list[str]) -> dict[str, Agent]:
        return {name: self.agents[name] for name in names}

    def _defined(self, name: Any, place: str) -> str:
        if not isinstance(name, str) or name not in self._study.agents:
            raise RlcvarError(f"{place}: unknown agent {name!r}; allowed: {', '.join(self._study.agents)}")
        return name

    def _definition(self, name: str, heirs: tuple[str, ...]) -> Changes:
        if name in heirs:
            raise RlcvarError(f"agents.{name}.like goes round in a circle: {' → '.join([*heirs, name])}")
        own = dict(self._study.agents[name])
        if "like" not in own:
            return overlay({"floor": self._study.floor.model_dump()}, own)
        parent = self._defined(own.pop("like"), f"agents.{name}.like")
        return overlay(self._definition(parent, (*heirs, name)), own)

    def _check_free(self, name: str, place: str) -> None:
        if name in self.agents or is_reserved(name):
            raise RlcvarError(f"{place}: the name {name!r} is taken; choose another")

    def _add(self, name: str, settings: Changes, place: str) -> str:
        self._check_free(name, place)
        with checking(place):
            self.agents[name] = Agent.model_validate(settings)
        for seen in self.agents[name].observations:
            if seen not in OBSERVATION_NAMES:
                raise RlcvarError(
                    f"{place}: unknown observation {seen!r}; allowed: {', '.join(OBSERVATION_NAMES)}"
                )
        return name

    def _variants(self, section: str, parent: str) -> list[str]:
        names = []
        for index, variant in enumerate(getattr(self._study, section).variants):
            place, changes = f"{section}.variants.{index}", dict(variant)
            with checking(f"{place}.name"):
                name = TypeAdapter(Name).validate_python(changes.pop("name", None))
            names.append(self._add(name, overlay(self.agents[parent].model_dump(), changes), place))
        return names

    def _derive(self, parent: str, suffix: str, changes: Changes) -> str:
        """Name a variant, which is its parent where the changes change nothing."""
        settings = overlay(self.agents[parent].model_dump(), changes)
        if settings == self.agents[parent].model_dump():
            return parent
        return self._add(f"{parent}-{suffix}", settings, f"{parent}-{suffix}")
