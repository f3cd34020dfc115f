"""Two changes to Snakemake's behaviour, for which it has no option. tests/workflow guards both."""

import threading
from typing import Any

import snakemake.api  # noqa: F401  # snakemake.dag cannot be the first of its modules to be imported
from snakemake.dag import DAG
from snakemake.scheduling.job_scheduler import JobScheduler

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


def _wake_once(scheduler: JobScheduler, delay: float) -> None:
    def wake() -> None:
        del scheduler.rlcvar_timer
        scheduler._open_jobs.release()

    if not hasattr(scheduler, "rlcvar_timer"):
        scheduler.rlcvar_timer = threading.Timer(delay, wake)
        scheduler.rlcvar_timer.start()


def keep_one_timer() -> None:
    """Let the scheduler wait on one timer at a time.

    It sets a timer whenever it wakes, so each finished job adds one that repeats every second for the rest
    of the run. After a few hundred jobs, those take a whole core.
    """
    JobScheduler._schedule_reevalutation = _wake_once  # Snakemake's spelling
