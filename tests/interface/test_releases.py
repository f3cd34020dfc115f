"""A program written against any release keeps working. tests/workflow checks the targets and tables."""

import inspect
import json
import pkgutil
from contextlib import chdir, suppress
from functools import reduce
from pathlib import Path

import gymnasium
import pytest
import yaml

import rlcvar
import rlcvar.env
from rlcvar.cli import main
from rlcvar.pipeline.load import read_settings
from rlcvar.reader.options import COLUMN_ROLES, ReadOptions
from rlcvar.resources import PACKAGE
from rlcvar.studies.paper.research.own_method import Training
from tests.interface.pinned import RELEASES, each_entry, in_each_release

FEW_SCENARIOS = {"evaluation": {"draws": 1, "resamples": 20}}
WITH_COLUMNS = RELEASES["release2"]["outputs"] | RELEASES["release3"]["outputs"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """The files that the pinned outputs name."""
    folder = tmp_path_factory.mktemp("interface")
    with chdir(folder):
        assert main(["example"]) == 0 and main(["example", "lines.csv", "--several-lines"]) == 0
        assert main(["review", "lines.csv", "--as-of", "2024", "--output", "previous.json"]) == 0
    (folder / "choices.yaml").write_text(yaml.safe_dump(RELEASES["release2"]["choices"]))
    return folder


def parameters_of(name):
    if name in gymnasium.registry:
        function = gymnasium.envs.registration.load_env_creator(gymnasium.spec(name).entry_point)
    else:
        function = getattr(rlcvar, name)
    return inspect.signature(function).parameters


def by_position(name):
    return [key for key, each in parameters_of(name).items() if each.kind is each.POSITIONAL_OR_KEYWORD]


def default_of(parameter):
    if parameter.kind is parameter.VAR_KEYWORD:
        return "keywords"
    return "required" if parameter.default is parameter.empty else repr(parameter.default)


def follow(whole, dotted):
    return reduce(lambda part, key: part[key], dotted.split("."), whole)


@each_entry("flags")
def test_commands_and_flags(name, pinned, capsys):
    with suppress(SystemExit):
        main([name, "--help"])
    words = capsys.readouterr().out.replace(",", " ").split()
    assert name in words and not set(pinned) - set(words)


@each_entry("arguments")
def test_arguments_keep_their_names_and_defaults(name, pinned):
    now = {key: default_of(each) for key, each in parameters_of(name).items()}
    assert {key: now.get(key) for key in pinned} == pinned
    assert "required" not in [now[key] for key in now if key not in pinned]


@each_entry("positional")
def test_arguments_keep_their_places(name, pinned):
    assert by_position(name)[: len(pinned)] == pinned


@in_each_release("reading")
def test_reading_keywords(pinned):
    assert not set(pinned) - set(inspect.signature(ReadOptions).parameters)


@in_each_release("column_roles")
def test_column_roles(pinned):
    assert not set(pinned) - set(COLUMN_ROLES)


@each_entry("constants")
def test_constants(name, pinned):
    module, _, constant = name.rpartition(".")
    assert list(pkgutil.resolve_name(f"{module}:{constant}")) == pinned


def test_other_python_names():
    assert issubclass(rlcvar.RlcvarError, ValueError) and rlcvar.__version__[0].isdigit()
    policy = rlcvar.load_policy(Path(__file__).parents[1] / "formats/version1")
    assert policy.actions[policy.predict([0] * len(policy.observations))] > 0 and policy.about["lob"]


def test_the_environments():
    line = gymnasium.make("rlcvar.env:Reserving-v0", lob="medmal", regime="volatile")
    assert line.reset(seed=0)[0].shape == (7,) and line.action_space.n == 7
    assert {"reserve", "loss", "floor"} <= set(line.step(0)[-1])
    group = gymnasium.make("rlcvar.env:GroupReserving-v0", lines=3)
    assert group.reset(seed=0)[0].shape == (3 * 8,)
    assert (group.action_space.low.tolist(), group.action_space.high.tolist()) == ([-1] * 3, [1] * 3)


@in_each_release("settings")
def test_settings(pinned):
    defaults = read_settings(PACKAGE.parent / "config.yaml")
    for name in pinned:
        follow(defaults, name)


@each_entry("outputs")
def test_json_keys(name, pinned, folder, capsys):
    command = [pinned.get("command", name), pinned.get("file", "example.csv"), *pinned["flags"]]
    with chdir(folder):
        assert main([*command, "--format", "json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    for part, keys in pinned["keys"].items():
        found = follow(answer, part)
        if keys:
            assert not set(keys) - set(found[0] if isinstance(found, list) else found), part


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("pinned", WITH_COLUMNS.values(), ids=list(WITH_COLUMNS))
def test_csv_and_frame_columns(pinned, folder, capsys):
    with chdir(folder):
        assert main([pinned["command"], pinned["file"], *pinned["flags"], "--format", "csv"]) == 0
        frame = getattr(rlcvar, pinned["command"])(pinned["file"], **pinned["keywords"])
    heading = capsys.readouterr().out.lstrip("\ufeff").splitlines()[0].split(",")
    for columns in (heading, [frame.index.name, *frame.columns]):
        assert [column for column in columns if column in pinned["columns"]] == pinned["columns"]
    assert frame.index[-1] == "Total" and not set(pinned["attrs"]) - set(frame.attrs)


def test_what_a_lines_policy_is_given_and_scored_by():
    pinned, states = RELEASES["release2"], []

    def policy(state):
        states.append(state)
        return state.loss + 1

    row = rlcvar.evaluate(policy, "medmal", settings=FEW_SCENARIOS)
    assert not set(pinned["scores"]["line"]) - set(row.columns)
    assert not set(pinned["state"]) - set(dir(states[0]))
    assert not set(pinned["training"]) - {*dir(Training), *inspect.signature(Training).parameters}


def test_what_a_groups_policy_is_given_and_scored_by():
    pinned, positions = RELEASES["release2"], []

    def policy(position):
        positions.append(position)
        return position.views["median"]

    row = rlcvar.evaluate(policy, problem="group", inputs="booked", settings=FEW_SCENARIOS)
    assert not set(pinned["scores"]["group"]) - set(row.columns)
    assert not set(pinned["position"]) - set(dir(positions[0]))
    assert not set(pinned["views"]) - set(positions[0].views)


def test_make_targets():
    makefile = (PACKAGE.parent / "Makefile").read_text()
    assert "\nreplicate:" in makefile and "\ntest:" in makefile
