import pytest

from tests.paper.toy_study import ToyStudy


@pytest.fixture(scope="session")
def toy_folder(tmp_path_factory):
    return tmp_path_factory.mktemp("toy study")


@pytest.fixture
def toy(toy_folder, monkeypatch):
    """One study for all tests, which builds each of its files once."""
    monkeypatch.chdir(toy_folder)
    return ToyStudy()
