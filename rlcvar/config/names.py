"""The names that methods have in tables."""

PAPER_AGENT = "rl_cvar"
HYBRID = "hybrid"
FORMULA = "hybrid_formula"
HINDSIGHT = "hindsight_capped"

# The paper's claims are about these three, whichever estimators are added below.
PAPER_ESTIMATORS = ("chain_ladder", "bornhuetter_ferguson", "bootstrap")
ESTIMATORS = PAPER_ESTIMATORS
# The three ways to turn an estimate into reserves, and what each adds to the estimator's name.
WAYS = {"static": "_static", "capped": "_capped", "yearly": ""}
CLASSICAL = tuple(estimator + suffix for estimator in ESTIMATORS for suffix in WAYS.values())
RULES = ("rule_capped", "rule")


def is_reserved(name: str) -> bool:
    return name in (*CLASSICAL, *RULES, FORMULA, HINDSIGHT) or name.endswith("_cold")
