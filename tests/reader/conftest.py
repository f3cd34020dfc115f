import pytest

from rlcvar.reader.options import ReadOptions
from rlcvar.reader.read import read_triangle
from tests.reader.saving import as_text, as_workbook


@pytest.fixture
def save(tmp_path):
    """Save rows as CSV, a dict of sheets as XLSX, or text or bytes as they are."""

    def saved(content):
        if isinstance(content, list):
            content = as_text(content)
        elif isinstance(content, dict):
            content = as_workbook(content)
        path = tmp_path / "book"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return saved


@pytest.fixture
def read(save):
    return lambda content, **options: read_triangle(save(content), ReadOptions(**options))
