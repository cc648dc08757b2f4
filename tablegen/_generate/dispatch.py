"""Submitting tasks to Dask and collecting what they return."""

import contextlib
import pickle
import queue
import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import TYPE_CHECKING, Any, TypeVar

from .._errors import RunError
from .cluster import LOST, no_workers
from .vetting import code_check

if TYPE_CHECKING:
    from distributed import Client, Future

_Job = TypeVar("_Job")
_IN_FLIGHT = 2048  # jobs on the scheduler at once, which bounds its memory and the client's


class Dispatcher:
    def __init__(self, client: "Client", timeout: float) -> None:
        self._client, self._timeout = client, timeout
        self._runner = _runner()
        self._staffed = time.monotonic()  # when a worker was last seen

    def submit(
        self, label: str, priority: int, call: tuple[Any, ...], *after: "Future"
    ) -> "Future":
        """Run call[0] on the rest of `call`, followed by the results of `after`."""
        key = f"{label}-{uuid.uuid4().hex}"
        payload = pickle.dumps(call)
        return self._client.submit(
            self._runner, payload, *after, key=key, priority=priority, retries=1
        )

    def results(
        self, jobs: Iterable[_Job], start: Callable[[int, _Job], "Future"]
    ) -> Iterator[tuple[_Job, Any]]:
        """Each job with its result, as it finishes. `start` gets a priority that falls by job."""
        waiting = enumerate(jobs)
        running: dict[Any, tuple[Future, _Job]] = {}
        done: queue.SimpleQueue[Any] = queue.SimpleQueue()
        try:
            while True:
                for number, job in islice(waiting, _IN_FLIGHT - len(running)):
                    future = start(-number, job)
                    running[future.key] = future, job
                    future.add_done_callback(lambda future: done.put(future.key))
                if not running:
                    return
                key = self._next(done)
                future, job = running[key]
                try:
                    result = future.result(timeout=1)
                except Exception as error:
                    self._check_cluster()
                    if future.status == "error" or not isinstance(error, TimeoutError):
                        raise _failure(key, error) from error
                    # Its worker died before the result was fetched, and Dask is redoing it.
                    done.put(key)
                    continue
                del running[key]
                self._staffed = time.monotonic()
                yield job, pickle.loads(result)
        finally:
            if running and self._client.status == "running":
                with contextlib.suppress(OSError):
                    self._client.cancel([future for future, _ in running.values()])

    def _next(self, done: "queue.SimpleQueue[Any]") -> Any:
        while True:
            try:
                return done.get(timeout=1)
            except queue.Empty:
                self._check_cluster()

    def _check_cluster(self) -> None:
        if self._client.status != "running":
            raise RunError(LOST)
        if self._client.nthreads():
            self._staffed = time.monotonic()
        elif time.monotonic() - self._staffed > self._timeout:
            raise no_workers(self._timeout)


def _failure(key: str, error: BaseException) -> RunError:
    return RunError(f"task {key.rpartition('-')[0]} failed: {type(error).__name__}: {error}")


def _runner() -> Callable[..., bytes]:
    """A wrapper that travels by value and passes only bytes, so the scheduler needs no tablegen.

    It checks the code in every task, since a worker may join after the first check.
    """
    check_code = code_check()

    def run(payload: bytes, *earlier: bytes) -> bytes:
        if fault := check_code():
            from distributed import get_worker

            raise RuntimeError(f"worker {get_worker().name} ({get_worker().address}) {fault}")
        function, *arguments = pickle.loads(payload)
        return pickle.dumps(function(*arguments, *map(pickle.loads, earlier)))

    return run
