"""The critic with its track record, as `rlcvar forecast` needs it."""

from dataclasses import replace
from pathlib import Path

from rlcvar.backtest.accuracy import track_record
from rlcvar.runoff.store import read_critic, write_critic
from rlcvar.storage.parquet import read_parquet


def run(critic: Path, scores: Path, model: Path) -> None:
    trained = read_critic(critic)
    about = trained.about | {"track_record": track_record(read_parquet(scores))}
    write_critic(model, replace(trained, about=about))
