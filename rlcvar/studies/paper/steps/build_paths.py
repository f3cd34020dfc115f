"""Select, split and complete a line's paths."""

from pathlib import Path

from rlcvar.config.data import Completion, PathSelection, Split, Validation
from rlcvar.storage.files import write_text
from rlcvar.storage.parquet import read_parquet
from rlcvar.studies.paper.paths.completion import complete
from rlcvar.studies.paper.paths.files import write_paths
from rlcvar.studies.paper.paths.split import hold_out, split_by_year, without_test_years


def run(
    lob: str,
    split: Split | None,
    folds: list[int],
    validation: Validation | None,
    selection: PathSelection,
    completion: Completion,
    cells: Path,
    observed: Path,
    completed: Path,
    test: Path,
    account: Path,
) -> None:
    """Each of `folds` in turn sets insurers aside; the last ones set aside are the test."""
    rows = read_parquet(cells)
    samples = (
        split_by_year(rows, lob, split, selection) if split else without_test_years(rows, lob, selection)
    )
    scored = samples.test
    if validation:
        for fold in folds:
            samples = hold_out(samples, fold, validation)
        # Held-out insurers stop at the valuation date too. They lend steps only to one another.
        scored = complete(samples.test, completion)

    write_paths(observed, samples.train)
    write_paths(completed, complete(samples.train, completion))
    write_paths(test, scored)
    report = samples.account.assign(lob=lob)[["lob", "sample", "outcome", "paths", "premium_share"]]
    write_text(account, report.to_csv(index=False))
    dropped = report.loc[report["outcome"] != "kept", "paths"].sum()
    print(f"{lob}: {len(samples.train)} paths to train on, {len(samples.test)} to test on, {dropped} dropped")
