"""The settings and the input files of each table."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from rlcvar.plan.jobs import Plan
from rlcvar.policies.names import FORMULA, HYBRID, PAPER_AGENT


@dataclass(frozen=True)
class TablePlan:
    brief: dict[str, Any]
    stochastic: list[str] = field(default_factory=list)
    fixed_shock: list[str] = field(default_factory=list)
    files: list[str] = field(default_factory=list)
    default: bool = True
    """Whether a run with no target builds it."""

    def inputs(self) -> dict[str, list[str]]:
        return {"stochastic": self.stochastic, "fixed_shock": self.fixed_shock, "files": self.files}


def table_plans(plan: Plan) -> dict[str, TablePlan]:
    return _comparisons(plan) | _paper(plan) | _on_request(plan)


def _settings_of(plan: Plan, agents: Iterable[str]) -> dict[str, Any]:
    return {name: plan.roster.agents[name] for name in agents}


def _comparisons(plan: Plan) -> dict[str, TablePlan]:
    lobs, agents = plan.study.lobs, plan.roster.compared
    brief = {"lobs": lobs, "agents": agents}
    everyone = TablePlan(brief, plan.scores("stochastic", lobs, plan.field()))
    formulas = [f"results/fitted/{lob}/{FORMULA}/seed{plan.seeds[0]}.json" for lob in lobs]
    return {
        "comparison": everyone,
        "intervals": everyone,
        "regimes": everyone,
        "fixed_shock": TablePlan(brief, fixed_shock=plan.scores("fixed_shock", lobs, plan.field())),
        "cold_regime": TablePlan(
            brief | {"cold_regime": plan.study.cold_regime},
            plan.scores("stochastic", lobs, ["classical", "rules", *plan.seeded(agents)]),
        ),
        "forgetting": TablePlan(brief, plan.scores("stochastic", lobs, plan.seeded(agents))),
        "formula": TablePlan({"lobs": lobs}, files=formulas, default=HYBRID in agents),
        "data": TablePlan({"lobs": lobs}, files=[f"results/data/{lob}/account.csv" for lob in lobs]),
    }


def _paper(plan: Plan) -> dict[str, TablePlan]:
    study, agents = plan.study, [PAPER_AGENT, *plan.roster.sensitivity]
    variant_lobs = study.lines("sensitivity")
    brief = {
        "lobs": study.lobs,
        "agents": agents,
        "variants": _settings_of(plan, agents),
        "variant_lobs": variant_lobs,
    }
    variants = plan.scores("stochastic", variant_lobs, plan.seeded(agents))
    entrants = ["classical", *plan.seeded([PAPER_AGENT])]
    stochastic = list(dict.fromkeys(plan.scores("stochastic", study.lobs, entrants) + variants))
    fixed_shock = plan.scores("fixed_shock", study.lobs, entrants)
    return {
        "sensitivity": TablePlan(brief | {"lobs": variant_lobs}, variants),
        "replication": TablePlan(brief, stochastic, fixed_shock),
        "claims": TablePlan(
            brief | {"claims": study.claims, "cold_regime": study.cold_regime}, stochastic, fixed_shock
        ),
    }


def _on_request(plan: Plan) -> dict[str, TablePlan]:
    study, roster = plan.study, plan.roster

    def table(
        brief: dict[str, Any], entrants: list[str], lines: list[str] | None = None, shocks: bool = False
    ) -> TablePlan:
        scored = brief["lobs"] if lines is None else lines
        fixed_shock = plan.scores("fixed_shock", scored, entrants) if shocks else []
        return TablePlan(brief, plan.scores("stochastic", scored, entrants), fixed_shock, default=False)

    ablated, folds = [HYBRID, *roster.ablation], study.validation.folds
    # Validation and calibration both retrain on folds of the training insurers, so they share their lines.
    held_out = study.lines("calibration")
    appetites = dict(zip(map(str, study.frontier.appetites), roster.frontier, strict=True))
    frontier = table(
        {"lobs": study.lines("frontier"), "roles": appetites},
        ["frontier", *plan.seeded(roster.frontier)],
        shocks=True,
    )
    return {
        "validation": table(
            {"lobs": held_out, "agents": roster.compared, "folds": folds},
            ["classical", "rules", *plan.seeded(roster.compared, first_only=True)],
            [f"{lob}-fold{fold}" for lob in held_out for fold in range(folds)],
        ),
        "ablation": table({"lobs": study.lines("ablation"), "agents": ablated}, plan.seeded(ablated)),
        "design_claims": table(
            {"lobs": study.lines("ablation"), "roles": roster.design},
            plan.seeded([PAPER_AGENT, *roster.design.values()]),
        ),
        "frontier": frontier,
        "equal_capital": frontier,
        "calibration": table(
            {
                "lobs": held_out,
                "agents": roster.calibration,
                "variants": _settings_of(plan, roster.calibration),
                "tolerance": study.calibration.tolerance,
                "stress_tolerance": study.calibration.stress_tolerance,
            },
            plan.seeded(roster.calibration, first_only=True),
            [f"{lob}-fold0" for lob in held_out],
            shocks=True,
        ),
    }
