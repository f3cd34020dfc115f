import os
from pathlib import Path

import pytest
from hypothesis import settings

os.environ["RLCVAR_OFFLINE"] = "1"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference():
    """Find a file of the reference data, which is not part of the project."""
    folder = os.environ.get("RLCVAR_REFERENCE_DATA")
    if not folder:
        pytest.skip("RLCVAR_REFERENCE_DATA is not set")

    def find(name):
        path = Path(folder, name).resolve()
        assert path.exists(), f"RLCVAR_REFERENCE_DATA is set, but {path} is missing"
        return path

    return find
