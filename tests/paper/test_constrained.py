"""The constrained agent: its problem, its training and its prices, against values worked out by hand."""

from dataclasses import replace
from statistics import NormalDist

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

from rlcvar import RlcvarError, load_policy
from rlcvar.config.constrained import Pricing
from rlcvar.pipeline.load import load_study
from rlcvar.reserving.risk import cvar
from rlcvar.studies.paper.constrained import controls, jobs
from rlcvar.studies.paper.constrained.episodes import ConstrainedEpisodes
from rlcvar.studies.paper.constrained.observed import (
    Economy,
    ObservedSteps,
    deal_folds,
    lag_weights,
    observed_estimate,
    state_at,
    without_fold,
)
from rlcvar.studies.paper.constrained.policy import ConstrainedPolicy, FoldNetwork, held, place_of
from rlcvar.studies.paper.constrained.pricing import (
    PricedOutcomes,
    limits_met,
    nearest_place,
    priced,
    weighted_cvar,
)
from rlcvar.studies.paper.constrained.remedies import try_remedies
from rlcvar.studies.paper.constrained.scores import at_same_tail
from rlcvar.studies.paper.constrained.tuning import tune_richer_rule, tune_rule
from rlcvar.studies.paper.problem.best_estimate import BestEstimate
from rlcvar.studies.paper.problem.scenarios import regime_mix
from rlcvar.studies.paper.training.constrained import ConstrainedLearner, constrained_arguments
from rlcvar.studies.paper.training.constrained_checks import train_whole
from tests.made_up import REGIMES, STUDY, paths_of, random_paths, scenarios_of
from tests.paper.test_ppo import check_against_stock

ECONOMY = Economy(**jobs.economy(STUDY))
TRAINING, PRICING = STUDY.constrained.training, STUDY.constrained.pricing
AS_MEASURED = PRICING.model_copy(update={"remedy": "none", "draws": 1})
# No shock, no noise and no floor to speak of: the paths are all that happens.
STILL = Economy(
    regimes=[{"mean": 1, "variance": 0}] * 4,
    losses=STUDY.losses.model_copy(update={"noise": 0}),
    floor={"base": 0, "slope": 0, "memory": 0},
)
FLAT = BestEstimate([1.0] * 10, [0.0] * 10)


def cut_at_diagonal(paths):
    unseen = np.arange(10) > np.arange(len(paths))[:, None] % 10
    return replace(
        paths, **{name: np.where(unseen, np.nan, getattr(paths, name)) for name in ("incurred", "paid")}
    )


def random_policy(seed, lobs=("a", "b")):
    rng, observer = np.random.default_rng(seed), controls.Observer(len(lobs), 3, 0.25)
    shapes = (8, len(controls.INPUTS) + len(lobs) + 1), (3, 9)
    networks = [
        FoldNetwork(observer, [FLAT] * len(lobs), [rng.normal(0, 0.4, each) for each in shapes])
        for _ in range(3)
    ]
    return ConstrainedPolicy(list(lobs), networks, {"name": "constrained"})


# The toy problem: each year's change is normal, with an sd of 0.02 for small insurers and 0.1 for large ones.
# The least mean margin for a limit gives both the same quantile z: a margin of z·sd, and a tail of
# 20·mean(sd)·(φ(z) − z·(1 − Φ(z))).
SDS, Z = np.array([0.02, 0.1]), 2.0
TOY_LIMIT = 20 * SDS.mean() * (NormalDist().pdf(Z) - Z * (1 - NormalDist().cdf(Z)))


def toy_paths(seed, count=3000):
    kind = np.arange(count) % 2
    changes = np.random.default_rng(seed).normal(size=(count, 10)) * SDS[kind, None]
    incurred = 1.5 + (changes * (np.arange(10) > 0)).cumsum(axis=1)
    return paths_of(incurred, incurred - 0.1, np.array([1e3, 1e5])[kind])


def toy_result(policy):
    """The mean margin of each kind of insurer, and the tail, on new paths."""
    steps = ObservedSteps.under_shock(toy_paths(1, 20_000), STILL, 1)
    reserve = steps.each(policy.next_reserve)
    margins = (reserve - steps.each(lambda state: state.loss)).reshape(-1, 2).mean(axis=0)
    return margins, cvar(np.maximum(steps.loss - reserve, 0), 0.95)


@pytest.mark.parametrize("way", ["one_line", "direct_gradient", "lagrangian"])
def test_training_finds_the_known_optimum(way):
    """`one_line` is the agent's own training."""
    network = train_whole(way, TOY_LIMIT, [toy_paths(0)], TRAINING, 10, STILL, seed=0, fold=0)
    policy = ConstrainedPolicy(["toy"], [network], {})
    if way == "lagrangian":
        margins, tail = toy_result(policy.at_price(controls.NO_THRESHOLD_PRICE, "toy"))
        assert tail == pytest.approx(TOY_LIMIT, rel=0.25)
        assert margins == pytest.approx(Z * SDS, abs=0.012)
        return
    one_regime = STILL.model_copy(update={"regimes": STILL.regimes[:1]})
    policy = priced(policy, [toy_paths(2, 16_000)], [np.zeros(16_000, int)], one_regime, AS_MEASURED)
    margins, tail = toy_result(policy.at_limit(TOY_LIMIT, "toy"))
    assert tail == pytest.approx(TOY_LIMIT, rel=0.12)
    assert margins == pytest.approx(Z * SDS, abs=0.012)
    # One margin for all, which is where training starts, would need 0.172.
    assert margins.mean() == pytest.approx(Z * SDS.mean(), rel=0.05)
    # The multiplier is 1 over the chance of falling short.
    assert policy.price(TOY_LIMIT, "toy") == pytest.approx(1 / (1 - NormalDist().cdf(Z)), rel=0.35)


def test_the_rule_is_tuned_to_its_own_optimum():
    """It cannot tell the kinds apart, so its best is one margin, which the wide kind alone exceeds."""
    paths = toy_paths(0, 600)
    steps = ObservedSteps.under_shock(paths, STILL, 1)
    rule = tune_rule(paths, steps, STILL, 10, 100)
    outcomes = PricedOutcomes.of(
        np.array([steps.each(rule.at(each).next_reserve) for each in range(len(rule))]), steps
    )
    change, tails = np.diff(paths.incurred), outcomes.tails()
    for margin in (0.14, 0.17, 0.2):
        tail = cvar(np.maximum(change - margin, 0), 0.95)
        tuned = at_same_tail(np.array([tail]), tails[:, None], outcomes.capital.mean(axis=1, keepdims=True))
        assert tuned == pytest.approx(0.1 + margin - change.mean(), abs=0.004)


def test_the_richer_rule_tells_the_two_sizes_apart():
    """The optimum gives the large insurers five times the margin, which the four numbers cannot."""
    paths = toy_paths(0, 600)
    steps = ObservedSteps.under_shock(paths, STILL, 1)
    rule = tune_rule(paths, steps, STILL, 10, 100)
    large = steps.each(lambda state: state.known.premium) > paths.premium.min()

    def large_over_small(opponent):
        margins = steps.each(opponent.at(12).next_reserve) - steps.each(lambda state: state.loss)
        return margins[large].mean() / margins[~large].mean()

    assert large_over_small(rule) == pytest.approx(1, abs=0.2)
    assert large_over_small(tune_richer_rule(rule, steps, 10, 200)) == pytest.approx(5, abs=1)


def test_continuous_updates_give_stock_ppos_weights():
    settings = TRAINING.model_copy(update={"environments": 256, "learning_rate": 0.02})
    ours = ConstrainedLearner(ConstrainedEpisodes([random_paths()], settings, 10, ECONOMY, 0), settings, 0, 0)
    changes = {"ent_coef": 0.01, "vf_coef": 0.5}
    vars(ours.ppo).update(changes, lr_schedule=lambda _: settings.learning_rate)
    assert check_against_stock(ours, constrained_arguments(settings) | changes)["train/clip_fraction"] > 0


def test_twins_meet_the_same_outcome_and_set_each_others_advantage():
    settings = TRAINING.model_copy(update={"environments": 8, "steps_per_regime": 72})
    episodes = ConstrainedEpisodes([random_paths()], settings, 10, ECONOMY, 3)
    seen = episodes.begin(8, np.random.default_rng(0))
    _, rewards, _ = episodes.step(np.zeros((8, 3)))
    assert (seen[:4] == seen[4:]).all() and (rewards[:4] == rewards[4:]).all() and len(set(rewards)) == 4

    learner = ConstrainedLearner(episodes, settings, 0, 0)
    learner.learn()
    buffer = learner.ppo.rollout_buffer
    np.testing.assert_array_equal(buffer.advantages[:, :4], buffer.rewards[:, :4] - buffer.rewards[:, 4:])
    assert buffer.advantages.any()


def test_the_cost_of_a_decision():
    after = replace(
        state_at(scenarios_of([[1.0] * 10] * 3), 1, STUDY.floor), reserve=np.array([1.2, 0.9, 0.3])
    )
    # 0.2 idle; 0.1 short, of which 0.05 is past the threshold; 0.7 short and under the floor of 0.4.
    expected = np.array([0.2, -0.1 + 60 * 0.05, -0.7 + 60 * 0.65 + 10]) / 4
    assert controls.lagrangian(after, np.array(60), np.array(0.05), 10) == pytest.approx(expected)


def test_only_observed_steps_are_dealt_and_each_lag_counts_alike():
    paths = cut_at_diagonal(random_paths())
    episodes = ConstrainedEpisodes([paths, paths[:20]], TRAINING, 10, ECONOMY, 3)
    episodes.begin(500, np.random.default_rng(0))
    for _ in range(9):
        seen, rewards, ended = episodes.step(np.zeros((500, 3)))
        assert np.isfinite(rewards).all() and np.isfinite(seen).all()
    assert ended
    steps = ObservedSteps.under_shock(paths, ECONOMY, 1)
    assert np.bincount(steps.lag).tolist() == [54, 48, 42, 36, 30, 24, 18, 12, 6]
    assert np.bincount(steps.lag, lag_weights(steps.lag)) == pytest.approx([1 / 9] * 9)
    assert steps.loss == pytest.approx(paths.incurred[:, 1:].T[np.isfinite(paths.incurred[:, 1:].T)])
    with pytest.raises(RlcvarError, match="from lag 9 to lag 10"):
        ConstrainedEpisodes([paths[:9]], TRAINING, 10, ECONOMY, 0)


def test_the_estimate_compares_like_with_like():
    paths = paths_of([[1, 2, *[np.nan] * 8], [3, 3, 6, *[6] * 7], [5, *[np.nan] * 9]])
    assert observed_estimate(paths).growth[:3] == [5 / 4, 2, 1]


def test_settled_volatility_is_next_years_if_the_loss_stays():
    paths = paths_of([0.5, 0.9, 0.8, 1.0, *[1.0] * 6])
    state = ObservedSteps.under_shock(paths, ECONOMY, 1).states[3]
    observer = controls.Observer(1, 3, 0.25)
    inputs = observer.observe(state, state.loss, 0)[0] * observer.scaling[1] + observer.scaling[0]
    assert dict(zip(controls.INPUTS, inputs, strict=False))["settled_volatility"] == pytest.approx(
        np.sqrt((0.1**2 + 0.2**2) / 3) / 0.25
    )


def test_an_insurer_has_one_fold_in_all_its_lines():
    large = replace(random_paths(60), company=(np.arange(60) % 30).astype(str))
    small = replace(random_paths(6), company=np.arange(0, 30, 5).astype(str))
    folds = deal_folds([large, small], STUDY.validation)
    assert [np.bincount(each).tolist() for each in folds] == [[20] * 3, [2] * 3]
    for fold in range(3):
        seen = np.concatenate([each.company for each in without_fold([large, small], folds, fold)])
        assert not {*large.company[folds[0] == fold], *small.company[folds[1] == fold]} & set(seen)


def test_a_fold_is_priced_by_the_network_that_left_it_out():
    lines, policy = [random_paths(30)], random_policy(0, ["a"])

    def tails(changed):
        networks = [
            random_policy(1, ["a"]).networks[0] if fold == changed else each
            for fold, each in enumerate(policy.networks)
        ]
        return priced(replace(policy, networks=networks), lines, [np.full(30, 1)], ECONOMY, AS_MEASURED).tails

    assert tails(0) == tails(2) != tails(1)


@pytest.mark.parametrize("seed", range(4))
def test_a_tighter_limit_never_holds_less_whatever_the_weights(seed):
    lines = [cut_at_diagonal(random_paths(seed=seed + line)) for line in range(2)]
    remedy = ("none", "pooled", "upper_bound")[seed % 3]
    pricing = Pricing(remedy=remedy, confidence=0.9, draws=1, resamples=20)
    policy = priced(random_policy(seed), lines, deal_folds(lines, STUDY.validation), ECONOMY, pricing)
    scenarios, _ = regime_mix(random_paths(seed=9), REGIMES, STUDY.losses, 1, seed)
    limits = np.geomspace(0.99, max(policy.tightest_limit("b") * 1.001, 1e-3), 25)
    for t in (0, 4, 8):
        state = state_at(scenarios, t, STUDY.floor)
        reserves = np.array([policy.at_limit(limit, "b").next_reserve(state) for limit in limits])
        assert (np.diff(reserves, axis=0) >= 0).all() and (reserves[-1] > reserves[0]).any()
        assert (reserves >= state.paid - 1e-12).all()


def test_weighted_cvar_is_that_of_the_repeated_sample():
    rng = np.random.default_rng(0)
    for shift in (-3, -1.6, 0, 2):
        shortfall, counts = np.maximum(rng.normal(shift, 1, 300), 0), rng.integers(1, 6, 300)
        assert weighted_cvar(shortfall, counts / counts.sum()) == pytest.approx(
            cvar(shortfall.repeat(counts), 0.95)
        )


def outcomes_of(shortfall, company, year=0, fold=0):
    """One lag. `shortfall` has a row per setting; each setting holds one more unit of capital."""
    shortfall = np.array(shortfall, dtype=float)
    nothing = np.zeros(shortfall.shape[1], int)
    capital = np.arange(len(shortfall))[:, None] + nothing
    return PricedOutcomes(
        shortfall, capital, shortfall < 0, nothing, nothing + year, np.array(company), nothing, nothing + fold
    )


def test_each_remedy():
    # Of two insurers, one has the only shortfall: 1 in 200 decisions. A resample may hold it twice.
    lines = {
        "small": outcomes_of([np.eye(200)[0]], np.arange(200) // 100),
        "large": outcomes_of([np.zeros(200)], np.arange(200) % 8),
    }

    def met(remedy):
        found = limits_met(lines, PRICING.model_copy(update={"remedy": remedy}))
        return found["small"] + found["large"]

    assert met("none") == pytest.approx([0.1, 0])
    assert met("upper_bound") == pytest.approx([0.2, 0])
    assert met("pooled") == pytest.approx([(2 * 0.1 + 40 * 0.02) / 42, 40 * 0.02 / 48])


def test_a_tail_that_rests_on_one_insurer_supports_no_limit():
    shortfall = np.zeros((4, 100))
    shortfall[:, :2] = [[3, 2], [2, 0.5], [1, 0], [0, 0]]
    (tails,) = limits_met({"a": outcomes_of(shortfall, np.arange(100))}, AS_MEASURED).values()
    assert tails == pytest.approx([1, 0.5, 0.5, 0.5])
    assert nearest_place(0.3, tails) == 1


def test_a_remedy_is_judged_on_what_did_not_price_it():
    # Every decision falls short alike: by 0.2, 0.1, 0.05 or 0.025 for four years, and then by double.
    year = np.arange(8).repeat(4)
    shortfall = np.outer([0.2, 0.1, 0.05, 0.025], np.where(year < 4, 1, 2))
    outcomes = outcomes_of(shortfall, np.arange(32) % 4, year, np.arange(32) % 2)
    rows = {(row["trial"], row["remedy"]): row for row in try_remedies({"a": outcomes}, PRICING, [0.1])}
    assert (rows["later years", "none"]["cvar95"], rows["later years", "none"]["capital"]) == pytest.approx(
        (0.2, 1)
    )
    assert (
        rows["other insurers", "none"]["cvar95"],
        rows["other insurers", "none"]["capital"],
    ) == pytest.approx((0.1, 2))
    # After one year, the tails are taken to be 1.5 times the first ones.
    assert rows["later years", "yearly"]["capital"] == pytest.approx(1 + 0.75 * np.log2(1.5))


def test_from_a_limit_to_a_price(tmp_path):
    tails = 0.4 * 0.9 ** np.arange(len(controls.PRICES))
    replace(random_policy(0), tails={"a": tails.tolist(), "b": [0.06001] * len(tails)}).save(
        tmp_path / "policy.npz"
    )
    policy = load_policy(tmp_path)
    assert policy.price(tails[7], "a") == pytest.approx(controls.PRICES[7])
    assert policy.price(np.sqrt(tails[7] * tails[8]), "a") == pytest.approx(
        np.sqrt(controls.PRICES[7:9].prod())
    )
    assert policy.price(0.5, "a") == pytest.approx(controls.LOWEST_PRICE)
    assert policy.price("5%", "a") == policy.price(0.05, "a")
    assert place_of(0.01, [0.1, 0.05]) == 1
    with pytest.raises(RlcvarError, match=r"0.05 is out of reach on b: the tightest .* is 0.0601"):
        policy.at_limit(0.05, "b")
    with pytest.raises(RlcvarError, match="unknown lob 'c'; allowed: a, b"):
        policy.at_limit(0.05, "c")
    for wrong in (0, 5, -0.1, "nan", "tight", None, True):
        with pytest.raises(RlcvarError, match="share of premium between 0 and 1"):
            policy.price(wrong, "a")
    with pytest.raises(RlcvarError, match="part-way through training"):
        random_policy(0).price(0.1, "a")


def test_capital_is_read_off_the_best_of_a_curve():
    # The setting with a tail of 0.2 holds more than one with a smaller tail, and so does not count.
    tails, capitals = np.array([[0.1, 0.4, 0.025, 0.2], [3, 1, 5, 4]])[:, :, None].repeat(4, axis=2)
    assert at_same_tail(np.array([0.05, 0.2, 0.01, 0.4]), tails, capitals) == pytest.approx([4, 3, 5, 1])


def test_whether_a_limit_held():
    assert [held(0.04, 0.06, limit) for limit in (0.06, 0.05, 0.04, 0.039)] == [
        "yes",
        "unclear",
        "unclear",
        "no",
    ]


@pytest.mark.parametrize(
    ("settings", "lines"),
    [
        ({"lobs": ["medmal"]}, ["wkcomp", "othliab", "comauto", "ppauto", "medmal", "prodliab"]),
        ({"lobs": ["medmal", "book.csv"], "selection": {"min_premium": 5000}}, ["medmal"]),
        ({"lobs": ["book.csv"], "split": {"test_years": [2000, 2012]}}, []),
        ({"lobs": ["book.csv"], "constrained": {"lobs": ["book", "ppauto"]}}, ["book", "ppauto"]),
    ],
)
def test_the_lines_of_the_study(settings, lines):
    assert jobs.lines(load_study(settings)[0]) == lines


def test_a_folder_that_lacks_some_lines_leaves_them_out(tmp_path):
    for name in "medmal_pos.csv", "medmal_pos_98-07.csv", "ppauto_pos.csv":
        (tmp_path / name).touch()
    study = load_study({"lobs": ["wkcomp"], "download": {"source": str(tmp_path)}})[0]
    assert jobs.lines(study) == ["wkcomp", "medmal"] and jobs.serves_lobs(study)
    assert not jobs.serves_lobs(load_study({"lobs": ["book.csv"]})[0])


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"limits": [5]}, "limits"),
        ({"limits": [0.1, 0.1]}, "twice"),
        ({"constrained": {"lobs": ["marine"]}}, "constrained.lobs: unknown line"),
        ({"constrained": {"training": {"environments": 10}}}, "multiple of minibatches"),
    ],
)
def test_bad_settings(settings, message):
    with pytest.raises(RlcvarError, match=message):
        load_study(settings)


@pytest.mark.filterwarnings("ignore:.*symmetric and normalized space")
def test_the_environment_passes_gymnasiums_checks():
    settings = {"constrained": {"lobs": ["medmal", "prodliab"]}}
    env = gymnasium.make("rlcvar.env:ConstrainedReserving-v0", regime="recession", settings=settings)
    check_env(env.unwrapped)
    env.reset(seed=0)
    for lag in range(1, 10):
        _, reward, ended, _, info = env.step(np.array([1, 0, 0], np.float32))
        assert ended == (lag == 9)
        if info["reserve"] >= max(info["loss"], info["floor"]):
            assert reward == pytest.approx((info["loss"] - info["reserve"]) / (1 + info["price"] / 20))
    with pytest.raises(gymnasium.error.ResetNeeded):
        env.step(np.zeros(3, np.float32))
