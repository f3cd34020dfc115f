"""Copy the workflow's results into the package, which ships them."""

from pathlib import Path

from rlcvar.resources import PACKAGE
from rlcvar.storage.files import reading, write_bytes


def run(names: list[str], results: list[Path]) -> None:
    for name, result in zip(names, results, strict=True):
        with reading(result):
            content = result.read_bytes()
        shipped = PACKAGE / "shipped" / name
        changed = not shipped.exists() or shipped.read_bytes() != content
        if changed:
            write_bytes(shipped, content)
        print(f"{shipped}: {'replaced' if changed else 'unchanged'}")
