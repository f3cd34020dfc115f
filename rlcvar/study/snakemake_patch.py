"""Two changes to Snakemake's behaviour, for which it has no option. tests/workflow guards both."""

from typing import Any

from snakemake.dag import DAG

_update_needrun = DAG.update_needrun


async def _update_needrun_with_gaps(dag: DAG, *arguments: Any, **options: Any) -> None:
    for job in dag.jobs:
        if not dag.finished(job):
            dag.reason(job).missing_output.update([file for file in job.output if not await file.exists()])
    await _update_needrun(dag, *arguments, **options)


def rebuild_missing_files() -> None:
    """Rebuild a missing file even when all that follows from it exists.

    Snakemake removes a failed job's outputs, yet records the job's new settings and inputs. The next run
    then finds nothing changed and no target missing, and would leave the old tables in place.
    """
    DAG.update_needrun = _update_needrun_with_gaps


def drop_default_rate_limit(scheduling: Any) -> None:
    """Do without the default limit of 100 jobs a second, which this workflow never reaches.

    Under any limit, each finished job leaves behind a timer that wakes the scheduler every second for the
    rest of the run. After a hundred jobs, that takes a whole core. A limit of the user's own is kept.
    """
    limit = scheduling.max_jobs_per_timespan
    if limit and (limit.max_jobs, limit.timespan) == (100, 1):
        scheduling.max_jobs_per_timespan = None
