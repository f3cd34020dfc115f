"""The claims of the paper's results section, each put to a stated test."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import pandas as pd

from rlcvar.config.names import PAPER_ESTIMATORS, WAYS
from rlcvar.config.report import Claims
from rlcvar.pipeline.declarations import declare_table
from rlcvar.pipeline.plan import Plan
from rlcvar.studies.paper.claims.claim_tests import NOT_TESTED, VERDICTS, ClaimInputs, ClaimResult, ClaimTests


@dataclass(frozen=True)
class Claim:
    name: str
    statement: str
    test: str
    against: Callable[[str], ClaimResult] | None = None
    """Tries the claim against one classical method."""
    alone: Callable[[], ClaimResult] | None = None
    estimators: tuple[str, ...] = PAPER_ESTIMATORS


def _claims(tests: ClaimTests, limits: Claims) -> Iterator[Claim]:
    material, sharp, bounded = f"{limits.material:.0%}", f"{limits.sharp:g}", f"{limits.bounded_rvr:g}"
    yield Claim(
        "tail",
        "The agent's tail shortfall is materially lower",
        f"cvar95 at least {material} lower",
        lambda method: tests.lower(method, "cvar95", 1 - limits.material),
    )
    yield Claim(
        "breaches",
        "The agent breaches the floor less often",
        "rvr lower",
        lambda method: tests.lower(method, "rvr", 1),
    )
    yield Claim(
        "efficiency",
        "Its capital efficiency is comparable or better",
        f"ces at most {limits.comparable:g} lower",
        lambda method: tests.efficiency(method, limits.comparable),
    )
    yield Claim(
        "largest_gains",
        "Its largest gains are in the tail and in breaches",
        "the lesser relative gain of cvar95 and rvr is above 0 and above those of rar and ces",
        tests.largest_gains,
    )
    if tests.lob == "othliab":
        yield Claim(
            "othliab_efficiency",
            "On other liability its capital efficiency is better",
            "ces higher",
            lambda method: tests.efficiency(method, 0),
        )
        yield Claim(
            "othliab_breaches",
            "On other liability it has under a tenth of chain ladder's breaches",
            "rvr under 0.1 times chain ladder's",
            lambda method: tests.lower(method, "rvr", 0.1),
            estimators=("chain_ladder",),
        )
    yield Claim(
        "shock_adequacy",
        "Its reserve adequacy declines smoothly with the shock",
        "the largest change of rar from one shock to the next is below 0",
        alone=tests.adequacy_declines,
    )
    yield Claim(
        "shock_tail",
        "Its tail grows with the shock in a controlled way",
        f"cvar95 grows less than {sharp} times from the least shock to the greatest",
        alone=tests.tail_controlled,
    )
    yield Claim(
        "shock_breaches",
        "Its breaches stay bounded under extreme shocks",
        f"rvr at most {bounded} under every shock",
        alone=tests.breaches_bounded,
    )
    yield Claim(
        "classical_shock",
        "Classical methods' breaches rise sharply with the shock",
        f"their rvr grows at least {sharp} times from the least shock to the greatest",
        tests.breaches_rise,
    )
    yield Claim(
        "cold_tail",
        "Its tail stays bounded in a regime that it has not met",
        f"cvar95 under {sharp} times the fully trained agent's",
        alone=tests.cold_tail,
    )
    yield Claim(
        "cold_breaches",
        "Its breaches stay bounded in a regime that it has not met",
        f"rvr at most {bounded}",
        alone=tests.cold_breaches,
    )
    yield Claim(
        "classical_cold",
        "In the cold-regime test, classical methods' tail and breaches both rise sharply",
        f"their cvar95 and rvr both grow at least {sharp} times from calm",
        tests.both_rise,
    )
    yield Claim(
        "no_forgetting",
        "Later regimes do not degrade it in the calm one",
        f"calm cvar95 at most {material} above the first checkpoint's",
        alone=tests.no_forgetting,
    )
    yield Claim(
        "alpha_tail",
        "A higher α lowers the tail",
        "cvar95 lower at the highest fixed α than at the lowest",
        alone=lambda: tests.higher_alpha("cvar95"),
    )
    yield Claim(
        "alpha_breaches",
        "A higher α lowers the breach rate",
        "rvr lower at the highest fixed α than at the lowest",
        alone=lambda: tests.higher_alpha("rvr"),
    )
    yield Claim(
        "floor_efficiency",
        "A stricter floor costs capital efficiency",
        "ces lower than with the usual floor",
        alone=tests.stricter_floor,
    )
    yield Claim(
        "stable_gains",
        "Its gain holds for every α and floor tried",
        "the worst variant's cvar95 is lower",
        tests.stable_gains,
    )
    yield Claim(
        "cvar_term",
        "The CVaR penalty suppresses extreme shortfalls",
        "cvar95 lower than with λ₂ = 0",
        alone=tests.tail_penalty,
    )
    yield Claim(
        "caution",
        "A larger λ₂ makes it more cautious under stress",
        "more capital in recession at the largest λ₂",
        alone=tests.more_cautious,
    )
    yield Claim(
        "oscillation",
        "A large λ₃ makes the reserve oscillate",
        "reversal_rate higher at the largest λ₃",
        alone=tests.oscillates,
    )
    elsewhere = "needs retraining without it: see the design_claims table"
    yield Claim("floor_term", "The floor discourages fragile policies", elsewhere)
    yield Claim("curriculum", "The curriculum improves generalisation", elsewhere)
    yield Claim("memory", "The breach memory reduces repeated breaches", elsewhere)
    yield Claim("governance", "The policy satisfies supervisory review", "no figure can test this")


def _inputs(plan: Plan) -> ClaimInputs:
    return ClaimInputs.planned(plan, claims=plan.study.claims, cold_regime=plan.study.cold_regime)


@declare_table(
    _inputs,
    title="The paper's claims",
    caption="Each claim against the classical methods left static, capped and re-estimated yearly. It holds "
    "only if it holds against all three estimators; the figure to beat is the hardest one's. A claim "
    "about the agent alone has one figure and one verdict throughout. Unclear means that the figures "
    "pass, but their interval takes in no difference at all.",
    columns="lob claim test ours against_static against_capped against_yearly "
    "verdict_static verdict_capped verdict_yearly",
)
def claims(inputs: ClaimInputs) -> pd.DataFrame:
    rows = []
    for lob in inputs.lobs:
        tests = ClaimTests(inputs, lob)
        for claim in _claims(tests, tests.limits):
            findings = {way: _try(claim, suffix) for way, suffix in WAYS.items()}
            rows.append(
                {
                    "lob": lob,
                    "claim": claim.statement,
                    "name": claim.name,
                    "test": claim.test,
                    "ours": findings["yearly"].ours,
                }
                | {f"against_{way}": finding.theirs for way, finding in findings.items()}
                | {f"verdict_{way}": finding.verdict for way, finding in findings.items()}
            )
    return pd.DataFrame(rows)


def _try(claim: Claim, suffix: str) -> ClaimResult:
    if claim.against:
        findings = [claim.against(estimator + suffix) for estimator in claim.estimators]
        return min(findings, key=lambda finding: (VERDICTS.index(finding.verdict), finding.room))
    return claim.alone() if claim.alone else NOT_TESTED
