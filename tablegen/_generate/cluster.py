"""Getting a Dask client whose workers are fit for the job."""

import asyncio
import contextlib
import json
import logging
import sys
import time
import types
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from .._errors import InputError, RunError
from .vetting import check_workers

if TYPE_CHECKING:
    from distributed import Client

LOST = "the connection to the scheduler was lost"
_MOST_WORKERS = 1024
_ASSUMED_CORES = 64
_LOCAL_SETTINGS = {
    # Nobody watches this cluster's diagnostics, and they take a tenth of a core.
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.interval": "1s",
    "distributed.admin.system-monitor.interval": "60s",
    "distributed.admin.system-monitor.gil.enabled": False,
    "distributed.scheduler.active-memory-manager.start": False,
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
    # Dask's default hands every freed array back to the system, to be paged in again.
    "distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_": 128 * 2**20,
    "distributed.nanny.pre-spawn-environ.MALLOC_MMAP_THRESHOLD_": 32 * 2**20,
    # Arrow then reuses the memory that the searches freed, instead of paging in its own.
    "distributed.nanny.environ.ARROW_DEFAULT_MEMORY_POOL": "system",
}
# Importing the libraries makes few cycles, and walking them at exit frees nothing that matters.
_COLLECT_SELDOM = "import atexit, gc; gc.set_threshold(50_000); atexit.register(gc.freeze)\n"


@dataclass(frozen=True)
class Where:
    """Where tasks run. With nothing set, on a local cluster with a worker for each core."""

    client: "Client | None" = None
    scheduler: str | None = None
    scheduler_file: str | None = None
    workers: int | None = None
    timeout: float = 30.0  # seconds to wait for a scheduler, or for any worker

    @property
    def local(self) -> bool:
        return self.client is None and self.scheduler is None and self.scheduler_file is None

    def cores(self, connected: "Client | None" = None) -> int:
        """How many to plan for. Someone else's cluster may still be growing."""
        if self.local:
            from dask.system import CPU_COUNT

            return self.workers or CPU_COUNT
        return max(_ASSUMED_CORES, sum(connected.nthreads().values()) if connected else 0)

    def __post_init__(self) -> None:
        names = "client", "scheduler", "scheduler_file", "workers"
        if len(given := [name for name in names if getattr(self, name) is not None]) > 1:
            raise InputError(f"{given[0]} and {given[1]} both say where to run; give one")
        if self.workers is not None and self.workers not in range(1, _MOST_WORKERS + 1):
            raise InputError(
                f"workers = {self.workers!r}: give a whole number from 1 to {_MOST_WORKERS}"
            )
        if not 0 < self.timeout < float("inf"):
            raise InputError(f"timeout = {self.timeout}: it must be a positive number of seconds")


@contextlib.contextmanager
def connect(where: Where, tasks: int, folder: str) -> Iterator["Client"]:
    """A client with at least one worker, all running this code and able to write to `folder`."""
    from distributed.client import ClosedClientError
    from distributed.comm import CommClosedError

    with contextlib.ExitStack() as stack:
        if where.local:
            client = stack.enter_context(_start_local(where.workers or min(where.cores(), tasks)))
        else:
            client = where.client or stack.enter_context(_join(where))
        try:
            deadline = time.monotonic() + where.timeout
            while not client.nthreads():
                if time.monotonic() > deadline:
                    raise no_workers(where.timeout)
                time.sleep(0.1)
            check_workers(client, folder)
            yield client
        except (OSError, ClosedClientError) as error:
            if isinstance(error, CommClosedError) or client.status != "running":
                raise RunError(f"{LOST}: {error}") from None
            raise


def no_workers(timeout: float) -> RunError:
    return RunError(
        f"timed out: the cluster has had no workers for {timeout:g} s; "
        "start some, or raise --timeout"
    )


def _join(where: Where) -> "Client":
    from distributed import Client, Security, comm

    address = (
        _address_in(where.scheduler_file, where.timeout)
        if where.scheduler_file
        else where.scheduler
    )
    if not address or not address.strip():
        raise InputError("the scheduler's address is empty")

    async def knock() -> None:
        """A Client that fails to connect can hang as it closes, so try the door first."""
        secrets = Security().get_connection_args("client")
        (await comm.connect(address, timeout=where.timeout, **secrets)).abort()

    try:
        with ThreadPoolExecutor(1) as thread:  # a notebook's own event loop is busy
            thread.submit(asyncio.run, knock()).result()
        return Client(address, timeout=where.timeout, set_as_default=False)
    except OSError as error:
        raise RunError(
            f"cannot reach the scheduler at {address}: timed out after {where.timeout:g} s "
            f"({error.__cause__ or error})"
        ) from None
    except (ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"cannot use the scheduler at {address}: {error}") from None


def _address_in(path: str, timeout: float) -> str:
    """Wait for a scheduler that is starting to write its file. Dask would wait for ever."""
    deadline = time.monotonic() + timeout
    while True:
        with contextlib.suppress(OSError, ValueError, KeyError, TypeError):
            return str(json.loads(Path(path).read_bytes())["address"])
        if time.monotonic() > deadline:
            raise RunError(
                f"timed out: no scheduler's address appeared in {path} within {timeout:g} s"
            )
        time.sleep(0.1)


@contextlib.contextmanager
def _start_local(workers: int) -> Iterator["Client"]:
    import dask
    from distributed import Client, LocalCluster

    with dask.config.set(_LOCAL_SETTINGS):
        with _main_module_hidden():
            cluster = LocalCluster(
                n_workers=workers,
                threads_per_worker=1,
                memory_limit=0,
                preload=[_COLLECT_SELDOM],
                host="127.0.0.1",
                dashboard_address="127.0.0.1:0",
                scheduler_kwargs={"dashboard": False},
                silence_logs=logging.CRITICAL,
            )
        with cluster, Client(cluster, set_as_default=False) as client:
            yield client


@contextlib.contextmanager
def _main_module_hidden() -> Iterator[None]:
    """New workers import the main script, which reruns one that has no `__main__` guard."""
    main, sys.modules["__main__"] = sys.modules["__main__"], types.ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = main
