"""Join the seeds' networks and the critic in one forecaster."""

from pathlib import Path

from rlcvar.config.forecast import Blend
from rlcvar.studies.forecast.forecaster import Forecaster
from rlcvar.studies.forecast.model.store import read_critic
from rlcvar.studies.forecast.store import read_network, write_forecaster


def run(blend: Blend, networks: list[Path], critic: Path, forecaster: Path) -> None:
    trained, (mixes, valuations) = read_critic(critic), zip(*map(read_network, networks), strict=True)
    assert set(valuations) == {trained.valuation}, "the critic's valuation year stands for the whole model's"
    write_forecaster(forecaster, Forecaster(mixes, trained, **blend.model_dump()))
