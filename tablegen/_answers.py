"""The rows behind `design` and `evaluate`, for both the command line and Python."""

from collections.abc import Mapping
from typing import Any

from ._columns import COLUMNS
from ._config.boundaries import given_design
from ._config.scenario import one_scenario
from ._config.values import parse
from ._designs import DESIGNS
from ._designs.assess import assess, operating_curve
from ._designs.solve import solve
from ._errors import InputError
from ._present.explain import too_large

Answer = tuple[dict[str, Any], list[dict[str, Any]]]  # the checked inputs, and the rows


def design_rows(name: str, given: Mapping[str, Any]) -> Answer:
    design = DESIGNS[parse("design", name)]
    scenario = one_scenario(design, given)
    rows = solve(design, [scenario]).rows()
    if rows[0]["status"] == "too_large":
        raise InputError(too_large(design, scenario))
    full = [{**dict.fromkeys(COLUMNS), "design": design.name, **row} for row in rows]
    return {"design": design.name, **scenario}, full


def evaluation_rows(name: str, given: Mapping[str, Any]) -> Answer:
    design = DESIGNS[parse("design", name)]
    scenario, boundaries, at, at_2 = given_design(design, given)
    inputs = {"design": design.name, **scenario, **boundaries}
    if not at:
        return inputs, assess(design, scenario, boundaries)
    curve = operating_curve(design, scenario, boundaries, at, at_2, judged=True)
    return {**inputs, "at": at, "at_2": at_2 or None}, curve
