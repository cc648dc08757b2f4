"""Filters on a catalogue: for each column, the values to keep."""

from collections.abc import Mapping
from typing import Any

from .._columns import BOUNDARIES, INPUTS
from .._errors import InputError
from .scenario import expand_shorthand, plain
from .values import axis, normalise_keys

Filters = dict[str, list[Any]]
FILTER_KEYS = (
    "design",
    "direction",
    *INPUTS,
    "power",
    "criterion",
    "status",
    "proven",
    *BOUNDARIES,
)
_MOST_VALUES = 10_000


def parse_filters(given: Mapping[str, Any]) -> Filters:
    values = {k: axis(k, v, _MOST_VALUES) for k, v in normalise_keys(given, FILTER_KEYS).items()}
    if "power" in values:
        betas = [expand_shorthand(power, None) for power in values.pop("power")]
        if set(values.setdefault("beta", betas)) != set(betas):
            raise InputError("beta and power disagree; give one of them")
    return {key: [plain(key, value) for value in some] for key, some in values.items()}
