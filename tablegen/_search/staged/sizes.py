"""The walk over n, and the proof that ends it."""

from itertools import count
from typing import Any, NamedTuple

import numpy as np

from ..binomial import least_size, square
from ..frontier import Candidate, Front
from ..jit import Floats, Ints
from ..problem import ROUNDING, TIE, Problem
from .bound import best_cutoff, sweep, tune
from .exact import enumerate_pairs
from .model import ORACLE, Model, Prices

_ENSIGN_FIRST_STAGE = 5
_GOLDEN = 0.6180339887  # its multiples spread evenly over (0, 1)


class Family(NamedTuple):
    """Which of the four designs to search, and by which expected size."""

    stages: int
    efficacy: bool = False
    zero_first: bool = False
    at_target: bool = False


class _Pairs(NamedTuple):
    """Look sizes, in falling order of m2 and then m1, with their best known bounds."""

    m1: Ints
    m2: Ints
    bound: Floats

    def keep(self, which: Ints | slice) -> "_Pairs":
        return _Pairs(self.m1[which], self.m2[which], self.bound[which])


def search(problem: Problem, limit: int, **options: Any) -> Front:
    """The best design of every n that beats all smaller n. The options are those of `Family`."""
    family = Family(**options)
    if family.zero_first:
        problem = problem._replace(n1_min=max(problem.n1_min, _ENSIGN_FIRST_STAGE))
    start = max(least_size(*problem[:4], limit), problem.n1_min + family.stages - 1)
    if start > min(limit, problem.n_max):
        return Front(open_from=start)
    return _Walk(problem, family, start).run(4 * limit)


class _Walk:
    def __init__(self, problem: Problem, family: Family, start: int) -> None:
        self.problem, self.family, self.n = problem, family, start
        self.candidates: list[Candidate] = []
        self.best = np.inf  # the least cost so far
        self.cut = np.inf  # what a design of the current n must not exceed
        self.worthwhile = 12 if family.efficacy else 40  # pairs that cost as much as a sweep
        self._make_tables()

    def _make_tables(self) -> None:
        problem, family, rows = self.problem, self.family, 2 * self.n + 8
        null, target = square(problem.p0, rows), square(problem.p1, rows)
        self.model = Model(
            null,
            target,
            target if family.at_target else null,
            problem.alpha + ROUNDING,
            problem.beta + ROUNDING,
            family.efficacy,
            family.zero_first,
        )
        self.least_going_on = _least_going_on(self.model)

    def run(self, n_limit: int) -> Front:
        """Raise n until no pair of look sizes is left that a larger n could complete.

        The cut only falls and a pair's cost only rises with n, so a pair that loses even with
        the oracle for a last stage is gone for good.
        """
        live = self._pairs_at(np.arange(self.n - 2, 0, -1))
        prices = oracle_prices = Prices(0.0, 0.0)
        while self.n <= n_limit:
            if self.n >= len(self.least_going_on):
                self._make_tables()
            self.cut = self.best - TIE
            new = self._pairs_at(np.array([self.n - 1]))
            live = _Pairs(*(np.concatenate(two) for two in zip(new, live, strict=True)))
            live, oracle_prices = self._outlast_oracle(live, oracle_prices)
            # Once every useful n1 has been paired, a later m2 only adds costlier pairs.
            all_paired = self.n - 1 > min(self.problem.n1_max, self.cut)
            if all_paired and not len(new.m1) and not len(live.m1):
                return Front(self.candidates)
            self.cut = min(self.cut, self.n + TIE)  # no design treats more than n
            prices = self._explore(live, self.family.stages - 2, self.n - 1, prices)
            self.n += 1
        return Front(self.candidates, self.n)

    def _pairs_at(self, m2: Ints) -> _Pairs:
        """The pairs with these m2 whose first two stages alone stay within the cut."""
        low, high = self.problem.n1_min, self.problem.n1_max
        if self.family.stages == 2:
            m2 = m2[(low <= m2) & (m2 <= min(high, self.cut))]
            return _Pairs(np.zeros_like(m2), m2, m2.astype(float))
        m1 = np.arange(min(high, self.n - 2), low - 1, -1)
        m1 = m1[np.isfinite(self.least_going_on[m1])]
        more = m2[:, None] - m1
        bound: Floats = self.least_going_on[m1] * more + m1
        row, column = np.nonzero((more > 0) & (bound <= self.cut))
        return _Pairs(m1[column], m2[row], bound[row, column])

    def _outlast_oracle(self, live: _Pairs, prices: Prices) -> tuple[_Pairs, Prices]:
        if self.n % 4 == 0 and self.best < np.inf:
            live, prices = self._narrow(live, ORACLE, ORACLE, prices)
        # The relaxation can stay below the cut for ever, so pairs are also tried exactly.
        found = enumerate_pairs(self.model, self.n, ORACLE, prices, *live, self.cut)
        if not found:
            return live.keep(slice(0)), prices
        first = np.argmax((live.m1 == found[0][1]) & (live.m2 == found[0][2]))
        return live.keep(slice(first, None)), prices

    def _explore(self, pairs: _Pairs, r_lo: int, r_hi: int, prices: Prices) -> Prices:
        """Branch on the final cut-off: the cheapest r first, then those below and above it."""
        first_prices = None
        stack = [(pairs, r_lo, r_hi, prices)]
        while stack:
            pairs, r_lo, r_hi, prices = stack.pop()
            pairs, prices = self._narrow(pairs, r_lo, r_hi, prices)
            first_prices = first_prices or prices
            if not len(pairs.m1):
                continue
            if r_lo == r_hi:
                self._solve(pairs.keep(np.argsort(pairs.bound, kind="stable")), r_lo, prices)
                continue
            r = self._cutoff(prices, r_lo, r_hi)
            ranges = (r_lo, r - 1), (r + 1, r_hi), (r, r)
            stack += [(pairs, low, high, prices) for low, high in ranges if low <= high]
        return first_prices or prices

    def _narrow(self, pairs: _Pairs, r_lo: int, r_hi: int, prices: Prices) -> tuple[_Pairs, Prices]:
        """Drop pairs by their bounds, at prices tuned on one pair after another while it pays."""
        settled = r_lo == r_hi != ORACLE  # then each pair left over costs an enumeration
        idle = 0
        for turn in count():
            before = len(pairs.m1)
            r = self._cutoff(prices, r_lo, r_hi)
            bound = np.maximum(sweep(self.model, self.n, r, r_hi, prices, *pairs[:2]), pairs.bound)
            pairs = pairs._replace(bound=bound).keep(np.flatnonzero(bound <= self.cut))
            left = len(pairs.m1)
            paid = before - left >= max(self.worthwhile, left // (100 if settled else 4))
            idle = 0 if paid or not turn else idle + 1
            if not left or idle > settled * (left // 500) or (settled and left < self.worthwhile):
                break
            # By turns the likeliest pair, which may lower the cut, and one from anywhere.
            i = int(left * (turn * _GOLDEN % 1)) if turn % 2 else int(np.argmin(pairs.bound))
            pair = int(pairs.m1[i]), int(pairs.m2[i])
            prices = tune(self.model, *self.problem[:2], *pair, self.n, r_lo, r_hi)
            if settled:
                self._solve(pairs.keep(slice(i, i + 1)), r_lo, prices)
                pairs = pairs.keep(np.flatnonzero(np.arange(left) != i))
        return pairs, prices

    def _cutoff(self, prices: Prices, r_lo: int, r_hi: int) -> int:
        return best_cutoff(*self.problem[:2], self.n, prices, r_lo, r_hi)

    def _solve(self, pairs: _Pairs, r: int, prices: Prices) -> None:
        n = self.n
        found = enumerate_pairs(self.model, n, r, prices, *pairs, self.cut)
        if not found:
            return
        self.best = min(self.best, min(found)[0])
        self.cut = min(self.cut, self.best + TIE)
        for cost, m1, m2, r1, e1, r2, e2 in found:
            if cost <= self.cut:
                # An efficacy boundary at the highest count that can arrive is never crossed.
                second = m2, r2, e2 if e2 < e1 + m2 - m1 else None
                looks = (m1, r1, e1 if e1 < m1 else None, *second) if m1 else second
                named = dict(zip(("n1", "r1", "e1", "n2", "r2", "e2"), looks, strict=False))
                order = m1, m2, -r1, e1, -r2, e2, -r
                self.candidates.append(Candidate(n, cost, order, {**named, "n": n, "r": r}))


def _least_going_on(model: Model) -> Floats:
    """By m1, the least chance of going on from look 1 that the limits allow, or infinity.

    Stopping for futility there must not spend more than beta, nor for efficacy more than alpha.
    """
    rows = len(model.null.pmf)
    r1 = np.arange(1 if model.zero_first else rows - 1)
    chance = model.weigh.above[:, r1]
    if model.efficacy:
        e1 = np.maximum(np.argmax(model.null.above <= model.alpha, axis=1)[:, None], r1 + 1)
        chance = chance - np.take_along_axis(model.weigh.above, e1, axis=1)
    allowed = 1.0 - model.target.above[:, r1] <= model.beta
    return np.where(allowed, chance, np.inf).min(axis=1)
