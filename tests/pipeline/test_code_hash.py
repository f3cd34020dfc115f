from itertools import count

import pytest

from rlcvar.pipeline.code_hash import code_hash

PROJECT = {
    "app/__init__.py": "",
    "app/step.py": "import app.model.episodes",
    "app/model/__init__.py": "WEIGHT = 1",
    "app/model/episodes.py": "from app.model.reward import reward",
    "app/model/reward.py": "def reward():\n    return 1",
    "app/unused.py": "X = 1",
}
DOUBLED = {"app/model/reward.py": "def reward():\n    return 2"}


@pytest.fixture
def hashed(tmp_path):
    numbers = count()

    def write(*changes, folder="source"):
        root, files = tmp_path / str(next(numbers)) / folder, dict(PROJECT)
        for change in changes:
            files |= change
        for name, code in files.items():
            (root / name).parent.mkdir(parents=True, exist_ok=True)
            (root / name).write_text(code)
        return code_hash("app.step", root)

    return write


@pytest.mark.parametrize(
    "importing",
    [
        {},
        {"app/model/episodes.py": "from .reward import reward"},
        {"app/model/episodes.py": "from . import reward"},
        {"app/model/episodes.py": "from ..model.reward import *"},
        {"app/model/episodes.py": "from app.model import reward as r"},
        {"app/model/episodes.py": "def later():\n    import app.model.reward"},
        {"app/model/episodes.py": "", "app/model/__init__.py": "from .reward import reward"},
        {"app/step.py": "from app import reward", "app/__init__.py": "from .model.reward import reward"},
        {"app/step.py": "import helper", "helper.py": "import app.model.reward, app.step"},
    ],
)
def test_an_edit_counts_however_the_module_is_imported(hashed, importing):
    assert hashed(importing) == hashed(importing) != hashed(importing, DOUBLED)


@pytest.mark.parametrize("package", ["app/__init__.py", "app/model/__init__.py"])
def test_code_in_a_packages_init_counts(hashed, package):
    assert hashed({package: "WEIGHT = 2"}) != hashed()


@pytest.mark.parametrize(
    "change",
    [
        {"app/unused.py": "X = 2"},
        {"app/model/reward.py": '"""About."""\n# Why.\ndef reward( ):\n    "What."\n\n    return (1)'},
        {"app/__init__.py": '"""About."""'},
    ],
)
def test_unused_modules_comments_and_layout_do_not_count(hashed, change):
    assert hashed(change) == hashed()


def test_a_file_that_does_not_parse_is_hashed_as_it_is(hashed):
    assert hashed({"app/model/reward.py": "def ("}) != hashed({"app/model/reward.py": "def (("})


def test_other_installed_libraries_do_not_count(hashed):
    def installed(*changes):
        return hashed({"app/step.py": "import library, app.model.reward"}, *changes, folder="site-packages")

    assert installed({"library.py": "X = 1"}) == installed({"library.py": "X = 2"}) != installed(DOUBLED)
