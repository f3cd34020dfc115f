"""A critic as one versioned `.npz` file that holds no pickle."""

from functools import cache
from pathlib import Path

from rlcvar.resources import PACKAGE
from rlcvar.storage.archive import read_archive, write_archive
from rlcvar.storage.files import check_format, reading
from rlcvar.studies.forecast.model.critic import Critic
from rlcvar.studies.forecast.model.network import Network
from rlcvar.studies.forecast.model.patterns import Patterns

SHIPPED = PACKAGE / "shipped" / "forecast.npz"
_KIND = "forecast model"
_DESIGN = 1
"""Stored weights mean something only with the features and network that they were trained with. A change
to either needs a new number here, with the old arithmetic kept for the old one."""
_PLAIN = (
    "valuation",
    "origin_correlation",
    "line_correlation",
    "credibility",
    "credible_reserve",
    "widening",
    "own_record",
    "about",
)


def write_critic(path: Path, critic: Critic) -> None:
    patterns = critic.patterns
    arrays = {"loss_ratio": patterns.loss_ratio}
    arrays |= {f"ratios.{name}": each for name, each in patterns.ratios.items()}
    arrays |= {f"tails.{name}": each for name, each in patterns.tails.items()}
    for number, network in enumerate(critic.networks):
        arrays |= {f"mean.{number}": network.mean, f"deviation.{number}": network.deviation}
        arrays |= {f"weights{number}.{layer}": each for layer, each in enumerate(network.weights)}
        arrays |= {f"biases{number}.{layer}": each for layer, each in enumerate(network.biases)}
    write_archive(path, _KIND, arrays, {"design": _DESIGN} | {name: getattr(critic, name) for name in _PLAIN})


def read_critic(path: Path) -> Critic:
    arrays, description = read_archive(path, _KIND)

    def named(group: str) -> dict:
        return {key.partition(".")[2]: each for key, each in arrays.items() if key.startswith(f"{group}.")}

    with reading(path):
        check_format(path, description["design"], _DESIGN)
        networks = tuple(
            Network(
                mean,
                arrays[f"deviation.{number}"],
                tuple(named(f"weights{number}").values()),
                tuple(named(f"biases{number}").values()),
            )
            for number, mean in named("mean").items()
        )
        patterns = Patterns(named("ratios"), named("tails"), arrays["loss_ratio"])
        return Critic(networks, patterns, **{name: description[name] for name in _PLAIN})


@cache
def shipped_critic() -> Critic:
    return read_critic(SHIPPED)
