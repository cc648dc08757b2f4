"""The error rates at the two ends of pi11's range, where most candidates fail."""

import numpy as np
from numpy.typing import NDArray

from ..jit import Floats, Ints, kernel, leaf, reordered, unsigned
from .limits import Limit

_MARGIN = 1e-11  # this screen only rejects; `certify` decides the close calls


class Ends:
    """The joint laws of one first stage, and of a second stage that grows patient by patient."""

    def __init__(self, limits: list[Limit], n1: int) -> None:
        # The size usually peaks at the least pi11 and the power dips at the greatest.
        likely = [(limit, limit.ends[limit.sign < 0]) for limit in limits]
        cases = likely + [(limit, limit.ends[limit.sign > 0]) for limit in limits]
        cells = [(1 - c.x - c.y + p, c.x - p, c.y - p, p) for c, p in cases]
        self._cells = np.maximum(cells, 0.0)
        self._checks = np.array([(c.sign, c.level + _MARGIN) for c, _ in cases])
        self._first = np.zeros((len(cases), n1 + 2, n1 + 2))
        self._first[:, 1, 1] = 1.0
        _add_patients(self._first, self._cells, 0, n1, False)
        self._stop = self._first.cumsum(axis=1).cumsum(axis=2)
        self._n1, self._n2 = n1, 0
        self._second = np.zeros((len(cases), 0, 0))

    def most_going_on(self, r1: Ints, t1: Ints) -> Floats:
        """The greatest chance of a second stage at the null, over all pi11.

        Proof: raising pi11 moves mass from (1, 0) and (0, 1) to (0, 0) and (1, 1), which never
        lowers P(X <= r1, Y <= t1). So the worst case is the least pi11.
        """
        return np.maximum(1 - self._stop[0, r1 + 1, t1 + 1], 0.0)

    def keep_power(self, r1: Ints, t1: Ints) -> NDArray[np.bool_]:
        """Whether each first stage by itself leaves enough power at both ends."""
        powers = self._checks[:, 0] < 0
        stopped = self._stop[:, r1 + 1, t1 + 1][powers]
        return np.all(stopped - 1 <= self._checks[powers, 1:], axis=0)

    def passing(self, n: int, r1: Ints, t1: Ints, designs: Ints) -> Ints:
        """The rows (stem, r, t) that meet the limits at both ends. n must not fall."""
        if self._second.shape[1] < n + 2:
            self._second = np.zeros((len(self._cells), n + n // 3 + 2, n + n // 3 + 2))
            self._second[:, 1, 1], self._n2 = 1.0, 0
        _add_patients(self._second, self._cells, self._n2, n - self._n1, True)
        self._n2 = n - self._n1
        tables = self._first, self._stop, self._second
        return designs[_passing(*tables, self._n2, self._checks, r1, t1, designs)]


@kernel
def _add_patients(laws: Floats, cells: Floats, start: int, stop: int, cumulative: bool) -> None:
    """Advance P(X = x, Y = y), or its cumulative form, held at [x + 1, y + 1]."""
    new = np.empty(laws.shape[2])
    one = unsigned(1)
    for case in range(len(laws)):
        law = laws[case]
        neither, first, second, both = cells[case]
        for m in range(start + 1, stop + 1):
            if cumulative:
                _extend(law, m - 1, m, m)
            for x in range(m + 1, 0, -1):
                row, lower = unsigned(x), unsigned(x - 1)
                for y in range(unsigned(m + 1)):
                    value = neither * law[row, y + one] + second * law[row, y]
                    value += first * law[lower, y + one] + both * law[lower, y]
                    new[y] = value if value > 1e-40 else 0.0  # denormals are slow
                for y in range(unsigned(m + 1)):
                    law[row, y + one] = new[y]


@leaf
def _extend(law: Floats, m: int, x_max: int, y_max: int) -> None:
    """A cumulative law is flat beyond its m patients."""
    for x in range(1, m + 2):
        for y in range(m + 2, y_max + 2):
            law[x, y] = law[x, m + 1]
    for x in range(m + 2, x_max + 2):
        for y in range(1, max(m, y_max) + 2):
            law[x, y] = law[m + 1, y]


@kernel
def _passing(
    first: Floats,
    stop: Floats,
    second: Floats,
    n2: int,
    checks: Floats,
    r1s: Ints,
    t1s: Ints,
    designs: Ints,
) -> Ints:
    r_max = t_max = 0
    for i in range(len(designs)):
        r_max, t_max = max(r_max, designs[i, 1]), max(t_max, designs[i, 2])
    alive, left = np.arange(len(designs)), len(designs)
    low_at_end = np.empty((r_max + 1, t_max + 1))
    n1 = first.shape[1] - 2
    for case in range(len(checks)):
        if not left:
            break
        sign, level = checks[case, 0], checks[case, 1]
        law, later = first[case], second[case]
        _extend(later, n2, r_max, t_max)
        low_at_end[:] = -1.0
        kept = 0
        for i in alive[:left]:
            stem, r, t = designs[i, 0], designs[i, 1], designs[i, 2]
            r1, t1 = r1s[stem], t1s[stem]
            if low_at_end[r, t] < 0:
                low_at_end[r, t] = _low_at_both(law, later, min(r, n1), min(t, n1), r, t)
            stopped, low = stop[case, r1 + 1, t1 + 1], low_at_end[r, t]
            # The chance of both lies between 0 and the smaller one, which often settles it.
            least, most = sign * (1 - stopped - low), sign * (1 - max(stopped, low))
            if min(least, most) > level:
                continue
            if max(least, most) <= level or (
                least + sign * _low_at_both(law, later, r1, t1, r, t) <= level
            ):
                alive[kept] = i
                kept += 1
        left = kept
    return alive[:left]


@reordered
def _low_at_both(law: Floats, later: Floats, r1: int, t1: int, r: int, t: int) -> float:
    total = 0.0
    for x in range(r1 + 1):
        row, rest = unsigned(x + 1), unsigned(r - x + 1)
        for y in range(unsigned(t1 + 1)):
            total += law[row, y + unsigned(1)] * later[rest, unsigned(t + 1) - y]
    return total
