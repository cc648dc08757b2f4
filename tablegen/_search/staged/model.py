"""What the staged kernels share."""

from typing import NamedTuple

from ..binomial import Square
from ..jit import leaf

ORACLE = -1  # in place of r: a last stage that never errs, so better than any real one


class Model(NamedTuple):
    null: Square
    target: Square
    weigh: Square  # the rate at which the expected size is taken: one of the two above
    alpha: float  # the limits, with the allowance for rounding
    beta: float
    efficacy: bool  # may a look stop for success?
    zero_first: bool  # must r1 be 0?


class Actions(NamedTuple):
    """The counts at which a look's boundaries can put each action."""

    must_fail: int  # up to this count
    may_fail: int  # up to this count
    may_win: int  # from this count


@leaf
def first_actions(model: Model, m1: int, r_hi: int) -> Actions:
    """From 0 <= r1 < m1, r1 < r2 <= r and e1 > r1."""
    most = m1 - 1 if r_hi == ORACLE else min(m1, r_hi) - 1
    return Actions(0, 0 if model.zero_first else most, 2 if model.efficacy else m1 + 1)


@leaf
def second_actions(model: Model, m1: int, m2: int, r_hi: int) -> Actions:
    """From r1 < r2 < m2, r2 <= r and e2 > r2."""
    least, most = min(m1, 1), m2 - 1 if r_hi == ORACLE else min(m2 - 1, r_hi)
    return Actions(least, most, least + 2 if model.efficacy else m2 + 1)


class Prices(NamedTuple):
    """Lagrange multipliers: what a whole unit of each error costs, in patients."""

    alpha: float
    beta: float
