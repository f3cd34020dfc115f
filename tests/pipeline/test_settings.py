import pytest

from rlcvar import RlcvarError
from rlcvar.commands.run import snakemake_arguments
from rlcvar.pipeline.load import load_study, read_settings


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ({"seed": [1]}, "unknown setting 'seed' (did you mean 'seeds'?)"),
        (
            {"report": {"decimal": 2}},
            "report: unknown setting 'decimal' (did you mean 'decimals'?); allowed: ",
        ),
        ({"report": 2}, "report: should be a section of settings, not 2"),
        ({"lobs": ["wkcmp"]}, "lobs: unknown line 'wkcmp'; allowed: wkcomp, othliab"),
        ({"lobs": ["a; touch b"]}, "cannot be a name"),
        ({"lobs": []}, "lobs: "),
        ({"seeds": [1, 1]}, "seeds: 1 is listed twice"),
        ({"seeds": [-1]}, "seeds.0: should be greater than or equal to 0, not -1"),
        ({"version": 2}, "version: should be '1'"),
        (
            {"regimes": {"calm": {"variance": float("nan")}}},
            "regimes.calm.variance: should be a finite number",
        ),
        ({"split": {"test_years": [1995, 2000]}}, "test_years must start after 1997"),
        ({"compare": ["ppo"]}, "compare: unknown agent 'ppo'; allowed: "),
        ({"agents": {"../up": {"like": "hybrid"}}}, "cannot be a name"),
        ({"agents": {"rule": {"like": "hybrid"}}}, "the name 'rule' is taken"),
        ({"agents": {"a": {"like": "b"}, "b": {"like": "a"}}}, "a → b → a"),
        (
            {"agents": {"hybrid": {"anchor": "mack"}}},
            "agents.hybrid.anchor: should be 'reserve', 'rolled' or",
        ),
        ({"agents": {"hybrid": {"observations": ["age"]}}}, "unknown observation 'age'; allowed: reserve"),
        ({"agents": {"rl_cvar": {"reward": {"alpha": 0.95}}}}, "set alpha_slope to 0"),
        ({"agents": {"rl_cvar": {"ppo": {"minibatch": 500}}}}, "must be a multiple of minibatch (500)"),
        (
            {"sensitivity": {"variants": [{"name": "x", "pop": {}}]}},
            "sensitivity.variants.0: unknown setting 'pop'",
        ),
        (
            {"books": {"mine": {"file": "a.csv", "read": {"shet": "A"}}}},
            "books.mine.read: unknown setting 'shet'",
        ),
        ({"books": {"a": 3}, "lobs": ["a.csv"]}, "books.a: should be a section"),
        ({"books": {"wkcomp": {"file": "a.csv"}}}, "the name of a CAS line"),
    ],
)
def test_a_mistake_is_named_with_its_place(override, message):
    with pytest.raises(RlcvarError) as error:
        load_study(override)
    assert message in str(error.value)


def test_values_from_the_command_line_arrive_as_text():
    ppo = {"epochs": "3", "anneal": "true", "reward_clip": "null"}
    study, definitions = load_study({"report": {"decimals": "2"}, "agents": {"rl_cvar": {"ppo": ppo}}})
    read = definitions.agents["rl_cvar"].ppo
    assert (study.report.decimals, read.epochs, read.anneal, read.reward_clip) == (2, 3, True, None)


def test_an_agent_inherits_from_the_one_it_is_like_and_joins_the_comparison():
    _, definitions = load_study(
        {"floor": {"base": 0.3}, "agents": {"bold": {"like": "hybrid", "floor": {"slope": 0}}}}
    )
    bold, hybrid = definitions.agents["bold"], definitions.agents["hybrid"]
    assert (bold.floor.base, bold.floor.slope, hybrid.floor.slope, bold.ppo) == (0.3, 0, 0.2, hybrid.ppo)
    assert definitions.compared == ["rl_cvar", "hybrid", "bold"]


def test_derived_agents():
    _, definitions = load_study({"frontier": {"appetites": [0.5, 1]}})
    assert definitions.frontier == ["hybrid-appetite0.5", "hybrid"]
    weights = definitions.agents["hybrid-appetite0.5"].reward.weights
    assert dict(weights) == {"shortfall": 2.5, "tail": 4, "inefficiency": 1, "breach": 10}
    assert "breach_memory" not in definitions.agents[definitions.design["memory"]].observations


def test_a_file_in_lobs_is_a_book_named_after_it():
    study, _ = load_study({"lobs": ["wkcomp", "my data/Motor (2025).xlsx", "wkcomp.csv"]})
    assert study.lobs == ["wkcomp", "Motor__2025_", "book_wkcomp"]
    assert study.books["Motor__2025_"].file == "my data/Motor (2025).xlsx"


def test_two_files_of_one_name_are_refused():
    with pytest.raises(RlcvarError, match="listed twice"):
        load_study({"lobs": ["a/motor.csv", "b/motor.csv"]})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"report: {decimals: 1}\nseeds: [0]\nreport: {}", "line 3: .*'report' is given twice"),
        (b"seeds: [2024-13-45]", "seeds.0: should be a valid integer"),
        (b"seeds: [0\nlobs: []", "line 2: not valid YAML"),
        (b"# caf\xe9\n", "save it as UTF-8"),
        (b"- 1", "must hold settings"),
    ],
)
def test_a_faulty_file_is_named(content, message, tmp_path):
    (tmp_path / "config.yaml").write_bytes(content)
    with pytest.raises(RlcvarError, match=message):
        load_study(read_settings(tmp_path / "config.yaml"))


def test_an_empty_section_changes_nothing():
    assert load_study({"books": None, "report": None})[0] == load_study()[0]


def test_a_dotted_key_on_the_command_line_is_explained():
    with pytest.raises(RlcvarError, match=r"write 'report=\{decimals: "):
        snakemake_arguments(["--config", "seeds=[1]", "report.decimals=2"])
    assert snakemake_arguments(["--config", "lobs=[a.csv]", "--configfile", "b.yaml"])[-1] == "b.yaml"
