"""Writing files whole or not at all, and reporting the ones that cannot be read back."""

import json
import os
import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from rlcvar.errors import RlcvarError
from rlcvar.storage.batch import all_or_none


def user_path(path: str | os.PathLike[str]) -> Path:
    """A path as a user gave it, with the `~` that a shell leaves in quotes and in `--flag=~/name`."""
    return Path(os.path.expanduser(path))  # noqa: PTH111 (Path's own raises for a name such as ~$book.xlsx)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path beside `path`, which takes its place only if the block succeeds."""
    with all_or_none() as batch, batch.writing(path) as scratch:
        yield scratch


def write_bytes(path: Path, content: bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(content)


def write_new(path: Path, content: bytes) -> None:
    """Write a file that must not exist yet."""
    with all_or_none() as batch:
        batch.write(path, content, replace=False)


def write_text(path: Path, text: str) -> None:
    write_bytes(path, text.encode())


def write_json(path: Path, content: Any) -> None:
    write_text(path, json.dumps(content, indent=2, ensure_ascii=False, allow_nan=False) + "\n")


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turn a failure to parse one of the workflow's own files into advice on rebuilding it."""
    try:
        yield
    except (RlcvarError, MemoryError):
        raise
    except (FileNotFoundError, IsADirectoryError, NotADirectoryError, PermissionError) as error:
        raise RlcvarError(f"cannot read {path}: {os.strerror(error.errno or 0)}") from error
    except Exception as error:  # zipfile, zlib, NumPy, json and PyArrow share no narrower base
        cause = str(error).partition("\n")[0][:120] or type(error).__name__
        raise RlcvarError(
            f"{path} is damaged ({cause}). Delete it and run the same command again, "
            f"or rebuild it with: rlcvar run --force {shlex.quote(str(path))}"
        ) from error


def check_format(path: Path, found: int, newest: int) -> None:
    if found > newest:
        raise RlcvarError(f"{path} has format {found}, and this rlcvar reads up to {newest}. Upgrade rlcvar.")


_JSON_FORMAT = 1


def write_record(path: Path, content: dict[str, Any]) -> None:
    """Write a JSON file that a later step or release will read, with its format version."""
    write_json(path, {"format": _JSON_FORMAT, **content})


def read_record(path: Path) -> dict[str, Any]:
    with reading(path):
        content: dict[str, Any] = json.loads(path.read_bytes())
        check_format(path, content.pop("format"), _JSON_FORMAT)
        return content
