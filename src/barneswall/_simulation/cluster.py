"""The executor for a Dask cluster."""

import time
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any, cast

from barneswall._simulation.executors import Job
from barneswall._version import __version__


class ClusterError(RuntimeError):
    """The cluster cannot run the campaign. What was saved is kept, and running again resumes."""


def _remote_function() -> Callable[..., Any]:
    # A nested function travels by value, so even a worker without this version can run it and say so.
    def barneswall_block(version: str, task: bytes | None = None, first: int = 0, count: int = 0) -> Any:
        import pickle

        try:
            import barneswall
        except ImportError as error:
            return f"no usable barneswall ({error})"
        if barneswall.__version__ != version:
            return f"barneswall {barneswall.__version__}"
        from barneswall._simulation.executors import timed
        from barneswall._threads import limited_to

        with limited_to(1):  # Each of a worker's threads runs a block.
            return None if task is None else timed(pickle.loads(task), first, count)

    return barneswall_block


class Cluster:
    """Runs blocks on the workers of a `distributed.Client`, or of the scheduler at an address."""

    block_seconds = 0.5  # Each costs the scheduler some milliseconds.

    def __init__(self, client: Any, timeout: float) -> None:
        try:
            import distributed
            from distributed.comm.addressing import resolve_address
        except ImportError:
            raise ClusterError("a cluster needs Dask: install barneswall with its `cluster` extra") from None
        if not isinstance(client, str | distributed.Client):
            raise TypeError(f"client must be a distributed.Client or a scheduler's address, not {client!r}")
        self._timeout, self._remote = timeout, _remote_function()
        self._owns_client = isinstance(client, str)
        self._pickled: tuple[Job, bytes] | None = None
        connect: Any = distributed.Client
        self._client = cast(Any, client)
        if self._owns_client:
            with self._reaching(f"no Dask scheduler answers at {client}"):
                # A client that fails on its address is left half made, and hangs at exit.
                resolve_address(str(client))
                self._client = connect(client, timeout=timeout, set_as_default=False)
        try:
            self._count_threads()
            with self._reaching("the cluster's workers did not answer"):
                complaints = self._client.run(self._remote, __version__, callback_timeout=timeout)
            for worker, complaint in complaints.items():
                _raise_for(complaint, f"worker {worker}")
        except BaseException:
            self.close()
            raise

    def workers(self, task: Job) -> int:
        return self._threads

    def submit(self, task: Job, first: int, count: int) -> Any:
        if self._pickled is None or self._pickled[0] is not task:
            self._pickled = task, _pickle(task)
        with self._reaching("the connection to the Dask scheduler was lost"):
            return self._client.submit(self._remote, __version__, self._pickled[1], first, count, pure=False)

    def finished(self, handles: Collection[Any], timeout: float) -> dict[Any, tuple[Any, float]]:
        deadline = time.monotonic() + timeout
        while not any(handle.done() for handle in handles) and time.monotonic() < deadline:
            time.sleep(0.005)
        if time.monotonic() > self._counted_at + 1:
            self._count_threads()
        found = {handle: self._fetch(handle) for handle in handles if handle.done()}
        return {handle: block for handle, block in found.items() if block is not None}

    def abandon(self, handles: Collection[Any]) -> None:
        for handle in handles:
            handle.release()

    def close(self) -> None:
        if self._owns_client:
            with suppress(OSError):  # A scheduler that is gone cannot be told.
                self._client.close(timeout=2)

    def _fetch(self, handle: Any) -> Any:
        from distributed import KilledWorker

        try:
            block = handle.result(timeout=1)
        except TimeoutError:  # Its worker died holding it, and Dask is running it again.
            return None
        except KilledWorker:
            raise ClusterError("one block of trials killed every worker that ran it: see the workers' logs") from None
        except CancelledError as error:
            raise ClusterError(f"the connection to the Dask scheduler was lost: {error}") from None
        _raise_for(block, "a worker")
        return block

    def _count_threads(self) -> None:
        """Counts the cluster's threads, waiting up to the timeout for there to be any."""
        deadline = time.monotonic() + self._timeout
        while True:
            with self._reaching("the connection to the Dask scheduler was lost"):
                self._threads: int = sum(self._client.nthreads(callback_timeout=self._timeout).values())
            self._counted_at = time.monotonic()
            if self._threads > 0:
                return
            if self._counted_at > deadline:
                raise ClusterError(f"the Dask scheduler has had no workers for {self._timeout:g} s: start some")
            time.sleep(0.1)

    @staticmethod
    @contextmanager
    def _reaching(complaint: str) -> Iterator[None]:
        try:
            yield
        except Exception as error:  # Dask reports a lost peer in many ways, bare `Exception` among them.
            raise ClusterError(f"{complaint}: {str(error) or type(error).__name__}") from error


def _pickle(task: Job) -> bytes:
    import cloudpickle  # type: ignore[import-untyped]

    try:
        return bytes(cloudpickle.dumps(task))
    except Exception as error:
        raise ClusterError(f"the decoder cannot be pickled, so it cannot be sent to workers: {error}") from error


def _raise_for(answer: Any, who: str) -> None:
    if isinstance(answer, str):
        raise ClusterError(f"{who} has {answer}, but this is barneswall {__version__}: install the same everywhere")
