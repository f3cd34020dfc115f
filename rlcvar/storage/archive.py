"""Named arrays with a JSON description, in one versioned `.npz` file that holds no pickle."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from rlcvar.errors import RlcvarError
from rlcvar.storage.files import check_format, reading, replacing, user_path

_FORMAT = 1


def write_archive(path: Path, kind: str, arrays: dict[str, np.ndarray], description: dict[str, Any]) -> None:
    text = json.dumps({"kind": kind, "format": _FORMAT, **description}, allow_nan=False)
    with replacing(path) as scratch, scratch.open("wb") as file:
        np.savez(file, allow_pickle=False, description=np.frombuffer(text.encode(), np.uint8), **arrays)


def read_archive(path: Path, kind: str) -> tuple[dict[str, np.ndarray], dict[str, Any]]:
    with reading(path), user_path(path).open("rb") as file:
        # Someone else's file is not a damaged one of ours, and nobody should be told to delete it.
        foreign = RlcvarError(f"{path} is not an rlcvar {kind}")
        if file.read(2) != b"PK":  # NumPy would go on to suggest unpickling it
            raise ValueError("not an archive") if path.suffix == ".npz" else foreign
        file.seek(0)
        stored = np.load(file, allow_pickle=False)
        description = json.loads(stored["description"].tobytes()) if "description" in stored else {}
        if description.pop("kind", None) != kind:
            raise foreign
        arrays = {name: stored[name] for name in stored if name != "description"}
        check_format(path, description.pop("format"), _FORMAT)
        return arrays, description
