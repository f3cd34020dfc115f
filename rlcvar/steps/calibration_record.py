"""Write one line's calibration record, to be signed off."""

from pathlib import Path

from rlcvar.config.economy import Floor
from rlcvar.config.evidence import Report
from rlcvar.files import write_record, write_text
from rlcvar.report.pages.calibration_record import calibration_record, record_page
from rlcvar.report.tables.evidence import Brief, Evidence


def run(
    brief: Brief,
    floor: Floor,
    report: Report,
    stochastic: list[Path],
    fixed_shock: list[Path],
    policies: list[Path],
    held_out: Path,
    page: Path,
    record: Path,
) -> None:
    confidence = report.confidence
    evidence = Evidence.read(brief, confidence, stochastic, fixed_shock)
    content = calibration_record(evidence, floor, confidence, policies, held_out)
    write_record(record, content)
    write_text(page, record_page(content, report.decimals))
    print(f"{content['lob']}: {content['outcome']}")
