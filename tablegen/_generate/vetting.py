"""Checking that workers run the client's code and can write to the output."""

import uuid
from collections.abc import Callable
from typing import TYPE_CHECKING

from .._catalogue import files
from .._errors import RunError
from .._fingerprint import fingerprint

if TYPE_CHECKING:
    from distributed import Client


def code_check() -> Callable[[], str]:
    """A function that says what is wrong with the code of the worker that calls it.

    Being nested, it travels by value, and so runs where tablegen is missing.
    """
    expected = fingerprint()

    def check() -> str:
        try:
            from tablegen._fingerprint import fingerprint as theirs
        except ImportError as error:
            return f"cannot import this version of tablegen ({error})"
        if theirs() != expected:
            return f"has different tablegen code ({theirs()}, not {expected})"
        return ""

    return check


def check_workers(client: "Client", folder: str) -> None:
    """Fail, naming each worker that is unfit."""
    check_code, token = code_check(), f".{uuid.uuid4().hex}.tmp"

    def check() -> str:
        if fault := check_code():
            return fault
        from uuid import uuid4

        from tablegen._catalogue import files as theirs

        try:
            if not theirs.exists(f"{folder}/{token}"):
                return f"cannot write to the output: it does not see {folder} as the client does"
            own = f".{uuid4().hex}.tmp"
            theirs.write(f"{folder}/{own}", b"", durable=False)
            theirs.remove(folder, [own])
        except Exception as error:
            return f"cannot write to the output {folder}: {error}"
        return ""

    files.write(f"{folder}/{token}", b"", durable=False)
    try:
        answers = client.run(check, on_error="ignore")  # a worker that has just died is no fault
    finally:
        files.remove(folder, [token])
    workers = client.scheduler_info(n_workers=-1)["workers"] if any(answers.values()) else {}
    faults = [
        f"worker {workers.get(address, {}).get('name', '')} ({address}) {fault}"
        for address, fault in sorted(answers.items())
        if fault
    ]
    if faults:
        more = [f"and {len(faults) - 5} more"] if len(faults) > 5 else []
        raise RunError("\n".join(faults[:5] + more))
