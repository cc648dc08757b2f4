"""The designs that are feasible when the endpoints are independent.

A stem is a first stage (n1, r1, t1). With n it fixes the expected size, whatever (r, t) is.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..binomial import Square, square
from ..jit import Floats, Ints, inner, kernel, leaf, unsigned
from ..problem import ROUNDING, SLACK, Problem

_AT_ONCE = 100_000  # designs listed at a time


class Margins(NamedTuple):
    """Each endpoint's tables, and limits loose enough that no feasible design is dropped."""

    x0: Square
    x1: Square
    y0: Square
    y1: Square
    size: float
    power_x: float
    power_y: float
    power_both: float


def margins(problem: Problem, rows: int) -> Margins:
    x0, x1, y0, y1 = (square(p, rows) for p in (*problem[:2], problem.p0_2, problem.p1_2))
    loose = ROUNDING + SLACK
    powers = (1 - beta - loose for beta in (problem.beta, problem.beta_2, problem.beta_both))
    return Margins(x0, x1, y0, y1, problem.alpha + loose, *powers)


def stems(tables: Margins, n1: int) -> tuple[Ints, Ints, Floats]:
    """The (r1, t1) that leave enough power, and the chance at the null of going on."""
    x0, x1, y0, y1 = (1 - table.above[n1, :n1] for table in tables[:4])
    r1, t1 = np.nonzero(
        (1 - np.outer(x1, y0) >= tables.power_x)
        & (1 - np.outer(x0, y1) >= tables.power_y)
        & (1 - np.outer(x1, y1) >= tables.power_both)
    )
    return r1.copy(), t1.copy(), 1 - x0[r1] * y0[t1]


def single_stage_size(problem: Problem, start: int, limit: int) -> int:
    """The least n at which one look is feasible under independence, or limit + 1."""
    tables = margins(problem, limit)
    for n in range(start, limit + 1):
        if np.any(stems(tables, n)[2] <= tables.size):
            return n
    return limit + 1


def count(tables: Margins, n1: int, n: int, r1: Ints, t1: Ints) -> Ints:
    """How many feasible (r, t) each stem has."""
    return _complete(tables, n1, n, r1, t1, np.empty((0, 3), np.int64))


def designs(tables: Margins, n1: int, n: int, r1: Ints, t1: Ints) -> Iterator[tuple[slice, Ints]]:
    """Runs of stems, each with a row (index in the run, r, t) for every feasible design."""
    before = np.concatenate([[0], count(tables, n1, n, r1, t1).cumsum()])
    start = 0
    while before[start] < before[-1]:
        stop = min(int(np.searchsorted(before, before[start] + _AT_ONCE)), len(r1))
        out = np.empty((before[stop] - before[start], 3), np.int64)
        _complete(tables, n1, n, r1[start:stop], t1[start:stop], out)
        yield slice(start, stop), out
        start = stop


@kernel
def tally(bins: Ints, places: Ints, counts: Ints) -> None:
    for i in range(len(places)):
        bins[places[i]] += counts[i]


@kernel
def _complete(tables: Margins, n1: int, n: int, r1s: Ints, t1s: Ints, out: Ints) -> Ints:
    r1_max = t1_max = 0
    for i in range(len(r1s)):
        r1_max, t1_max = max(r1_max, r1s[i]), max(t1_max, t1s[i])
    x0, x1 = _both_low(tables.x0, n1, n, r1_max), _both_low(tables.x1, n1, n, r1_max)
    y0, y1 = _both_low(tables.y0, n1, n, t1_max), _both_low(tables.y1, n1, n, t1_max)
    r_min, t_min = _least_cutoffs(x0, tables.size), _least_cutoffs(y0, tables.size)

    counts, written = np.zeros(len(r1s), np.int64), 0
    for i in range(len(r1s)):
        r1, t1 = r1s[i], t1s[i]
        # Every chance of success falls as r or t rises. So for each r the feasible t are a
        # range, with the powers setting its top and the size its foot, and both fall with r.
        r, floor = r_min[r1], t_min[t1]
        high = floor - 1
        while r < n and high + 1 < n and _powerful(tables, x0, x1, y0, y1, r1, t1, r, high + 1):
            high += 1
        low = high + 1
        while high >= floor:
            low = min(low, high + 1)
            while low > floor and _success(x0, y0, r1, t1, r, low - 1) <= tables.size:
                low -= 1
            counts[i] += high - low + 1
            if len(out):
                for t in range(low, high + 1):
                    out[written, 0], out[written, 1], out[written, 2] = i, r, t
                    written += 1
            r += 1
            if r == n:
                break
            while high >= floor and not _powerful(tables, x0, x1, y0, y1, r1, t1, r, high):
                high -= 1
    return counts


@inner
def _both_low(table: Square, n1: int, n: int, top: int) -> Floats:
    """out[a, b] = P(at most a of the first n1, and at most b of all n), for b >= a.

    The last column leaves b free and the last row leaves a free.
    """
    out = np.empty((top + 2, n + 1))
    for b in range(n + 1):
        out[0, b] = table.pmf[n1, 0] * (1.0 - table.above[n - n1, b])
        out[top + 1, b] = 1.0 - table.above[n, b]
    for a in range(1, top + 1):
        chance = table.pmf[n1, a]
        for k in range(unsigned(n + 1 - a)):
            b = unsigned(a) + k
            out[a, b] = out[a - 1, b] + chance * (1.0 - table.above[n - n1, k])
    return out


@inner
def _least_cutoffs(null: Floats, size: float) -> Ints:
    """Passing both looks on one endpoint is success, so that alone must stay within alpha."""
    free, n = len(null) - 1, null.shape[1] - 1
    least = np.empty(free, np.int64)
    for a in range(free):
        b = a
        while b < n and 1.0 - null[a, n] - null[free, b] + null[a, b] > size:
            b += 1
        least[a] = b
    return least


@leaf
def _success(x: Floats, y: Floats, r1: int, t1: int, r: int, t: int) -> float:
    """1 - P(stop) - P(low at the end) + P(both), each of which factorises."""
    a, b, c, d = unsigned(r1), unsigned(t1), unsigned(r), unsigned(t)
    n, free_x, free_y = unsigned(x.shape[1] - 1), unsigned(len(x) - 1), unsigned(len(y) - 1)
    return 1.0 - x[a, n] * y[b, n] - x[free_x, c] * y[free_y, d] + x[a, c] * y[b, d]


@leaf
def _powerful(
    tables: Margins,
    x0: Floats,
    x1: Floats,
    y0: Floats,
    y1: Floats,
    r1: int,
    t1: int,
    r: int,
    t: int,
) -> bool:
    return (
        _success(x1, y0, r1, t1, r, t) >= tables.power_x
        and _success(x0, y1, r1, t1, r, t) >= tables.power_y
        and _success(x1, y1, r1, t1, r, t) >= tables.power_both
    )
