"""The thread that does a dashboard's slow jobs, one after another."""

import threading
import time
from collections.abc import Callable, Hashable
from functools import partial

from tvar_nb.support.blas import one_blas_thread
from tvar_nb.support.blocks import sparing_a_core
from tvar_nb.support.errors import TvarWarning, collecting_warnings
from tvar_nb.support.progress import Listener, progress_listener

from .work import Job, Work

_QUIET = 0.35  # Seconds after a frame for which jobs hold still, since a slider may move on.


class _Unwanted(Exception):
    """Stops a job whose settings have been changed."""


class Background:
    """`finished` gets each job's warnings and any error. It redraws, which hands over the next jobs."""

    def __init__(
        self, progress: Listener, finished: Callable[[list[TvarWarning], Exception | None], None]
    ) -> None:
        self._progress, self._finished = progress, finished
        self._lock = threading.Lock()
        self._jobs: dict[Hashable, tuple[Work, Job]] = {}
        self._failed: set[Hashable] = set()
        self._quiet_until = 0.0
        self._thread: threading.Thread | None = None

    @property
    def is_busy(self) -> bool:
        """Whether a job is waiting or running."""
        return bool(self._jobs)

    def take(self, work: Work, jobs: list[Job]) -> None:
        """Do these jobs and no others. One that has failed is not tried again."""
        named = {(work, job.task, job.key): (work, job) for job in jobs}
        with self._lock:
            self._quiet_until = time.monotonic() + _QUIET
            self._jobs = {name: job for name, job in named.items() if name not in self._failed}
            if self._jobs and self._thread is None:
                self._thread = threading.Thread(target=self._run, daemon=True)
                self._thread.start()

    def wait(self) -> None:
        """Return when nothing is left to do."""
        while thread := self._thread:
            thread.join()

    def _run(self) -> None:
        while True:
            with self._lock:
                if not self._jobs:
                    self._thread = None
                    return
                name, (work, job) = next(iter(self._jobs.items()))
            self._do(name, work, job)

    def _do(self, name: Hashable, work: Work, job: Job) -> None:
        listener, failure = partial(self._listen, name, job), None
        with one_blas_thread(), sparing_a_core(), progress_listener(listener), collecting_warnings() as said:
            try:
                listener("", 0, 1)
                work.now(*job)
            except _Unwanted:
                return
            except Exception as error:
                self._failed.add(name)
                failure = error
        with self._lock:
            self._jobs.pop(name, None)
        self._finished(said, failure)

    def _listen(self, name: Hashable, job: Job, step: str, done: int, total: int) -> None:
        while name in self._jobs and time.monotonic() < self._quiet_until:
            time.sleep(0.02)
        if name not in self._jobs:
            raise _Unwanted
        self._progress(
            job.task if step.lower() in job.task.lower() else f"{job.task} ({step.lower()})", done, total
        )
