import inspect
import threading
from types import SimpleNamespace

from snakemake.scheduling.job_scheduler import JobScheduler

from rlcvar.pipeline.snakemake_patch import keep_one_timer


def test_many_requests_wake_the_scheduler_once_and_it_can_ask_again(monkeypatch):
    assert "self._schedule_reevalutation(" in inspect.getsource(JobScheduler.schedule)
    monkeypatch.setattr(JobScheduler, "_schedule_reevalutation", None)
    keep_one_timer()
    timers = []

    def timer(delay, wake):
        timers.append(wake)
        return SimpleNamespace(start=lambda: None)

    monkeypatch.setattr(threading, "Timer", timer)
    scheduler = SimpleNamespace(_open_jobs=threading.Semaphore(0))
    for rounds in (1, 2):
        for _ in range(50):
            JobScheduler._schedule_reevalutation(scheduler, 1)
        assert len(timers) == rounds
        timers[-1]()
        assert scheduler._open_jobs.acquire(blocking=False)
