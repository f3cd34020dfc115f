"""What the paper's figures and claims are set against: its agent, its variants and the classical methods."""

from typing import Any, Self

from rlcvar.config.names import PAPER_AGENT
from rlcvar.pipeline.plan import Plan
from rlcvar.studies.paper.tables.variants import VariantInputs, sensitivity_inputs


class PaperInputs(VariantInputs):
    variant_lobs: list[str]

    @classmethod
    def planned(cls, plan: Plan, **more: Any) -> Self:
        lobs, variants = plan.study.lobs, sensitivity_inputs(plan)
        groups = ["classical", *plan.seeded([PAPER_AGENT])]
        return cls.of(
            plan,
            lobs,
            variants.agents,
            [*plan.scores("stochastic", lobs, groups), *variants.files()["stochastic_files"]],
            plan.scores("fixed_shock", lobs, groups),
            variants=variants.variants,
            variant_lobs=variants.lobs,
            **more,
        )
