import fcntl
import shutil

import pytest

from tests.workflow.harness import EVERY_TARGET, Study, copy_source


@pytest.fixture(scope="session")
def built(tmp_path_factory, worker_id):
    """Every target, built once from nothing on two cores, for all workers. Tests only read it."""
    base = tmp_path_factory.getbasetemp()
    root = (base if worker_id == "master" else base.parent) / "built"
    study = Study(root)
    with root.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not root.exists():
            copy_source(study.source)
            study.configure()
            study.build(*EVERY_TARGET)
            (root / "finished").touch()
    assert (root / "finished").exists(), f"the shared run failed; see {root}/output.txt"
    return study


@pytest.fixture
def finished(built, tmp_path):
    """A copy of the finished study to change."""
    shutil.copytree(built.root, tmp_path / "copy")
    return Study(tmp_path / "copy")


@pytest.fixture
def fresh(tmp_path):
    """A study that has not been run."""
    study = Study(tmp_path)
    copy_source(study.source)
    study.configure()
    return study
