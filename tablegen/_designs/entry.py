"""What the rest of the package knows about a design."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module
from types import ModuleType
from typing import Any

from .._columns import ANSWER, INPUTS, Row
from .._fingerprint import fingerprint
from . import wording

RATES = ("p0", "p1", "alpha", "beta")
SIZE_LIMITS = ("n_max", "n1_min", "n1_max")
MEASURES = ("attained_alpha", "attained_power", "en0", "en1", "pet0", "pet1")


@dataclass(frozen=True)
class Code:
    """A module under `_search` or `_evaluate`, imported on first use, and options for it."""

    module: str
    options: Mapping[str, Any] = field(default_factory=dict)

    def load(self) -> ModuleType:
        return import_module(f"tablegen.{self.module}")


@dataclass(frozen=True)
class Design:
    name: str
    title: str
    citation: str
    boundaries: tuple[str, ...]
    limit: int  # a scenario is refused if no design this small could exist
    search: Code  # has search(problem, limit, **options)
    cost: tuple[float, float]  # a search takes about cost[0] * (n / 100) ** cost[1] seconds
    required: tuple[str, ...] = RATES
    optional: tuple[str, ...] = SIZE_LIMITS
    evaluator: Code = Code("_evaluate.looks")
    measures: tuple[str, ...] = MEASURES  # the evaluator's columns that the catalogue keeps
    rule: Callable[[Row], list[str]] = wording.looks
    second_rate: tuple[str, ...] = ()  # for two endpoints: the inputs that rate the second
    search_h1: Code | None = None  # for the criteria on en1
    rounds: int = 0  # if not 0, the search also comes as begin, screen, merge and finish
    effort: tuple[str, ...] = ()  # columns in which the search counts its work
    scan: str | None = None  # a first-look boundary whose every value `evaluate` can try
    meanings: Mapping[str, str] = field(default_factory=dict)  # where a column means more
    presets: Mapping[str, int] = field(default_factory=dict)  # boundaries fixed by definition

    @cached_property
    def inputs(self) -> tuple[str, ...]:
        """The columns that identify a scenario, in the catalogue's order."""
        return tuple(name for name in INPUTS if name in self.required + self.optional)

    @property
    def criteria(self) -> tuple[str, ...]:
        """Those of which every scenario has exactly one row."""
        return "minimax", "optimal", *(("minimax_h1", "optimal_h1") if self.search_h1 else ())

    @property
    def most_patients(self) -> int:
        """No search goes past this n, and no larger design is evaluated."""
        return (3 if self.rounds else 6) * self.limit

    @property
    def columns(self) -> tuple[str, ...]:
        """The columns that apply. All others are null."""
        return "direction", *self.inputs, *ANSWER, *self.boundaries, *self.measures, *self.effort

    @property
    def algorithm(self) -> str:
        """Changes whenever code that can change this design's rows does."""
        package = self.search.module.split(".")[1]
        return fingerprint(
            f"_designs/{self.name}.py",
            "_designs/entry.py",
            "_designs/solve.py",
            f"_search/{package}.py",
            f"_search/{package}/*.py",
            *(f"_search/{shared}.py" for shared in ("binomial", "frontier", "jit", "problem")),
            *(f"_evaluate/{shared}.py" for shared in ("checks", "frame", "looks")),
            self.evaluator.module.replace(".", "/") + ".py",
        )
