"""Every boundary of the designs with given look sizes and final cut-off.

Efficacy boundaries above r + 1 are skipped. Proof: a count above r at look 2, or above r + 1 at
look 1, succeeds in the end whatever happens next, so stopping on it changes no error and treats
nobody more.
"""

import numpy as np

from ..binomial import Square
from ..jit import Floats, Ints, inner, kernel, leaf, unsigned
from ..problem import TIE
from .bound import going_on, last_stage, offset
from .model import ORACLE, Model, Prices

Found = list[tuple[float, int, int, int, int, int, int]]  # cost, m1, m2, r1, e1, r2, e2


@kernel
def enumerate_pairs(
    model: Model, n: int, r: int, prices: Prices, m1s: Ints, m2s: Ints, bounds: Floats, cut: float
) -> Found:
    """The feasible designs that cost no more than `cut` and come within a tie of the best so far.

    With the oracle for a last stage, it stops at the first pair that has one.
    """
    found = [(0.0, 0, 0, 0, 0, 0, 0) for _ in range(0)]
    for i in range(len(m1s)):
        if bounds[i] <= cut:
            cut = min(cut, _one_pair(model, m1s[i], m2s[i], n, r, prices, cut, found) + TIE)
            if r == ORACLE and found:
                break
    return found


@inner
def _one_pair(
    model: Model, m1: int, m2: int, n: int, r: int, prices: Prices, cut: float, found: Found
) -> float:
    """Boundaries are tried in the order that breaks ties, so only strict gains are kept."""
    null, target, weigh = model.null, model.target, model.weigh
    ahead = going_on(model, m1, m2, n, r, r, prices)
    priced = np.zeros(m1 + 2)  # priced[x + 1]: the cost of going on from all counts up to x
    for x in range(m1 + 1):
        step = ahead[0, x] + prices.alpha * ahead[1, x] + prices.beta * ahead[2, x]
        priced[x + 1] = priced[x] + step

    top = m2 if r == ORACLE else min(m2, r + 1)  # the highest count that matters at look 2
    lost = np.empty((2, top + 1))  # the chance that going on from look 2 fails, at p0 and p1
    for y in range(top + 1):
        wins, lost[1, y] = last_stage(model, n - m2, r, y)
        lost[0, y] = 1.0 - wins
    mass, sums = np.empty((3, top + 1)), np.empty((5, top + 1))

    best = np.inf
    low = high = n  # `mass` holds the trials that go on with counts in low + 1..high
    e1_max = min(m1, top) if model.efficacy else m1
    r1_max = min(0 if model.zero_first else m1 - 1, top - 2)
    for r1 in range(r1_max, -1 if m1 else -2, -1):  # without a look 1, r1 = -1 stops nobody
        spare_beta = model.beta - (1.0 - _above(target, m1, r1))
        if spare_beta < 0.0:
            continue
        excess = _above(null, m1, r1) - model.alpha  # the type I error that must yet be shed
        base = m1 + prices.beta * (model.beta - spare_beta) - priced[r1 + 1]
        base -= offset(model, prices)
        for e1 in range(r1 + 1 if model.efficacy else m1, e1_max + 1):
            won = null.above[m1, e1]
            if won > model.alpha or base + priced[e1 + 1] + prices.alpha * won > min(cut, best):
                continue
            if high > e1:
                mass[:] = 0.0
                low = high = r1
            _arrive(model, m1, m2 - m1, r1 + 1, low, mass)
            _arrive(model, m1, m2 - m1, high + 1, e1, mass)
            low, high = r1, e1
            second = _above(weigh, m1, r1) - weigh.above[m1, e1]
            r2_max = _accumulate(mass, lost, r1 + 1, spare_beta, sums)
            # Failing early or late sheds type I error. The least e2 that sheds enough has the
            # most power and the fewest patients, and it rises as r2 falls.
            least = r1 + 1 if model.efficacy else top
            for r2 in range(r2_max, r1, -1):
                while least <= top and sums[0, r2] + sums[1, least] - sums[1, r2] < excess:
                    least += 1
                if least > top:
                    break
                e2 = max(least, r2 + 1)
                if sums[2, r2] + sums[3, e2] - sums[3, r2] <= spare_beta:
                    third = (sums[4, e2] if model.efficacy else second) - sums[4, r2]
                    cost = m1 + (m2 - m1) * second + (n - m2) * max(third, 0.0)
                    if cost <= cut and cost < best:
                        best = cost
                        found.append((cost, m1, m2, r1, e1, r2, e2 if model.efficacy else m2))
    return best


@leaf
def _above(table: Square, m: int, x: int) -> float:
    return 1.0 if x < 0 else table.above[m, x]


@leaf
def _arrive(model: Model, m1: int, more: int, first: int, last: int, mass: Floats) -> None:
    """Add the trials with first..last responses at look 1 to the counts at look 2."""
    width = mass.shape[1]
    row = unsigned(more)
    for x in range(first, min(last + 1, width)):
        null, target = model.null.pmf[m1, x], model.target.pmf[m1, x]
        weigh = model.weigh.pmf[m1, x]
        for k in range(unsigned(min(more + 1, width - x))):
            y = unsigned(x) + k
            mass[0, y] += null * model.null.pmf[row, k]
            mass[1, y] += target * model.target.pmf[row, k]
            mass[2, y] += weigh * model.weigh.pmf[row, k]


@leaf
def _accumulate(mass: Floats, lost: Floats, first: int, spare_beta: float, sums: Floats) -> int:
    """Running sums over the counts at look 2, and the greatest r2 that beta allows.

    The rows: reaching at p0, then failing later; the same two at p1; reaching at the weighed rate.
    """
    a = b = c = d = e = 0.0
    r2_max, top = -1, mass.shape[1] - 1
    for count in range(first, top + 1):
        y = unsigned(count)
        a += mass[0, y]
        b += mass[0, y] * lost[0, y]
        c += mass[1, y]
        d += mass[1, y] * lost[1, y]
        e += mass[2, y]
        sums[0, y], sums[1, y], sums[2, y], sums[3, y], sums[4, y] = a, b, c, d, e
        if c <= spare_beta and count < top:
            r2_max = count
    return r2_max
