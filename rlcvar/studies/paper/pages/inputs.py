"""The settings and the input files of the report, the results page and the calibration records."""

from itertools import product
from typing import Any

from rlcvar.config.names import PAPER_AGENT
from rlcvar.pipeline.declarations import DEFAULT_TARGETS, belonging_to, find_declarations
from rlcvar.pipeline.load import load_study, read_settings
from rlcvar.pipeline.plan import LEVELS, Plan
from rlcvar.resources import workflow_home
from rlcvar.studies.paper.constrained import jobs
from rlcvar.studies.paper.tables.calibration import calibration_inputs

# Sections with no bearing on the report. The records of the sources stand in for `download`.
_UNREPORTED = {"download", "ablation", "frontier", "calibration", "backtest"}
_TITLES = {
    "limit": "A limit on the tail",
    "forecast": "The run-off forecast",
    "group": "Several lines under shared capital",
}
_ON_THE_RESULTS_PAGE = (
    "tables",
    "figures",
    "limit",
    "limit_checks",
    "ablation",
    "frontier",
    "calibration",
    "validation",
)


class Pages:
    def __init__(self, plan: Plan, reported: tuple[str, ...] = DEFAULT_TARGETS) -> None:
        self.plan, self.study, self.reported = plan, plan.study, reported
        self.tables, self.figures = find_declarations()

    def _page(self, targets: tuple[str, ...]) -> dict[str, Any]:
        tables, figures = (belonging_to(each, self.plan, *targets) for each in (self.tables, self.figures))
        return {
            "lobs": self.study.lobs,
            "agents": self.plan.compared,
            "seeds": self.plan.seeds,
            "cost": self.study.evaluation.cost,
            "report": self.study.report,
            "tables": {name: table.layout for name, table in tables.items()},
            "figures": {name: figure.layout for name, figure in figures.items()},
            "sections": [
                {
                    "target": target,
                    "title": _TITLES.get(target, target.capitalize()),
                    "tables": list(belonging_to(tables, self.plan, target)),
                    "figures": list(belonging_to(figures, self.plan, target)),
                }
                for target in targets
            ],
        }

    def _shown(self, targets: tuple[str, ...]) -> dict[str, list[str]]:
        page = self._page(targets)
        return {
            "tables": [f"results/tables/{name}.csv" for name in page["tables"]],
            "figures": [f"results/figures/{name}.png" for name in page["figures"]],
        }

    def report(self) -> dict[str, Any]:
        definitions, evaluation = self.plan.definitions, self.study.evaluation
        settings = self.study.model_dump(exclude=_UNREPORTED) | {
            "seeds": self.plan.seeds,
            "evaluation": evaluation.model_dump() | {"shocks": sorted(evaluation.shocks)},
            "compare": definitions.compared,
            "agents": definitions.settings_of([PAPER_AGENT, *definitions.compared]),
        }
        return {"content": self._page(self.reported), "settings": settings}

    def report_inputs(self) -> dict[str, list[str]]:
        plan, lobs = self.plan, self.study.lobs
        agents = dict.fromkeys([PAPER_AGENT, *plan.definitions.compared])
        return self._shown(self.reported) | {
            "sources": plan.sources(dict.fromkeys(lobs + self.study.lines("sensitivity"))),
            "models": [
                f"{plan.model(*each)}/settings.json" for each in product(agents, lobs, plan.seeds, LEVELS)
            ],
        }

    def docs(self) -> dict[str, Any]:
        """The page names the command that builds it, so it has to say when other settings were used."""
        published, _ = load_study({}, read_settings(workflow_home() / "workflow/configs/published.yaml"))
        ours, theirs = (study.model_dump(exclude={"download"}) for study in (self.study, published))
        calibration = self.study.calibration
        return {
            "content": self._page(_ON_THE_RESULTS_PAGE),
            "published": ours == theirs,
            "tolerances": [calibration.tolerance, calibration.stress_tolerance],
        }

    def docs_inputs(self) -> dict[str, list[str]]:
        return self._shown(_ON_THE_RESULTS_PAGE)

    def record(self, lob: str) -> dict[str, Any]:
        settings = calibration_inputs(self.plan, [lob]).settings()
        return {
            "settings": settings,
            "floor": self.study.floor,
            "decimals": self.study.report.decimals,
            "pool": jobs.pool(self.study) if lob in jobs.lines(self.study) else None,
            "shocks": sorted(self.study.evaluation.shocks),
        }

    def record_inputs(self, lob: str) -> dict[str, list[str] | str]:
        plan, line, pooled = self.plan, f"{lob}-fold0", lob in jobs.lines(self.study)
        return {
            **calibration_inputs(plan, [lob]).files(),
            "policies": [plan.policy(agent, line, plan.seeds[0]) for agent in plan.definitions.calibration],
            "held_out": f"results/data/{line}/test.parquet",
            "constrained": [f"{jobs.FOLDER}/seed{plan.seeds[0]}/policy.npz"] if pooled else [],
            "observed": jobs.samples(self.study, "observed") if pooled else [],
        }
