"""Where blocks of trials run, and the executor for this machine's threads."""

import concurrent.futures
import contextlib
import threading
import time
from collections.abc import Collection
from typing import Any, Protocol

from barneswall._interrupt import cancelled_by
from barneswall._threads import limited_to


class Job(Protocol):
    """Work in numbered pieces, which give the same answers wherever they run."""

    @property
    def is_thread_safe(self) -> bool: ...

    def run(self, first: int, count: int) -> Any:
        """The answer for one block of pieces."""


def timed(job: Job, first: int, count: int) -> tuple[Any, float]:
    """A block's answer, and the seconds that it took."""
    began = time.perf_counter()
    return job.run(first, count), time.perf_counter() - began


class Executor(Protocol):
    """Runs `Job.run` somewhere. A handle stands for one block."""

    block_seconds: float  # How long a block should take, to hide the cost of handing it out.

    def workers(self, job: Job) -> int:
        """How many blocks of this job may run at once."""

    def submit(self, job: Job, first: int, count: int) -> Any:
        """Starts a block, and returns its handle."""

    def finished(self, handles: Collection[Any], timeout: float) -> dict[Any, tuple[Any, float]]:
        """Waits at most about `timeout`. For each finished block: its answer, and the seconds it took."""

    def abandon(self, handles: Collection[Any]) -> None:
        """Drops blocks whose results are no longer wanted. Once it returns, none uses the caller's decoder."""

    def close(self) -> None:
        """Lets go of its threads or its connection."""


class Threads:
    """The kernels release the GIL, so threads use every core."""

    block_seconds = 0.1  # A thousand times the cost of handing one out.

    def __init__(self, threads: int, for_any_decoder: bool) -> None:
        self._threads, self._for_any_decoder = threads, for_any_decoder
        self._pool = concurrent.futures.ThreadPoolExecutor(threads, "barneswall")
        self._cancel, self._one_at_a_time = threading.Event(), threading.Lock()

    def workers(self, job: Job) -> int:
        return self._threads if self._for_any_decoder or job.is_thread_safe else 1

    def submit(self, job: Job, first: int, count: int) -> Any:
        return self._pool.submit(self._run, job, first, count, self._cancel)

    def finished(self, handles: Collection[Any], timeout: float) -> dict[Any, tuple[Any, float]]:
        done, _ = concurrent.futures.wait(handles, timeout, concurrent.futures.FIRST_COMPLETED)
        return {handle: handle.result() for handle in done}

    def abandon(self, handles: Collection[Any]) -> None:
        self._cancel.set()
        self._cancel = threading.Event()
        concurrent.futures.wait(handles)

    def close(self) -> None:
        self._cancel.set()
        self._pool.shutdown(cancel_futures=True)

    def _run(self, job: Job, first: int, count: int, cancel: threading.Event) -> tuple[Any, float]:
        with (
            cancelled_by(cancel),
            limited_to(self._threads // self.workers(job)),
            self._one_at_a_time if self.workers(job) == 1 else contextlib.nullcontext(),
        ):
            return timed(job, first, count)
