"""The critic with its track record, as `rlcvar forecast` needs it."""

from dataclasses import replace
from pathlib import Path

from rlcvar.storage.parquet import read_parquet
from rlcvar.studies.forecast.backtest.accuracy import track_record
from rlcvar.studies.forecast.model.store import read_critic, write_critic


def run(critic: Path, scores: Path, model: Path) -> None:
    trained = read_critic(critic)
    about = trained.about | {"track_record": track_record(read_parquet(scores))}
    write_critic(model, replace(trained, about=about))
