"""The paper's published figures beside ours."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from rlcvar.config.names import PAPER_AGENT, WAYS
from rlcvar.pipeline.declarations import declare_table
from rlcvar.pipeline.intervals import MethodScores
from rlcvar.studies.paper.claims.inputs import PaperInputs
from rlcvar.studies.paper.evaluation.scoring import MIX

# From Dong, arXiv:2504.09396, section 5. Each is (rar, cvar95, ces, rvr).
Published = tuple[float | None, float | None, float | None, float | None]
_METRICS = ("rar", "cvar95", "ces", "rvr")
_UNPUBLISHED: Published = (None, None, None, None)
_COMPARISON: dict[str, dict[str, Published]] = {
    "chain_ladder": {"wkcomp": (0.89, 1.22, 0.74, 0.08), "othliab": (0.81, 1.35, 0.67, 0.14)},
    "bornhuetter_ferguson": {"wkcomp": (0.91, 1.18, 0.76, 0.06), "othliab": (0.84, 1.30, 0.70, 0.11)},
    "bootstrap": {"wkcomp": (0.92, 1.15, 0.78, 0.05), "othliab": (0.86, 1.26, 0.72, 0.09)},
    PAPER_AGENT: {"wkcomp": (0.97, 0.98, 0.88, 0.01), "othliab": (0.95, 0.91, 0.90, 0.02)},
}
_FIXED_SHOCK: dict[float, dict[str, Published]] = {
    0.8: {"wkcomp": (0.96, 0.90, 0.89, 0.01), "othliab": (0.94, 0.88, 0.91, 0.02)},
    1.0: {"wkcomp": (0.95, 0.93, 0.87, 0.02), "othliab": (0.92, 0.92, 0.89, 0.03)},
    1.5: {"wkcomp": (0.94, 0.97, 0.85, 0.03), "othliab": (0.90, 1.00, 0.85, 0.04)},
    2.0: {"wkcomp": (0.93, 1.02, 0.82, 0.04), "othliab": (0.88, 1.08, 0.81, 0.05)},
}
# By α, and the floor's base and slope.
_SENSITIVITY: dict[tuple[float, float, float], Published] = {
    (0.90, 0.4, 0.2): (None, 1.02, 0.86, 0.03),
    (0.925, 0.4, 0.2): (None, 0.98, 0.87, 0.02),
    (0.95, 0.4, 0.2): (None, 0.94, 0.88, 0.01),
    (0.95, 0.5, 0.3): (None, 0.90, 0.84, 0.005),
}


@declare_table(
    PaperInputs.planned,
    title="The paper's figures beside ours",
    caption="The paper does not say how it turns a classical estimate into reserves, so its figure stands "
    "beside all three ways. Nor does it name the line of its sensitivity table. cvar95_paper_form is "
    "the mean of the shortfalls that reach VaR.",
    columns="table lob method shock rar paper_rar cvar95 cvar95_paper_form paper_cvar95 ces paper_ces rvr "
    "paper_rvr",
)
def replication(inputs: PaperInputs) -> pd.DataFrame:
    return pd.DataFrame(_rows(inputs))


def _rows(inputs: PaperInputs) -> Iterator[dict[str, Any]]:
    for lob in inputs.lobs:
        for name, published in _COMPARISON.items():
            for method in [name] if name == PAPER_AGENT else [name + suffix for suffix in WAYS.values()]:
                result = inputs.stochastic.get(lob, method, MIX)
                yield _row("comparison", lob, method, None, result, published.get(lob, _UNPUBLISHED))
    for lob in inputs.lobs:
        for shock in inputs.fixed_shock.conditions():
            if figures := _FIXED_SHOCK.get(shock, {}).get(lob):
                result = inputs.fixed_shock.get(lob, PAPER_AGENT, shock)
                yield _row("fixed_shock", lob, PAPER_AGENT, shock, result, figures)
    for lob in inputs.variant_lobs:
        for name in inputs.agents:
            agent = inputs.variants[name]
            figures = _SENSITIVITY.get((agent.reward.alpha, agent.floor.base, agent.floor.slope))
            if figures and not agent.reward.alpha_slope:
                yield _row("sensitivity", lob, name, None, inputs.stochastic.get(lob, name, MIX), figures)


def _row(
    table: str, lob: str, method: str, shock: float | None, ours: MethodScores, published: Published
) -> dict[str, Any]:
    return (
        {"lob": lob, "method": method, "shock": shock, **ours.columns()}
        | {"cvar95_paper_form": ours["cvar95_paper_form"], "table": table}
        | {f"paper_{metric}": figure for metric, figure in zip(_METRICS, published, strict=True)}
    )
