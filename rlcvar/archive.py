"""Named arrays with a JSON description, in one versioned `.npz` file that holds no pickle."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from rlcvar.errors import RlcvarError
from rlcvar.files import check_format, reading, replacing

_FORMAT = 1


def write_archive(path: Path, kind: str, arrays: dict[str, np.ndarray], description: dict[str, Any]) -> None:
    text = json.dumps({"kind": kind, "format": _FORMAT, **description}, allow_nan=False)
    with replacing(path) as scratch, scratch.open("wb") as file:
        np.savez(file, allow_pickle=False, description=np.frombuffer(text.encode(), np.uint8), **arrays)


def read_archive(path: Path, kind: str) -> tuple[dict[str, np.ndarray], dict[str, Any]]:
    with reading(path), path.open("rb") as file:
        if file.read(2) != b"PK":  # NumPy would go on to suggest unpickling it
            raise ValueError(f"not an rlcvar {kind}")
        file.seek(0)
        arrays = dict(np.load(file, allow_pickle=False))
        description = json.loads(arrays.pop("description").tobytes()) if "description" in arrays else {}
        if description.pop("kind", None) != kind:
            raise RlcvarError(f"{path} is not an rlcvar {kind}")
        check_format(path, description.pop("format"), _FORMAT)
        return arrays, description
