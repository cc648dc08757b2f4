"""The extremes of a design's chance of success over the whole range of pi11.

With rho the correlation of the endpoints, the joint law of m patients is

    P(X = x, Y = y) = sum over k of rho^k U[k, x] V[k, y],

where U[k] is the binomial law times its k-th orthonormal (Krawtchouk) polynomial, and V the
same for Y. So the chance of success is a polynomial in rho, and by Parseval's identity its
coefficients are small. A bound on its second derivative then certifies its maximum.
"""

import math

import numpy as np

from ..jit import Floats, kernel, leaf
from .limits import Limit

_PRECISION = 1e-14


class Certifier:
    """Worst cases for designs that share n1, asked in rising order of n."""

    def __init__(self, limits: list[Limit], n1: int) -> None:
        self._limits, self._n1 = limits, n1
        self._bases: dict[tuple[float, int], Floats] = {}

    def worst_size(self, n: int, r1: int, t1: int, r: int, t: int) -> float | None:
        """The greatest type I error, or None if some pi11 breaks some limit."""
        worst = []
        for limit in self._limits:
            terms = self._terms(limit.x, n, r1, r), self._terms(limit.y, n, t1, t)
            spread = math.sqrt(limit.x * (1 - limit.x) * limit.y * (1 - limit.y))
            low, high = ((end - limit.x * limit.y) / spread for end in limit.ends)
            floor = 0.0 if limit.sign > 0 else limit.level  # of a power, only the verdict counts
            worst.append(_maximum(limit.sign * _polynomial(*terms[0], *terms[1]), low, high, floor))
            if worst[-1] > limit.level:
                return None
        return worst[0]

    def _terms(self, p: float, n: int, a: int, b: int) -> tuple[Floats, Floats]:
        first, second = self._basis(p, 1, self._n1), self._basis(p, 2, n - self._n1)
        return _sum_counts(first, second, a, b)

    def _basis(self, p: float, stage: int, m: int) -> Floats:
        basis = self._bases.get((p, stage), np.ones((1, 1)))
        if len(basis) <= m:
            basis = self._bases[p, stage] = _grow(basis, p, m)
        return basis


@kernel
def _grow(basis: Floats, p: float, size: int) -> Floats:
    """Add patients one at a time. Each step is an orthogonal map, so errors do not grow."""
    q = 1.0 - p
    old, new = np.zeros((size + 2, size + 2)), np.zeros((size + 2, size + 2))
    for k in range(len(basis)):
        for x in range(len(basis)):
            old[k + 1, x + 1] = basis[k, x]
    for m in range(len(basis), size + 1):
        for k in range(m + 1):
            stay, rise = math.sqrt((m - k) / m), math.sqrt(k / m * p * q)
            for x in range(m + 1):
                value = stay * (q * old[k + 1, x + 1] + p * old[k + 1, x])
                value += rise * (old[k, x] - old[k, x + 1])
                new[k + 1, x + 1] = value if abs(value) > 1e-40 else 0.0
        old, new = new, old
    return old[1:, 1:].copy()


@kernel
def _sum_counts(first: Floats, second: Floats, a: int, b: int) -> tuple[Floats, Floats]:
    """Three sums over one endpoint's counts, by the degree (k1, k2) in each stage.

    Returned: "at most a first" by k1; and, stacked, "at most b in all" and "both".
    """
    n1, n2 = len(first) - 1, len(second) - 1
    below = np.empty((n2 + 1, n2 + 1))  # below[x, k2]: the second stage adds at most x
    for k in range(n2 + 1):
        total = 0.0
        for x in range(n2 + 1):
            total += second[k, x]
            below[x, k] = total
    stopped, low = np.zeros(n1 + 1), np.zeros((2, n1 + 1, n2 + 1))
    for k1 in range(n1 + 1):
        for x in range(min(b, n1) + 1):
            weight, later = first[k1, x], below[min(b - x, n2)]
            for k2 in range(n2 + 1):
                low[0, k1, k2] += weight * later[k2]
            if x <= a:
                stopped[k1] += weight
            if x == a:
                for k2 in range(n2 + 1):
                    low[1, k1, k2] = low[0, k1, k2]
    return stopped, low


@kernel
def _polynomial(x_stop: Floats, x_low: Floats, y_stop: Floats, y_low: Floats) -> Floats:
    """The coefficients of 1 - P(stop) - P(low at the end) + P(both)."""
    out = np.zeros(x_low.shape[1] + x_low.shape[2] - 1)
    out[0] = 1.0
    for i in range(x_low.shape[1]):
        out[i] -= x_stop[i] * y_stop[i]
        for j in range(x_low.shape[2]):
            out[i + j] += x_low[1, i, j] * y_low[1, i, j] - x_low[0, i, j] * y_low[0, i, j]
    return out


@kernel
def _maximum(coefficients: Floats, low: float, high: float, floor: float) -> float:
    """The greater of `floor` and the maximum on [low, high].

    Every interval that could hold a higher value is halved. Proof: on an interval of width h,
    a function with |f''| <= M lies within M h^2 / 8 of the chord between its ends. The same
    bound, applied to f'' with its own second derivative summed term by term, gives M.
    """
    second, fourth = np.zeros(len(coefficients)), np.zeros(len(coefficients))
    for k in range(2, len(coefficients)):
        second[k - 2] = k * (k - 1) * coefficients[k]
    for k in range(2, len(coefficients)):
        fourth[k - 2] = k * (k - 1) * abs(second[k])
    best = max(floor, _horner(coefficients, low), _horner(coefficients, high))
    stack = [(low, high)]
    while stack:
        a, b = stack.pop()
        at_a, at_b = _horner(coefficients, a), _horner(coefficients, b)
        best, reach = max(best, at_a, at_b), (b - a) ** 2 / 8
        bend = max(abs(_horner(second, a)), abs(_horner(second, b)))
        bend += _horner(fourth, max(abs(a), abs(b))) * reach
        if max(at_a, at_b) + bend * reach > best + _PRECISION:
            halves = (a, (a + b) / 2), ((a + b) / 2, b)
            stack.append(halves[0] if at_a < at_b else halves[1])
            stack.append(halves[1] if at_a < at_b else halves[0])  # the higher half goes first
    return best


@leaf
def _horner(coefficients: Floats, x: float) -> float:
    value = 0.0
    for k in range(len(coefficients) - 1, -1, -1):
        value = value * x + coefficients[k]
    return value
