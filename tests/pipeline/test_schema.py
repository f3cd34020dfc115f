"""The JSON schema that editors read: it accepts what a run accepts, and marks the usual mistakes."""

import json
import re
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

import pytest
import yaml
from jsonschema import Draft7Validator

from rlcvar.cli import main
from rlcvar.errors import RlcvarError
from rlcvar.pipeline.load import load_study, read_settings
from rlcvar.pipeline.schema import settings_schema
from tests.workflow.harness import CHECKOUT

SCHEMA = settings_schema()
FILES = [
    CHECKOUT / "config.yaml",
    CHECKOUT / "tests/workflow/tiny.yaml",
    *sorted(CHECKOUT.glob("workflow/configs/*.yaml")),
    *sorted(CHECKOUT.glob("tests/formats/*/config*.yaml")),
]


def faults(settings):
    return [error.message for error in Draft7Validator(SCHEMA).iter_errors(settings)]


def linked_from(file):
    return re.match(r"# yaml-language-server: \$schema=(\S+)\n", file.read_text("utf-8"))[1]


def test_the_schema_that_config_yaml_names_is_current():
    Draft7Validator.check_schema(SCHEMA)
    stored = json.loads((CHECKOUT / linked_from(CHECKOUT / "config.yaml")).read_text("utf-8"))
    assert stored == SCHEMA, "the settings have changed, so run: python -m rlcvar.pipeline.schema"


def test_what_init_writes_finds_it_from_any_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["init"]) == 0
    link = urlparse(linked_from(tmp_path / "config.yaml"))
    assert link.scheme == "file"
    assert "agents" in json.loads(Path(url2pathname(link.path)).read_text("utf-8"))["properties"]


@pytest.mark.parametrize("file", FILES, ids=lambda file: str(file.relative_to(CHECKOUT)))
def test_every_settings_file_passes_both_the_schema_and_a_run(file):
    assert faults(read_settings(file)) == []
    load_study(read_settings(file))


@pytest.mark.parametrize(
    "text",
    [
        "",
        "seeds: [0]",
        "report:\nbooks:\nforecast: {model: {books: }}",
        "compare: [hybrid]",
        "lobs: [wkcomp, data/motor.xlsx]\nbooks: {motor: {test: segments, read: {sheet: Data, as_of: 2020}}}",
        "agents: {cautious: {like: hybrid, reward: {weights: {tail: 16}}, floor: {base: 0.5}}}",
        "agents: {rl_cvar: {ppo: {reward_clip: null}}}",
        "methods: {flat: 'mine:flat', dqn: {function: 'mine:dqn', agent: hybrid, options: {steps: 3}}}",
        "ablation: {lobs: null, variants: [{name: slow, ppo: {epochs: 1}}]}",
        "forecast: {variants: [{name: wide, widening: 2}]}",
    ],
)
def test_a_file_may_give_only_what_differs(text):
    assert faults(yaml.safe_load(text)) == []
    load_study(yaml.safe_load(text) or {})


@pytest.mark.parametrize(
    "text",
    [
        "seed: [0]",
        "seeds: []",
        "version: 2",
        "compare: every",
        "report: {decimal: 2}",
        "report: {confidence: 95}",
        "split: {train_years: [1988, late]}",
        "books: {motor: {file: a.csv, read: {sheets: Data}}}",
        "agents: {hybrid: {ppo: {activation: sigmoid}}}",
        "agents: {hybrid: {observations: [loss, luck]}}",
        "agents: {cautious: {like: hybrid, reward: {weight: {tail: 16}}}}",
        "methods: {dqn: {function: 'mine:dqn', option: {}}}",
        "sensitivity: {variants: [{reward: {alpha: 0.5}}]}",
        "forecast: {lobs: [motor]}",
        "forecast: {variants: [{name: wide, widening: 0}]}",
    ],
)
def test_a_mistake_is_marked_before_a_run_refuses_it(text):
    assert len(faults(yaml.safe_load(text))) == 1
    with pytest.raises(RlcvarError):
        load_study(yaml.safe_load(text))


def test_descriptions_and_defaults_are_those_of_config_yaml():
    assert SCHEMA["properties"]["seeds"]["description"].startswith("Each agent is trained once per seed.")
    rollout, clip = (SCHEMA["definitions"]["Ppo"]["properties"][key] for key in ("rollout", "clip_range"))
    # The two agents differ in the first, so neither's value is offered.
    assert rollout["description"] == "transitions per update" and "default" not in rollout
    assert clip["default"] == 0.2
