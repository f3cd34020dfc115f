"""Get one CAS file, and record where it came from."""

import hashlib
import sys
from pathlib import Path

from rlcvar.config.data import Download
from rlcvar.data.download import obtain
from rlcvar.storage.files import write_bytes, write_record


def run(
    lob: str, edition: str, source: str, timeout_seconds: float, attempts: int, csv: Path, record: Path
) -> None:
    delivery = obtain(
        lob, edition, Download(source=source, timeout_seconds=timeout_seconds, attempts=attempts)
    )
    if delivery.warning:
        print(f"warning: {delivery.warning}", file=sys.stderr)
    write_bytes(csv, delivery.content)
    digest = hashlib.sha256(delivery.content).hexdigest()
    write_record(record, {"lob": lob, "edition": edition, "source": delivery.source, "sha256": digest})
