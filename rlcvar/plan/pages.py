"""The settings and the input files of the report, the results page and the calibration records."""

import hashlib
from typing import Any

from rlcvar.config.load import load_study, read_settings
from rlcvar.home import PACKAGE, workflow_home
from rlcvar.plan.figures import FigurePlan
from rlcvar.plan.jobs import LEVELS, Plan
from rlcvar.plan.tables import TablePlan
from rlcvar.policies.names import PAPER_AGENT

# Sections with no bearing on the report. The records of the sources stand in for `download`.
_UNREPORTED = {"download", "ablation", "frontier", "calibration", "backtest"}


def template_hash(name: str) -> str:
    """A step's fingerprint covers only its Python."""
    return hashlib.sha256((PACKAGE / "report" / "templates" / name).read_bytes()).hexdigest()[:16]


class Pages:
    def __init__(self, plan: Plan, tables: dict[str, TablePlan], figures: dict[str, FigurePlan]) -> None:
        self.plan, self.study, self.tables, self.figures = plan, plan.study, tables, figures

    def _brief(self) -> dict[str, Any]:
        return {
            "lobs": self.study.lobs,
            "agents": self.plan.roster.compared,
            "seeds": self.plan.seeds,
            "cost": self.study.evaluation.cost,
            "report": self.study.report,
        }

    def report(self) -> dict[str, Any]:
        roster, evaluation = self.plan.roster, self.study.evaluation
        settings = self.study.model_dump(exclude=_UNREPORTED) | {
            "seeds": self.plan.seeds,
            "evaluation": evaluation.model_dump() | {"shocks": sorted(evaluation.shocks)},
            "compare": roster.compared,
            "agents": {name: roster.agents[name] for name in [PAPER_AGENT, *roster.compared]},
        }
        return {"brief": self._brief(), "settings": settings}

    def report_inputs(self) -> dict[str, list[str]]:
        plan, lobs = self.plan, self.study.lobs
        return {
            "tables": [f"results/tables/{name}.csv" for name, table in self.tables.items() if table.default],
            "figures": [f"results/figures/{name}.png" for name, each in self.figures.items() if each.default],
            "sources": plan.sources(dict.fromkeys(lobs + self.study.lines("sensitivity"))),
            "models": [
                f"{plan.model(agent, lob, seed, level)}/settings.json"
                for agent in dict.fromkeys([PAPER_AGENT, *plan.roster.compared])
                for lob in lobs
                for seed in plan.seeds
                for level in LEVELS
            ],
        }

    def docs(self) -> dict[str, Any]:
        """The page names the command that builds it, so it has to say when other settings were used."""
        published, _ = load_study({}, read_settings(workflow_home() / "workflow/configs/published.yaml"))
        ours, theirs = (study.model_dump(exclude={"download"}) for study in (self.study, published))
        calibration = self.study.calibration
        return {
            "brief": self._brief(),
            "published": ours == theirs,
            "tolerances": [calibration.tolerance, calibration.stress_tolerance],
        }

    def record(self, lob: str) -> dict[str, Any]:
        brief = self.tables["calibration"].brief | {"lobs": [lob]}
        return {"brief": brief, "floor": self.study.floor, "report": self.study.report}

    def record_inputs(self, lob: str) -> dict[str, list[str] | str]:
        plan, line, candidates = self.plan, f"{lob}-fold0", self.plan.roster.calibration
        entrants = plan.seeded(candidates, first_only=True)
        return {
            "stochastic": plan.scores("stochastic", [line], entrants),
            "fixed_shock": plan.scores("fixed_shock", [line], entrants),
            "policies": [plan.policy(agent, line, plan.seeds[0]) for agent in candidates],
            "held_out": f"results/data/{line}/test.parquet",
        }
