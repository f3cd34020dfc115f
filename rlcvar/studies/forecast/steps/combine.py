"""Join the seeds' networks in one critic, which averages their quantiles."""

from pathlib import Path

from rlcvar.studies.forecast.model.critic import combine
from rlcvar.studies.forecast.model.store import read_critic, write_critic


def run(seeds: list[Path], critic: Path) -> None:
    write_critic(critic, combine([read_critic(path) for path in seeds]))
