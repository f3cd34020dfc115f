"""A forecast model of the second design, from a made-up market. Never regenerate it."""

import json
from pathlib import Path

import numpy as np
import pytest

import rlcvar
from rlcvar.errors import RlcvarError
from rlcvar.resources import PACKAGE

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
MODELS = {version: Path(__file__).parent / f"version{version}" / "forecast.npz" for version in (1, 2)}


def total(model):
    options = {"unit": "thousands", "segment": "Commercial auto", "model": model}
    return rlcvar.forecast(PACKAGE / "shipped" / "example_lines.csv", **options).loc["Total"]


@pytest.mark.parametrize(
    ("version", "figures"), [(1, [30614.03, 30667.783, 33147.276]), (2, [29365.391, 29148.111, 33424.96])]
)
def test_a_model_gives_what_it_gave_when_it_was_saved(version, figures):
    assert total(MODELS[version])[["best_estimate", "median", "high"]].tolist() == pytest.approx(figures)


@pytest.mark.parametrize(
    ("version", "name", "damage", "cause"),
    [
        (1, "weights0.0", lambda array: array * np.nan, "other than ordinary numbers"),
        (1, "weights0.1", lambda array: array[:-1], "wrong shapes"),
        (1, "ratios.paid", lambda array: array[:3], "wrong shapes"),
        (1, "deviation.0", np.zeros_like, "no positive deviation"),
        (2, "mix_biases0.0", lambda array: array + np.inf, "other than ordinary numbers"),
        (2, "mix_weights0.0", lambda array: array[:, 1:], "wrong shapes"),
        (2, "mix_shape.0", lambda array: array[:2], "wrong shape"),
        (2, "description", lambda text: text | {"line_correlation": float("nan")}, "line_correlation is nan"),
        (2, "description", lambda text: text | {"mix": text["mix"] | {"uplift": "x"}}, "uplift is 'x'"),
        (2, "description", lambda text: text | {"about": {}}, "what it was trained on"),
        (2, "description", lambda text: text | {"design": 3}, "Upgrade rlcvar"),
    ],
)
def test_a_damaged_model_gets_a_short_error(tmp_path, version, name, damage, cause):
    arrays = dict(np.load(MODELS[version]))
    if name == "description":
        arrays[name] = np.frombuffer(
            json.dumps(damage(json.loads(arrays[name].tobytes()))).encode(), np.uint8
        )
    else:
        arrays[name] = damage(arrays[name])
    np.savez(tmp_path / "model.npz", **arrays)
    with pytest.raises(RlcvarError, match=cause):
        total(tmp_path / "model.npz")
