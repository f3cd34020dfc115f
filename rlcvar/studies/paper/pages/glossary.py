"""The words that explain methods and metrics to a reader."""

from rlcvar.config.names import FORMULA, HINDSIGHT, HYBRID, PAPER_AGENT

METHODS = {
    "chain_ladder": "The latest incurred loss times pooled development factors, booked afresh each year.",
    "bornhuetter_ferguson": "Incurred losses plus the development expected at the Cape Cod loss ratio.",
    "bootstrap": "A percentile of the chain-ladder ultimate, from resampled link ratios.",
    "…_static": "That estimate, booked once at the first lag and then left.",
    "…_capped": "That method, held to the small yearly changes that the paper allows its agent.",
    "rule": "Next year's best estimate plus a margin, kept above the floor. Its four numbers are tuned "
    "on the training years: for cost, or for a limit.",
    "rule_more_breaches": "That rule, tuned for a limit with a lower cost on breaches of the floor.",
    "richer_rule": "That rule with three more numbers: a flat margin, volatility and the insurer's size.",
    PAPER_AGENT: "The paper's agent. Reinforcement learning picks a small change to last year's reserve.",
    HYBRID: "Reinforcement learning picks a margin over next year's best estimate, or over the floor if "
    "that is higher.",
    FORMULA: "The hybrid's decisions, condensed into a formula that can be checked by hand.",
    "constrained": "Reinforcement learning seeks the least capital that keeps cvar95 under a stated limit. "
    "One policy serves every line and limit; untrained is that policy before it has learned.",
    HINDSIGHT: "Not a method but a bound: the best that the paper's cap allows, knowing the losses.",
}

TERMS = {
    "reserve": "The booked ultimate: what has been paid plus what is held. Like every amount here, it is "
    "a share of the accident year's premium.",
    "shortfall": "By how much the incurred loss, a year after the decision, exceeds the reserve.",
    "floor": "The least reserve that the model's regulator accepts. It rises with the loss's volatility.",
    "shock": "A factor on one year's claim payments; 1 leaves history as it was. Each of four regimes, "
    "from calm to recession, draws it from its own distribution.",
    "lob": "Line of business. wkcomp is workers' compensation, othliab other liability, comauto and "
    "ppauto commercial and private auto, medmal medical malpractice, prodliab product liability.",
}

METRICS = {
    "cvar95": "Tail shortfall: the mean shortfall in the worst 5% of decisions (TVaR). Lower is better.",
    "rvr": "The share of decisions that end below the floor. Lower is better.",
    "ces": "Capital efficiency: 1 less the mean gap between reserve and loss. Higher is better.",
    "rar": "Reserve adequacy: the mean of reserve over loss. Above 1, there is a margin.",
    "cost": "The paper's objective as one figure: a weighted sum of the mean shortfall (λ₁), cvar95 (λ₂), "
    "the mean gap (λ₃) and rvr (λ₄). Lower is better.",
    "capital": "The mean amount held: the reserve less what has been paid.",
    "capital_ratio": "Capital over what the tuned rule needs for the same tail. Under 1 is a saving.",
}

CREDIT = (
    "The CAS lines are from the Loss Reserving Database of the Casualty Actuarial Society (CAS). Glenn "
    "Meyers and Peng Shi compiled accident years 1988–1997, and S&P Global Market Intelligence 1998–2007."
)
PAPER = (
    "Dong, Adaptive Insurance Reserving via CVaR-Constrained Reinforcement Learning under Macroeconomic "
    "Regimes (arXiv:2504.09396)"
)
