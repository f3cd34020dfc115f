import json

import pytest

from rlcvar.cli import main

# Link ratios 2 and 1.1, so ultimates of 242, 198 and 110.
BOOK = """\
accident_year,lag,paid,incurred,premium
2023,1,100,300,400
2023,2,220,270,400
2023,3,242,243,400
2024,1,100,200,330
2024,2,180,190,330
2025,1,50,100,220
"""


@pytest.fixture
def book(tmp_path):
    path = tmp_path / "book.csv"
    path.write_text(BOOK)
    return path


@pytest.fixture
def command(capsys):
    """Run `rlcvar`, for its status, standard output and standard error."""

    def run(*arguments):
        return main([str(argument) for argument in arguments]), *capsys.readouterr()

    return run


@pytest.fixture
def reserve_json(command):
    def run(*arguments):
        status, out, err = command("reserve", *arguments, "--format", "json")
        assert status == 0, err
        return json.loads(out)

    return run


@pytest.fixture
def example(tmp_path, command):
    path = tmp_path / "example.csv"
    assert command("example", path)[0] == 0
    return path


@pytest.fixture
def review_json(command):
    def run(*arguments):
        status, out, err = command("review", *arguments, "--format", "json")
        assert status == 0, err
        return json.loads(out)

    return run
