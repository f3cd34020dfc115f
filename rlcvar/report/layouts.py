"""The title, caption and shown columns of each table."""

from rlcvar.report.formats import Layout

_SEEDS = "± is the standard deviation over seeds."
_BRACKETS = "Brackets hold the interval from a paired bootstrap over insurers and seeds."
_METRICS = "rar± cvar95± ces± rvr± cost±"

LAYOUTS = {
    "comparison": Layout(
        "Comparison",
        f"Every method on the test paths, in an equal mix of the four regimes. {_SEEDS}",
        f"lob method {_METRICS} capital±",
    ),
    "intervals": Layout(
        "Paired differences",
        f"Each agent less each opponent, on the regime mix. {_BRACKETS} A verdict is better or worse only "
        "where the interval leaves out 0.",
        "lob method against cvar95_difference[] cvar95_verdict cost_difference[] cost_verdict "
        "capital_difference[]",
    ),
    "regimes": Layout(
        "By regime", f"Every method in each regime. {_SEEDS}", f"lob method regime_name {_METRICS}"
    ),
    "fixed_shock": Layout(
        "Fixed shocks",
        f"The shock held at one level, without noise. A shock of 1 is real history. {_SEEDS}",
        f"lob method shock {_METRICS}",
    ),
    "cold_regime": Layout(
        "Cold regime",
        f"A method ending in _cold is scored on a regime that it has not yet been trained on. {_SEEDS}",
        f"lob method regime_name {_METRICS}",
    ),
    "forgetting": Layout(
        "Forgetting",
        f"Each checkpoint, named by the last regime level that it trained on, in each regime. {_SEEDS}",
        f"lob method checkpoint regime_name {_METRICS}",
    ),
    "sensitivity": Layout(
        "Sensitivity",
        "The paper's agent retrained with other settings, and scored against its own floor. reversal_rate is "
        f"the share of decisions that move the reserve against its last move. {_SEEDS}",
        f"lob method {_METRICS} reversal_rate±",
    ),
    "replication": Layout(
        "The paper's figures beside ours",
        "The paper does not say how it turns a classical estimate into reserves, so its figure stands "
        "beside all three ways. Nor does it name the line of its sensitivity table. cvar95_paper_form is "
        "the mean of the shortfalls that reach VaR.",
        "table lob method shock rar paper_rar cvar95 cvar95_paper_form paper_cvar95 ces paper_ces rvr "
        "paper_rvr",
    ),
    "claims": Layout(
        "The paper's claims",
        "Each claim against the classical methods left static, capped and re-estimated yearly. It holds "
        "only if it holds against all three estimators; the figure to beat is the hardest one's. A claim "
        "about the agent alone has one figure and one verdict throughout. Unclear means that the figures "
        "pass, but their interval takes in no difference at all.",
        "lob claim test ours against_static against_capped against_yearly "
        "verdict_static verdict_capped verdict_yearly",
    ),
    "validation": Layout(
        "Validation",
        "Each fold of the training insurers held out in turn, with the first seed. Fold `mean` averages "
        "them. No test year is read.",
        "lob fold method cvar95 ces rvr cost cost_over_rule",
    ),
    "ablation": Layout(
        "Ablation of the hybrid",
        f"The hybrid retrained without one ingredient. Differences are from the full hybrid. {_BRACKETS}",
        "lob method cvar95 cost± capital cvar95_difference[] cost_difference[] cost_verdict",
    ),
    "design_claims": Layout(
        "The paper's design claims",
        "The paper's agent with and without each ingredient, on the metric that it is said to improve. "
        f"{_BRACKETS}",
        "lob ingredient metric with without difference[] verdict",
    ),
    "frontier": Layout(
        "Frontier",
        "Capital against tail shortfall. The setting multiplies λ₁ and λ₂ for the hybrid and the rule, "
        "and is the flat margin for chain ladder, which chain_ladder_floored also lifts to the floor. "
        f"{_BRACKETS}",
        "lob scenarios method setting capital cvar95[] rvr shortfall_rate",
    ),
    "equal_capital": Layout(
        "At equal capital",
        "The hybrid's tail at each appetite, less each opponent's at the same capital, read off the "
        f"opponent's frontier by interpolation. Points beyond that frontier are left out. {_BRACKETS}",
        "lob scenarios appetite capital against cvar95 cvar95_against cvar95_difference[] cvar95_verdict",
    ),
    "calibration": Layout(
        "Calibration",
        "Each candidate on held-out training insurers: in the calm regime, and at its worst fixed shock. "
        f"Breaches are of the study's floor, whichever floor the candidate trained with. {_BRACKETS}",
        "lob alpha floor_base floor_slope capital cvar95[] rvr stress_cvar95 stress_rvr outcome",
    ),
    "formula": Layout(
        "The hybrid as a formula",
        "Book base + ((margin + per_volatility × V) × base + per_unpaid × U) × (premium / 10,000) ^ "
        "size_exponent. The base is the floor or, if more, L × growth + (M − 1) × U × payout. L is incurred "
        "and U unpaid, as shares of premium; V is volatility and M the shock; premium is in thousands of US "
        "dollars. These are the first seed's figures.",
        "lob lag growth payout margin per_volatility per_unpaid size_exponent",
    ),
    "data": Layout(
        "Data",
        "Accident years kept and dropped, with their share of the sample's premium.",
        "lob sample outcome paths premium_share",
    ),
}
