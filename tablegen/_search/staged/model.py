"""What the staged kernels share."""

from typing import NamedTuple

from ..binomial import Square

ORACLE = -1  # in place of r: a last stage that never errs, so better than any real one


class Model(NamedTuple):
    null: Square
    target: Square
    weigh: Square  # the rate at which the expected size is taken: one of the two above
    alpha: float  # the limits, with the allowance for rounding
    beta: float
    efficacy: bool  # may a look stop for success?
    zero_first: bool  # must r1 be 0?


class Prices(NamedTuple):
    """Lagrange multipliers: what a whole unit of each error costs, in patients."""

    alpha: float
    beta: float
