"""What must hold of any row: boundaries that fit together, and limits that are met."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .frame import Array, Frame
from .looks import SIZE_OF, mirror

# The 1e-12 that the definition allows, and a tenth more for the evaluator's own rounding.
_ALLOWANCE = 1.1e-12

# Each limit and the column that it bounds.
ERROR_LIMITS = {
    "alpha": "attained_alpha",
    "alpha_tox": "attained_alpha_tox",
    "beta": "attained_power",
    "beta_2": "attained_power_2",
    "beta_both": "attained_power_both",
}


class Fault(NamedTuple):
    """The rows in which two columns disagree."""

    where: Array
    first: str
    second: str
    reason: str

    def describe(self, rows: Frame, i: int) -> str:
        a, b = (f"{name} = {rows[name][i]:.10g}" for name in (self.first, self.second))
        return f"{a} and {b} clash: {self.reason}"


def clashes(rows: Frame) -> Iterator[Fault]:
    """Pairs of boundaries that contradict each other. A null one clashes with nothing."""
    for a, b in ("n1", "n2"), ("n2", "n"), ("n1", "n"):
        yield Fault(rows[a] >= rows[b], a, b, "sizes are cumulative, so each must exceed the last")
    sizes = {**SIZE_OF, "t1": "n1", "t": "n", "tox_stop1": "n1", "tox_stop": "n"}
    for name, size in sizes.items():
        yield Fault(rows[name] > rows[size], name, size, "a count cannot exceed the patients")
    own = mirror(rows, rows["p0"] > rows["p1"])
    for name in "r1", "r2", "r", "t1", "t":
        always = own[name] >= own[sizes[name]]
        yield Fault(always, name, sizes[name], "no trial could pass this boundary")
    for name in "tox_stop1", "tox_stop":
        yield Fault(rows[name] < 1, name, sizes[name], "no trial could pass this boundary")
    for a, b in ("r1", "e1"), ("r2", "e2"):
        yield Fault(own[a] >= own[b], a, b, "no count is left on which the trial goes on")
    for a, b in ("r1", "r2"), ("r2", "r"), ("r1", "r"), ("t1", "t"):
        yield Fault(own[a] > own[b], a, b, "the earlier look fails trials sure to pass the later")


def misses(rows: Frame) -> Iterator[Fault]:
    """The limits that rows break. A null limit is never broken."""
    for limit, attained in ERROR_LIMITS.items():
        error = rows[attained] if limit.startswith("alpha") else 1 - rows[attained]
        yield Fault(error > rows[limit] + _ALLOWANCE, attained, limit, "the limit is not met")
    for a, b in ("n", "n_max"), ("n1", "n1_max"), ("n1_min", "n1"):
        yield Fault(rows[a] > rows[b], a, b, "the limit is not met")


def first_fault(rows: Frame, faults: Iterator[Fault]) -> tuple[int, str] | None:
    """The index and the description of a faulty row, if there is one."""
    for fault in faults:
        if fault.where.any():
            i = int(np.argmax(fault.where))
            return i, fault.describe(rows, i)
    return None
