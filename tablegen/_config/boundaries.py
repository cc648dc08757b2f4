"""A design that the user already has: its rates, its boundaries and any limits to hold it to."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from .._columns import BOUNDARIES
from .._designs import DESIGNS, Design
from .._errors import InputError
from .scenario import from_parsed, plain
from .values import KEYS, axis, normalise_keys, parse

_MOST_RATES = 1001
_LIMITS = ("alpha", "beta", "alpha_tox")


class Given(NamedTuple):
    scenario: dict[str, Any]
    boundaries: dict[str, Any]  # every one of the design's, with None for those left out
    at: list[float]
    at_2: list[float]


def given_design(design: Design, given: Mapping[str, Any]) -> Given:
    raw = normalise_keys(given, [*KEYS[1:], *BOUNDARIES, "at", "at_2"])
    at, at_2 = (
        [float(rate) for rate in axis(key, raw.pop(key), _MOST_RATES)] if key in raw else []
        for key in ("at", "at_2")
    )
    if at_2 and not design.second_rate:
        raise InputError(f"at_2 does not apply to {design.name}, which has one endpoint")
    if at_2 and not at:
        raise InputError("at_2 needs at")
    if len(at) * len(at_2) > 4 * _MOST_RATES:
        raise InputError(f"at and at_2 make more than the limit of {4 * _MOST_RATES} points")

    values = {key: parse(key, value) for key, value in raw.items()}
    counts = {key: plain(key, values.pop(key)) for key in BOUNDARIES if key in values}
    for key in counts.keys() - set(design.boundaries):
        others = [d.name for d in DESIGNS.values() if counts.keys() <= set(d.boundaries)]
        hint = f"; {others[0]} has all these boundaries" if others else ""
        raise InputError(f"{key} does not apply to {design.name}{hint}")
    needed = [key for key in design.boundaries if key in ("n1", "n2", "n", "r", "t")]
    if "t1" in design.boundaries and counts.keys() & {"r1", "t1"}:
        needed += ["r1", "t1"]
    if missing := [key for key in needed if key not in counts]:
        raise InputError(f"{design.name} needs {', '.join(missing)}")
    boundaries = {key: counts.get(key) for key in design.boundaries}
    return Given(from_parsed(design, values, _LIMITS), boundaries, at, at_2)
