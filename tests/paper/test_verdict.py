import numpy as np
import pandas as pd
import pytest

from rlcvar.config.economy import Weights
from rlcvar.studies.paper.pages.claim_summary import claim_groups, claim_tally
from rlcvar.studies.paper.pages.verdict import at_equal_capital, caution, cheapest_quantile, verdict

PAPER = Weights(shortfall=5, tail=8, inefficiency=1, breach=10)
FIGURES = {"chain_ladder": (0.4, 4.0, 0.2), "rule": (0.05, 0.5, 0.5), "hybrid": (0.04, 0.4, 0.4)}


def claims(*rows):
    return pd.DataFrame(rows, columns=["lob", "claim", "verdict_static", "verdict_capped", "verdict_yearly"])


def hybrid_verdict(against_rule, capital_interval=(-0.15, -0.05), figures=FIGURES):
    """The point figures always favour the hybrid. Only the intervals' verdicts, given by line, vary."""
    comparison = pd.DataFrame(
        [(lob, method, *values) for lob in against_rule for method, values in figures.items()],
        columns=["lob", "method", "cvar95", "cost", "capital"],
    )
    rows = []
    for lob, outcome in against_rule.items():
        rows += [
            (lob, "hybrid", "rule", outcome, outcome, -0.1, *capital_interval),
            (lob, "hybrid", "chain_ladder", "better", "better", 0.2, 0.1, 0.3),
            (lob, "rule", "chain_ladder", "better", "better", 0.3, 0.2, 0.4),
        ]
    columns = ["lob", "method", "against", "cvar95_verdict", "cost_verdict"]
    intervals = pd.DataFrame(
        rows, columns=columns + [f"capital_difference{end}" for end in ("", "_low", "_high")]
    )
    return verdict(comparison, intervals, claims(("wkcomp", "A", *["holds"] * 3)), ["hybrid"], PAPER, 2)


LEARNING = "Against a tuned four-number rule, on overall cost, learning "
DUEL = "The hybrid against the rule."


def test_a_win_comes_with_the_capital_that_it_takes():
    found = hybrid_verdict({"wkcomp": "better", "othliab": "better"})
    assert found.summary == [
        "In its worst years, the hybrid falls short by 0.10 times as much as chain ladder re-estimated "
        "yearly, and it holds 2.00 times the capital.",
        LEARNING + "wins on both lines.",
    ]
    assert dict(found.contests)[DUEL] == (
        "Its tail shortfall is better on both lines (0.80 times as large). "
        "Its cost is better on both lines (0.80 times as large). "
        "It holds less capital on both lines, by 0.10 of premium (0.80 times as much)."
    )


def test_a_loss_is_called_a_loss():
    found = hybrid_verdict({"wkcomp": "worse"}, figures=FIGURES | {"hybrid": (0.1, 0.75, 0.4)})
    assert found.summary[-1] == LEARNING + "loses on wkcomp."
    assert "Its cost is worse on wkcomp (1.50 times as large)" in dict(found.contests)[DUEL]


def test_a_lower_figure_is_not_better_unless_the_interval_says_so():
    found = hybrid_verdict({"wkcomp": "unclear"}, capital_interval=(-0.3, 0.1))
    assert found.summary[-1] == LEARNING + "is not clearly different on wkcomp."
    assert dict(found.contests)["The hybrid against the rule."] == (
        "Its tail shortfall is not clearly different on wkcomp (0.80 times as large). "
        "Its cost is not clearly different on wkcomp (0.80 times as large). "
        "It holds neither clearly more nor less capital on wkcomp."
    )


def test_each_line_gets_its_own_outcome():
    found = hybrid_verdict({"wkcomp": "better", "othliab": "worse", "medmal": "unclear", "ppauto": "better"})
    assert found.summary[-1] == (
        LEARNING + "wins on wkcomp and ppauto; is not clearly different on medmal; loses on othliab."
    )
    assert "is better on all 4 lines" in found.contests[0][1]


def test_no_ratio_is_given_to_a_capital_of_nothing():
    found = hybrid_verdict({"wkcomp": "better"}, figures=FIGURES | {"chain_ladder": (0.4, 4.0, 0.0)})
    assert "capital" not in found.summary[0]
    assert found.contests[0][1].endswith("It holds more capital on wkcomp, by 0.20 of premium.")


def test_points_at_equal_capital_are_counted_against_the_rule_alone():
    rows = [("wkcomp", "mix", "rule", outcome) for outcome in ("unclear", "better", "better")]
    rows += [("wkcomp", "history", "chain_ladder_margin", "worse")]
    assert at_equal_capital(
        pd.DataFrame(rows, columns=["lob", "scenarios", "against", "cvar95_verdict"])
    ) == [
        "At equal capital on the regime mix, the hybrid's tail against the rule's is better at 2 and not "
        "clearly different at 1 of the points compared (3, on wkcomp)."
    ]


def test_claims_are_grouped_over_the_papers_lines():
    table = claims(
        *[(lob, "Sound", *["holds"] * 3) for lob in ("wkcomp", "othliab")],
        ("medmal", "Sound", *["fails"] * 3),  # the paper makes no claim about this line
        *[(lob, "By baseline", "holds", "holds", "fails") for lob in ("wkcomp", "othliab")],
        ("wkcomp", "By line", *["holds"] * 3),
        ("othliab", "By line", *["unclear"] * 3),
        ("wkcomp", "Wrong", *["fails"] * 3),
        ("othliab", "Wrong", *["not tested"] * 3),
        ("wkcomp", "Untried", *["not tested"] * 3),
    )
    assert {group.outcome: group.claims for group in claim_groups(table)} == {
        "holds": ["Sound."],
        "mixed": [
            "By baseline. This holds for static and capped baselines; fails for yearly baselines.",
            "By line. On wkcomp this holds. On othliab this is unclear.",
        ],
        "fails": ["Wrong (tested on wkcomp only)."],
        "not tested": ["Untried."],
    }
    assert claim_tally(table) == (
        "Of the paper's 5 claims, on wkcomp and othliab, 1 holds throughout, 2 depend on the baseline or the "
        "line, 1 fails throughout and 1 is not tested."
    )


@pytest.mark.parametrize(("shortfall", "tail", "inefficiency"), [(5, 8, 1), (5, 0, 1), (1, 1, 4), (0, 0, 1)])
def test_the_cheapest_quantile_is_where_a_search_finds_it(shortfall, tail, inefficiency):
    loss = np.linspace(0, 1, 2000)  # uniform, so a reserve is its own quantile
    reserve = np.linspace(0.4, 1, 601)[:, None]
    short = np.maximum(loss - reserve, 0)
    cost = (
        shortfall * short.mean(1)
        + tail * short[:, -100:].mean(1)
        + inefficiency * abs(loss - reserve).mean(1)
    )
    weights = Weights(shortfall=shortfall, tail=tail, inefficiency=inefficiency, breach=10)
    assert cheapest_quantile(weights) == pytest.approx(reserve[cost.argmin(), 0], abs=0.001)


def test_the_caution_follows_the_weights():
    assert "The paper's weights (λ₁ = 5, λ₂ = 8, λ₃ = 1) imply reserving near the 99th" in caution(PAPER)
    other = caution(Weights(shortfall=10, tail=0, inefficiency=1, breach=0))  # 1 − 1/12
    assert "92nd percentile" in other and "paper" not in other
    assert "charge nothing" in caution(Weights(shortfall=0, tail=0, inefficiency=0, breach=1))
