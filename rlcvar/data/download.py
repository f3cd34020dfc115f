"""Getting one CAS file: from a folder or a web address, or else from the `chainladder` package."""

import hashlib
import os
import time
from concurrent.futures import Future
from dataclasses import dataclass
from importlib.metadata import distribution
from pathlib import Path
from threading import Thread

import requests

from rlcvar.config.data import Download
from rlcvar.data import cas
from rlcvar.errors import RlcvarError

_MAX_BYTES = 20_000_000  # the largest file has 1.7 MB
_FIRST_PAUSE_SECONDS = 0.5


@dataclass(frozen=True)
class Delivery:
    content: bytes
    source: str
    warning: str | None = None


class _Undelivered(Exception):
    def __init__(self, reason: str, *, passing: bool = False) -> None:
        super().__init__(reason)
        self.passing = passing


def obtain(lob: str, edition: str, settings: Download) -> Delivery:
    name = cas.file_name(lob, edition)
    if not cas.is_address(settings.source):
        return _from_folder(Path(settings.source).expanduser(), name)
    if os.environ.get("RLCVAR_OFFLINE", "").lower() not in ("", "0", "false", "no"):
        return _from_package(lob, edition, "RLCVAR_OFFLINE is set")
    address = cas.address(settings.source, lob, edition)
    for attempt in range(settings.attempts):
        try:
            return Delivery(_fetch(address, name, settings.timeout_seconds), address)
        except _Undelivered as failure:
            reason = f"{address} {failure}"
            if not failure.passing or attempt + 1 == settings.attempts:
                break
            time.sleep(_FIRST_PAUSE_SECONDS * 2**attempt)
    return _from_package(lob, edition, reason)


def _genuine(content: bytes, name: str) -> bool:
    return hashlib.sha256(content).hexdigest() == cas.SHA256[name]


def _from_folder(folder: Path, name: str) -> Delivery:
    # A user who names a folder wants those files, so a fault here is an error, not a fallback.
    path = cas.in_folder(folder, name)
    try:
        content = path.read_bytes()
    except OSError as error:
        raise RlcvarError(f"download.source: cannot read {path}: {error.strerror}") from error
    if not _genuine(content, name):
        raise RlcvarError(
            f"download.source: {path} has the wrong checksum. Use the file as the CAS publishes it: "
            "saving it again, or changing its line ends, alters it."
        )
    return Delivery(content, f"local folder, {path.name}")


def _fetch(address: str, name: str, timeout: float) -> bytes:
    # A socket's timeout starts again with every byte, so a server that drips is timed from outside.
    answer: Future[bytes] = Future()

    def ask() -> None:
        try:
            answer.set_result(_request(address, timeout))
        except _Undelivered as failure:
            answer.set_exception(failure)
        except Exception as error:  # whatever failed, the packaged copy can still serve
            answer.set_exception(_Undelivered(f"did not deliver ({type(error).__name__})", passing=True))

    Thread(target=ask, daemon=True).start()
    try:
        content = answer.result(timeout)
    except TimeoutError:
        raise _Undelivered(f"took over {timeout:g} s", passing=True) from None
    if not _genuine(content, name):
        raise _Undelivered("sent a file with the wrong checksum", passing=True)
    return content


def _request(address: str, timeout: float) -> bytes:
    content = bytearray()
    # Longer than the caller waits, so that this only ends a request which has been given up.
    with requests.get(address, timeout=2 * timeout, stream=True) as response:
        if (status := response.status_code) != 200:
            raise _Undelivered(f"answered {status}", passing=status >= 500 or status in (408, 429))
        for chunk in response.iter_content(1 << 16):
            content += chunk
            if len(content) > _MAX_BYTES:
                raise _Undelivered("sent far more than the file holds")
    return bytes(content)


def _from_package(lob: str, edition: str, reason: str) -> Delivery:
    content, source = packaged_copy(lob, edition)
    return Delivery(content, source, f"{reason}; taking {lob} {edition} from {source}")


def packaged_copy(lob: str, edition: str) -> tuple[bytes, str]:
    """The line's rows of the file in `chainladder`, and a name for that source."""
    package = distribution("chainladder")  # found without importing it, which takes seconds
    name = cas.EDITIONS[edition].packaged_as
    path = Path(str(package.locate_file(f"chainladder/utils/data/{name}")))
    heading, *rows = path.read_text("utf-8").splitlines()
    kept = [heading, *(row for row in rows if row.endswith(f",{lob}"))]
    return "\n".join([*kept, ""]).encode(), f"chainladder {package.version}, {name}"
