"""A lock for object stores, which lapses when its holder dies.

Locks are numbered, and the highest counts. Taking over means creating the next number, which
the store lets only one run do.
"""

import contextlib
import json
import os
import socket
import threading
import time

from . import files

LAPSES_AFTER = 120.0  # seconds without a heartbeat


class Lease:
    def __init__(self, folder: str) -> None:
        self._folder = folder
        self._number = 0
        self._stop = threading.Event()
        self._beating = threading.Thread(target=self._beat, daemon=True)

    def acquire(self) -> str | None:
        """Take the lock, or say who has it."""
        numbers = self._numbers()
        if numbers and (holder := self._living_holder(numbers[-1])):
            return holder
        self._number = numbers[-1] + 1 if numbers else 1
        try:
            self._write(time.time(), "create")
        except FileExistsError:
            return "which has just started"
        if not self.held():
            return "which has just started"
        files.remove(self._folder, [str(number) for number in numbers])
        self._beating.start()
        return None

    def held(self) -> bool:
        return self._numbers()[-1:] == [self._number]

    def release(self) -> None:
        self._stop.set()
        self._beating.join()
        with contextlib.suppress(Exception):  # if the store is gone, the lease lapses anyway
            self._write(0.0)

    def _numbers(self) -> list[int]:
        return sorted(int(name) for name in files.listing(self._folder) if name.isdigit())

    def _living_holder(self, number: int) -> str | None:
        import psutil

        try:
            note = json.loads(files.read(f"{self._folder}/{number}"))
        except (FileNotFoundError, ValueError):
            return None
        dead = note["host"] == socket.gethostname() and not psutil.pid_exists(note["pid"])
        if dead or time.time() - note["time"] > LAPSES_AFTER:
            return None
        return f"process {note['pid']} on {note['host']}"

    def _write(self, when: float, mode: str = "overwrite") -> None:
        fs, path = files.remote(f"{self._folder}/{self._number}")
        note = {"host": socket.gethostname(), "pid": os.getpid(), "time": when}
        fs.pipe_file(path, json.dumps(note).encode(), mode=mode)

    def _beat(self) -> None:
        while not self._stop.wait(LAPSES_AFTER / 8):
            with contextlib.suppress(Exception):  # a missed beat is made up by the next
                self._write(time.time())
