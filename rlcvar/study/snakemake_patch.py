"""Making Snakemake rebuild a missing file even when all that follows from it exists.

Snakemake removes a failed job's outputs, yet records the job's new settings and inputs. The next run
then finds nothing changed and no target missing, and would leave the old tables in place.
"""

from typing import Any

from snakemake.dag import DAG

_update_needrun = DAG.update_needrun


async def _update_needrun_with_gaps(dag: DAG, *arguments: Any, **options: Any) -> None:
    for job in dag.jobs:
        if not dag.finished(job):
            dag.reason(job).missing_output.update([file for file in job.output if not await file.exists()])
    await _update_needrun(dag, *arguments, **options)


def rebuild_missing_files() -> None:
    """Snakemake has no option for this, so its method is wrapped. tests/workflow/test_faults.py guards it."""
    DAG.update_needrun = _update_needrun_with_gaps
