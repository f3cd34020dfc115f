"""Write one line's calibration record, to be signed off."""

from pathlib import Path
from typing import Any

from rlcvar.config.economy import Floor
from rlcvar.storage.files import write_record, write_text
from rlcvar.studies.paper.pages.calibration_record import calibration_record, record_page
from rlcvar.studies.paper.tables.calibration import CalibrationInputs


def run(
    settings: dict[str, Any],
    floor: Floor,
    decimals: int,
    policies: list[Path],
    held_out: Path,
    page: Path,
    record: Path,
    **scores: list[Path],
) -> None:
    content = calibration_record(
        CalibrationInputs.model_validate(settings | scores), floor, policies, held_out
    )
    write_record(record, content)
    write_text(page, record_page(content, decimals))
    print(f"{content['lob']}: {content['outcome']}")
