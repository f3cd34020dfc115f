import doctest
import inspect
from dataclasses import fields

import chainladder as cl
import pandas as pd
import pytest

import rlcvar
from rlcvar.commands.reserve import api
from rlcvar.commands.reserve.options import ReserveOptions, read_option


def test_a_path_and_a_dataframe_give_the_commands_figures(example, reserve_json):
    expected = reserve_json(example, "--confidence", 0.75, "--tail", 1.05)
    for source in (example, str(example), pd.read_csv(example)):
        frame = rlcvar.reserve(source, confidence=0.75, tail=1.05)
        assert frame.loc["Total"].dropna().to_dict() == expected["total"]
        assert frame.attrs["link_ratios"] == expected["link_ratios"]


def test_a_chainladder_triangle():
    total = rlcvar.reserve(cl.load_sample("genins")).loc["Total"]
    assert (round(total["reserve"]), round(total["mack_se"])) == (18_680_856, 2_447_095)


def test_warnings_point_at_the_caller(book):
    with pytest.warns(UserWarning, match="Mack's rule") as caught:
        frame = rlcvar.reserve(book, link_ratios=[3, None])
    assert caught[0].filename == __file__
    assert frame["ultimate"].to_dict() == pytest.approx({"2023": 242, "2024": 198, "2025": 165, "Total": 605})


@pytest.mark.parametrize("keywords", [{"link_ratios": "2,1"}, {"last": 2.5}, {"tail": "1"}, {"measure": "x"}])
def test_wrong_values_raise_the_packages_error(book, keywords):
    with pytest.raises(rlcvar.RlcvarError):
        rlcvar.reserve(book, **keywords)


def test_an_unknown_keyword_is_named(book):
    with pytest.raises(TypeError, match="'tial'"):
        rlcvar.reserve(book, tial=1.05)


def test_the_docstring_example_runs():
    (example,) = doctest.DocTestFinder().find(api.reserve)
    assert doctest.DocTestRunner().run(example) == (0, 2)


def test_the_function_has_a_keyword_for_each_declared_option():
    keywords = inspect.signature(rlcvar.reserve).parameters
    defaults = {name: each.default for name, each in keywords.items()}
    for name in "source", "measure", "reading":
        del defaults[name]
    assert defaults == {each.name: each.default for each in fields(ReserveOptions)} | {"tail": 1}


@pytest.mark.parametrize(
    ("name", "good", "value", "bad"),
    [
        ("last", "3", 3, "0"),
        ("average", "Simple", "simple", "simpel"),
        ("tail", "LogLinear", "loglinear", "1,05"),
        ("tail", "0.5", 0.5, "nan"),
        ("decay", "0", 0, "101%"),
        ("trend", "-3%", -0.03, "3"),
        ("link_ratios", "2,", (2, None), "2,x"),
    ],
)
def test_a_flag_and_a_key_take_the_same_values(book, command, name, good, value, bad):
    flag = f"--{name.replace('_', '-')}"
    assert read_option(name, good, "key") == value and command("reserve", book, f"{flag}={good}")[0] == 0
    with pytest.raises(rlcvar.RlcvarError, match="key") as error:
        read_option(name, bad, "key")
    assert command("reserve", book, f"{flag}={bad}")[2].endswith(f"{error.value}\n".replace("key", flag))
