"""Failed writes, damaged files, diverging training and invalid settings."""

import re
import shlex

import pytest

MODELS = "results/models/rl_cvar/wkcomp/seed0"


def test_after_a_failed_write_the_next_run_finishes_the_work(finished, built):
    small_files = ["bash", "-c", 'ulimit -f 40; exec "$@"', "bash"]
    forced = ["run", "comparison", "--forcerun", f"{MODELS}/regime3/policy.npz"]
    failed = finished.attempt([*small_files, *finished.rlcvar, *forced])
    assert failed.status != 0
    assert f"error: cannot write {MODELS}/regime3/checkpoint.npz" in failed.text
    assert list((finished.folder / MODELS).glob("regime3/*")) == []

    assert finished.build("comparison").jobs() == {
        "train/rl_cvar/wkcomp/seed0/regime3",
        "evaluate_stochastic/wkcomp/rl_cvar/seed0",
        "table/comparison",
    }
    assert finished.table("comparison") == built.table("comparison")


def test_nan_fails_the_training_and_leaves_the_table_out_of_date(finished):
    finished.configure(agents={"rl_cvar": {"ppo": {"learning_rate": 1e38}}})
    failed = finished.attempt([*finished.rlcvar, "run", "comparison"])
    assert failed.status != 0
    assert "error: training gave NaN" in failed.text
    assert not (finished.folder / MODELS / "regime0/policy.npz").exists()
    assert "table/comparison" in finished.plan("results/tables/comparison.csv").jobs()


@pytest.mark.parametrize(
    ("damaged", "reader"),
    [
        (f"{MODELS}/regime2/checkpoint.npz", f"{MODELS}/regime3/policy.npz"),
        (f"{MODELS}/regime3/policy.npz", "results/scores/wkcomp/rl_cvar/seed0/fixed_shock.parquet"),
        ("results/data/wkcomp/observed.parquet", "results/fitted/wkcomp/classical.json"),
    ],
)
def test_a_damaged_file_is_named_with_a_command_that_rebuilds_it(finished, built, damaged, reader):
    file = finished.folder / damaged
    file.write_bytes(file.read_bytes()[: file.stat().st_size // 2])
    failed = finished.attempt([*finished.rlcvar, "run", reader])
    assert failed.status != 0
    assert "Traceback" not in failed.text

    program, *arguments = shlex.split(re.search(f"error: {damaged} is damaged .*with: (.*)", failed.text)[1])
    finished.succeed([*{"snakemake": finished.snakemake, "rlcvar": finished.rlcvar}[program], *arguments])
    finished.build(reader)
    assert (finished.folder / reader).read_bytes() == (built.folder / reader).read_bytes()


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("seed: [0]", "unknown setting 'seed' (did you mean 'seeds'?)"),
        ("report: {decimals: -1}", "report.decimals: should be greater than or equal to 0"),
        ("lobs: ['a; touch b']", "'a; touch b' cannot be a name"),
        ("seeds: [0\nlobs: [wkcomp]", "config.yaml, line 2: not valid YAML"),
    ],
)
def test_invalid_settings_stop_the_run_with_a_short_message(fresh, settings, message):
    (fresh.folder / "config.yaml").write_text(settings)
    refused = fresh.attempt([*fresh.rlcvar, "run"])
    assert refused.status != 0
    assert message in refused.text
    assert len(refused.text.splitlines()) <= 4, refused.text
    assert not (fresh.folder / "results").exists()
