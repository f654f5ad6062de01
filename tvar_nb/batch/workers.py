"""Recordings in other processes, on this machine or on a Dask cluster.

Each worker is a fresh Python that takes one recording at a time through a pipe. Unlike a pool from
`multiprocessing`, it needs no main guard in the user's script, and its death points to one recording.
"""

import os
import pickle
import subprocess
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing, contextmanager, suppress
from importlib import import_module
from importlib.util import find_spec
from math import ceil
from queue import SimpleQueue
from typing import BinaryIO

from .. import __version__
from ..support.blocks import thread_count
from ..support.child_process import pipes_to_parent, start_child
from ..support.errors import TvarError, warn
from .outcomes import Outcome, failure
from .planning import RecordingPlan

THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
CONNECT_SECONDS = 10
MOST_PER_TASK = 50  # recordings; a cluster's task starts one worker for all of them

Workers = Callable[[Sequence[RecordingPlan]], Generator[Outcome, None, None]]


class Worker:
    """A process that is started when first needed, and again after it has died."""

    def __init__(self, threads: int, *, quiet: bool) -> None:
        self._threads, self._quiet, self._closed = threads, quiet, False
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()

    def start(self) -> None:
        """Ahead of need."""
        self._process = self._start()

    def run(self, plan: RecordingPlan) -> Outcome:
        with self._lock:
            if self._closed:
                return failure(plan.name, "The run was stopped.")
            process = self._process = self._process or self._start()
        assert process.stdin and process.stdout
        try:
            pickle.dump(plan, process.stdin)
            process.stdin.flush()
            return pickle.load(process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            self._stop()
            return failure(
                plan.name,
                f"The process that analysed it died (exit code {process.returncode}), perhaps for want of "
                "memory. Run again, with fewer --jobs if it recurs.",
            )

    def close(self) -> None:
        self._closed = True
        self._stop()

    def _start(self) -> "subprocess.Popen[bytes]":
        return start_child(__name__, dict.fromkeys(THREAD_LIMITS, str(self._threads)), quiet=self._quiet)

    def _stop(self) -> None:
        with self._lock:
            process, self._process = self._process, None
        if process is not None:
            with suppress(OSError), process:  # Leaving closes the pipes and waits.
                process.kill()


def serve() -> None:
    """The life of a worker: plans in on standard input, outcomes out."""
    orders, replies = pipes_to_parent()
    plans: SimpleQueue[RecordingPlan] = SimpleQueue()
    threading.Thread(target=_take_orders, args=[orders, plans], daemon=True).start()
    from .running import run_in_corpus

    for name in "pandas", "numba":  # Every plan needs them, and the first may not have come yet.
        import_module(name)
    with suppress(BrokenPipeError):
        while True:
            pickle.dump(run_in_corpus(plans.get()), replies)
            replies.flush()
    os._exit(1)


def _take_orders(orders: BinaryIO, plans: "SimpleQueue[RecordingPlan]") -> None:
    """A worker whose run was killed must not go on writing."""
    try:
        while True:
            plans.put(pickle.load(orders))
    finally:
        os._exit(1)


@contextmanager
def local_workers(processes: int | None, *, quiet: bool) -> Iterator[Workers]:
    """What gives the outcomes of plans as they come, from `processes` workers: by default one for each core.

    The workers last from one call to the next, since starting them takes seconds. One starts at once, so
    that it is ready when a rerun has found the one recording that was corrected.
    """
    workers = [Worker(thread_count(), quiet=quiet)]

    def run_all(plans: Sequence[RecordingPlan]) -> Generator[Outcome, None, None]:
        count = min(processes or thread_count(), len(plans))
        if count != len(workers):  # The cores are shared out anew.
            close()
            # One worker's notice that it is compiling will do.
            workers.extend(
                Worker(max(thread_count() // count, 1), quiet=quiet or number > 0) for number in range(count)
            )
        idle: SimpleQueue[Worker] = SimpleQueue()
        for worker in workers:
            idle.put(worker)

        def run(plan: RecordingPlan) -> Outcome:
            worker = idle.get()
            try:
                return worker.run(plan)
            finally:
                idle.put(worker)

        with ThreadPoolExecutor(count) as pool:
            try:
                yield from (
                    future.result() for future in as_completed([pool.submit(run, plan) for plan in plans])
                )
            except BaseException:
                close()
                raise

    def close() -> None:
        while workers:
            workers.pop().close()

    try:
        workers[0].start()
        yield run_all
    finally:
        close()


def run_on_cluster(plans: Sequence[RecordingPlan], address: str) -> Generator[Outcome, None, None]:
    """Outcomes as they come from the Dask cluster whose scheduler is at `address`."""
    try:
        import distributed
    except ImportError:
        raise TvarError('A cluster needs Dask. Install it with: pip install "dask[distributed]"') from None
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError):
        raise TvarError(
            f"No Dask scheduler answers at {address}. Check that it runs; addresses look like tcp://HOST:8786."
        ) from None
    with client:
        if client.run_on_scheduler(find_spec, "tvar_nb") is None:  # It must unpickle the tasks.
            raise TvarError(
                f"The Dask scheduler at {address} lacks tvar-nb. Install version {__version__} there, as on "
                "the workers, and start it again."
            )
        threads = sum(client.nthreads().values())
        if not threads:
            warn(f"The cluster at {address} has no workers yet. The run waits for them.")
        count = min(max(4 * threads, ceil(len(plans) / MOST_PER_TASK)), len(plans))
        batches = {
            client.submit(_run_batch, _Batch(plans[first::count]), pure=False): plans[first::count]
            for first in range(count)
        }
        for future in distributed.as_completed(batches, loop=client.loop):
            try:
                outcomes = future.result()
            except Exception as error:  # A machine was lost, or lacks the package.
                reason = f"The cluster could not analyse it ({type(error).__name__}: {error}). Run again."
                outcomes = [failure(plan.name, reason) for plan in batches[future]]
            yield from outcomes


class _Batch:
    """Plans in a wrapping that Dask does not look into."""

    def __init__(self, plans: Sequence[RecordingPlan]) -> None:
        self.plans, self.version = plans, __version__


def _run_batch(batch: _Batch) -> list[Outcome]:
    """A Dask task. Its own process keeps a crash, and the warnings, apart from other tasks."""
    if batch.version != __version__:
        raise TvarError(f"it has tvar-nb {__version__}, not {batch.version}")
    with closing(Worker(1, quiet=False)) as worker:
        return [worker.run(plan) for plan in batch.plans]
