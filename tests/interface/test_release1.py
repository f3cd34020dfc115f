"""A program written against the first release keeps working. tests/workflow checks its targets and tables."""

import inspect
import json
from contextlib import suppress
from functools import reduce
from pathlib import Path

import gymnasium
import pytest
import yaml

import rlcvar
from rlcvar.cli import main
from rlcvar.reader.options import COLUMN_ROLES, ReadOptions
from rlcvar.resources import PACKAGE
from rlcvar.study.load import read_settings

PINNED = yaml.safe_load(Path(__file__).with_name("release1.yaml").read_text())
EXAMPLE = str(PACKAGE / "shipped" / "example.csv")


@pytest.mark.parametrize("command", PINNED["flags"])
def test_commands_and_flags(command, capsys):
    with suppress(SystemExit):
        main([command, "--help"])
    words = capsys.readouterr().out.replace(",", " ").split()
    assert command in words and set(PINNED["flags"][command]) <= set(words)


@pytest.mark.parametrize("name", PINNED["arguments"])
def test_arguments_keep_their_names_places_and_defaults(name):
    if name == "Reserving-v0":
        function = gymnasium.envs.registration.load_env_creator(
            gymnasium.make(f"rlcvar.env:{name}").spec.entry_point
        )
    else:
        function = getattr(rlcvar, name)
    parameters, pinned = inspect.signature(function).parameters, PINNED["arguments"][name]
    now = {
        key: "keywords"
        if each.kind is each.VAR_KEYWORD
        else "required"
        if each.default is each.empty
        else repr(each.default)
        for key, each in parameters.items()
    }
    assert {key: now.get(key) for key in pinned} == pinned
    assert "required" not in [now[key] for key in now if key not in pinned]
    positional = [key for key, each in parameters.items() if each.kind is each.POSITIONAL_OR_KEYWORD]
    assert positional[: len(pinned)] == list(pinned)[: len(positional)]


def test_other_python_names():
    assert issubclass(rlcvar.RlcvarError, ValueError) and rlcvar.__version__[0].isdigit()
    assert set(PINNED["reading"]) <= set(inspect.signature(ReadOptions).parameters)
    assert set(PINNED["column_roles"]) <= set(COLUMN_ROLES)
    policy = rlcvar.load_policy(Path(__file__).parents[1] / "formats/version1")
    assert policy.actions[policy.predict([0] * len(policy.observations))] > 0 and policy.about["lob"]
    env = gymnasium.make("rlcvar.env:Reserving-v0", lob="medmal", regime="volatile")
    env.reset(seed=0)
    assert {"reserve", "loss", "floor"} <= set(env.step(0)[-1])


def test_settings():
    defaults = read_settings(PACKAGE.parent / "config.yaml")
    missing = object()
    for name in PINNED["settings"]:
        assert reduce(lambda part, key: part.get(key, missing), name.split("."), defaults) is not missing, (
            name
        )


@pytest.mark.parametrize("command", PINNED["outputs"])
def test_output_columns(command, capsys):
    assert main([command, EXAMPLE, *PINNED["outputs"][command]["flags"], "--format", "json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    for part, keys in PINNED["outputs"][command]["keys"].items():
        found = answer[part][0] if keys and isinstance(answer[part], list) else answer[part]
        assert set(keys) <= set(found), part


def test_make_targets():
    makefile = (PACKAGE.parent / "Makefile").read_text()
    assert "\nreplicate:" in makefile and "\ntest:" in makefile
