"""Write one line's calibration record, to be signed off."""

from pathlib import Path
from typing import Any

from rlcvar.config.economy import Floor
from rlcvar.storage.files import write_record, write_text
from rlcvar.studies.paper.constrained.observed import Pool
from rlcvar.studies.paper.pages.calibration_record import calibration_record, constrained_record, record_page
from rlcvar.studies.paper.tables.calibration import CalibrationInputs


def run(
    settings: dict[str, Any],
    floor: Floor,
    decimals: int,
    pool: Pool | None,
    shocks: list[float],
    constrained: list[Path],
    observed: list[Path],
    policies: list[Path],
    held_out: Path,
    page: Path,
    record: Path,
    **scores: list[Path],
) -> None:
    """`pool` is None, and `constrained` empty, for a line that the constrained agent does not serve."""
    inputs = CalibrationInputs.model_validate(settings | scores)
    content = calibration_record(inputs, floor, policies, held_out)
    if pool:
        content["constrained"] = constrained_record(inputs, constrained[0], *pool.read(observed), shocks)
    write_record(record, content)
    write_text(page, record_page(content, decimals))
    print(f"{content['lob']}: {(content['constrained'] or content)['outcome']}")
