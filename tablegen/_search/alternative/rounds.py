"""The search as a pool, then rounds of shards, each round closed by a merge.

    round 0   the top `screen_fraction` of the pool
    round 1   the rest of the pool
    round 2   every larger n

A shard is a set of n1. It lists its own part of the pool again, so only a small `State` ever
travels. Whatever the shards are, a round returns the same designs and the same counts.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..binomial import least_size
from ..frontier import Candidate, Front
from ..jit import Floats, Ints
from ..problem import TIE, Problem, first_stage_too_small
from . import pool
from .certify import Certifier
from .ends import Ends
from .limits import limits

_ROUNDS = 3
_POOL_REACH = 40  # the pool goes past the single-stage n by half of it, or by this if less
_SIZE_DIGITS = 8  # type I errors that agree to this many places tie
_BINS = 1024  # per patient: the pool is ranked by en0 to this precision


class State(NamedTuple):
    """All that one round hands to the next."""

    problem: Problem
    n_least: int  # no design is smaller
    n_limit: int  # no larger n is tried; 0 for a scenario that is refused
    pool_n: int = 0
    pool_size: int = 0
    threshold: int = 0  # the top of the pool: the bins of en0 below this
    round: int = 0
    reached: int = 0  # the largest n before round 2
    screened: int = 0
    found: tuple[Candidate, ...] = ()
    doubts: tuple[tuple[int, float], ...] = ()


class Shard(NamedTuple):
    """What one shard adds."""

    found: list[Candidate]
    doubts: list[tuple[int, float]]
    screened: int


def begin(problem: Problem, limit: int) -> State:
    """Build the pool and rank it, keeping the count in each bin of en0."""
    # Each endpoint alone must tell its two rates apart, the other being independent noise.
    n_least = max(
        least_size(*problem[:4], limit),
        least_size(problem.p0_2, problem.p1_2, problem.alpha, problem.beta_2, limit),
        problem.n1_min + 1,
    )
    if n_least > min(limit, problem.n_max) or first_stage_too_small(problem):
        return State(problem, n_least, 0)
    single = pool.single_stage_size(problem, n_least, limit)
    if single > limit:
        return State(problem, n_least, 0)

    pool_n = min(single + min(math.ceil(single / 2), _POOL_REACH), problem.n_max)
    tables = pool.margins(problem, pool_n)
    bins = np.zeros(pool_n * _BINS + 1, np.int64)
    for n1 in range(problem.n1_min, min(problem.n1_max, pool_n - 1) + 1):
        r1, t1, going_on = pool.stems(tables, n1)
        for n in range(max(n_least, n1 + 1), pool_n + 1) if len(r1) else ():
            pool.tally(bins, _bin(n1, n, going_on), pool.count(tables, n1, n, r1, t1))
    ranks = bins.cumsum()
    last = int(np.searchsorted(ranks, math.ceil(problem.screen_fraction * ranks[-1])))
    return State(
        problem,
        n_least,
        n_limit=3 * limit,
        pool_n=pool_n,
        pool_size=int(ranks[-1]),
        threshold=last + 1,
        reached=pool_n,
        screened=int(ranks[last]),
    )


def _bin(n1: int, n: int, going_on: Floats) -> Ints:
    return ((n1 + (n - n1) * going_on) * _BINS).astype(np.int64)


def screen(state: State, shard: int, shards: int) -> Shard:
    """Screen this round's candidates for every `shards`-th n1."""
    if not state.n_limit:
        return Shard([], [], 0)
    if state.round < 2:
        return _Screen(state, range(state.n_least, state.pool_n + 1)).run(shard, shards)
    if not state.found:
        return Shard([], [], 0)  # `merge` has looked as far as it may
    return _Screen(state, range(state.reached + 1, state.n_limit + 2)).run(shard, shards)


def merge(state: State, shards: Iterable[Shard]) -> State:
    """Close a round."""
    state = _absorb(state, shards)._replace(round=state.round + 1)
    # Round 2 ends on the bound that an incumbent gives, so find one if the pool had none.
    while state.round == 2 and not state.found and state.reached < state.n_limit:
        if not state.problem.widen:
            return state._replace(doubts=(*state.doubts, (state.reached + 1, 0.0)))
        reached = min(state.reached + state.reached // 8 + 2, state.n_limit)
        sizes = range(max(state.n_least, state.reached + 1), reached + 1)
        state = _absorb(state, [_Screen(state, sizes).run(0, 1)])._replace(reached=reached)
    return state


def _absorb(state: State, shards: Iterable[Shard]) -> State:
    found, doubts, screened = list(state.found), list(state.doubts), state.screened
    for shard in shards:
        found += shard.found
        doubts += shard.doubts
        screened += shard.screened
    cut = _cuts(found, state.n_limit + 1)
    kept = tuple(c for c in found if c.cost <= cut[c.n])
    return state._replace(found=kept, doubts=tuple(doubts), screened=screened)


def finish(state: State) -> Front:
    if not state.n_limit:
        return Front(open_from=state.n_least)
    gave_up = not state.found and state.reached == state.n_limit
    counts = {"pool_n": state.pool_n, "pool_size": state.pool_size, "screened": state.screened}
    return Front(state.found, state.n_limit + 1 if gave_up else None, state.doubts, counts)


def search(problem: Problem, limit: int, shards: int = 1) -> Front:
    """Every round in this process."""
    state = begin(problem, limit)
    for _ in range(_ROUNDS):
        state = merge(state, [screen(state, shard, shards) for shard in range(shards)])
    return finish(state)


def _cuts(found: Iterable[Candidate], n_limit: int) -> Floats:
    """By n, the en0 that still matters: a tie at that n, and below every smaller n."""
    best = np.full(n_limit + 1, np.inf)
    for candidate in found:
        best[candidate.n] = min(best[candidate.n], candidate.cost)
    smaller = np.minimum.accumulate(np.concatenate([[np.inf], best[:-1]]))
    return np.minimum(best + TIE, np.nextafter(smaller, 0))


class _Screen:
    """One shard's pass over a range of n."""

    def __init__(self, state: State, sizes: range) -> None:
        self.state, self.sizes = state, sizes
        self.limits = limits(state.problem)
        self.found: list[Candidate] = []
        self.doubts: dict[int, float] = {}
        self.screened = 0
        self.given = self.cut = _cuts(state.found, state.n_limit + 1)
        self.tables = pool.margins(state.problem, 0)

    def run(self, shard: int, shards: int) -> Shard:
        problem = self.state.problem
        if self.sizes:
            most = min(problem.n1_max, self.sizes[-1] - 1, self.given[self.sizes[0]])
            firsts = range(problem.n1_min + shard, int(most) + 1, shards)
            # Good designs tend to have n1 near here, and finding one early saves work.
            for n1 in sorted(firsts, key=lambda n1: abs(n1 - 0.42 * self.state.pool_n)):
                self._first_stage(n1)
        return Shard(self.found, list(self.doubts.items()), self.screened)

    def _tables(self, n: int) -> pool.Margins:
        if len(self.tables.x0.pmf) <= n:
            self.tables = pool.margins(self.state.problem, max(self.state.pool_n, n + n // 4))
        return self.tables

    def _first_stage(self, n1: int) -> None:
        state = self.state
        r1, t1, independent = pool.stems(self._tables(n1), n1)
        if not len(r1):
            return
        ends, certifier = Ends(self.limits, n1), Certifier(self.limits, n1)
        order = np.argsort(_rank(ends.most_going_on(r1, t1)), kind="stable")
        order = order[ends.keep_power(r1, t1)[order]]
        if not len(order):
            return
        r1, t1, independent = r1[order], t1[order], independent[order]
        worst = ends.most_going_on(r1, t1)
        for n in range(max(self.sizes.start, n1 + 1), self.sizes.stop):
            en0 = n1 + (n - n1) * worst
            due = en0 <= self.given[n]
            if not due[0]:
                return  # en0 rises with n and the cut falls, so no larger n matters either
            if n > state.n_limit:
                self._doubt(n, en0[:1])
                return
            if state.round < 2:
                due &= (_bin(n1, n, independent) < state.threshold) == (state.round == 0)
            if state.round and due.any():
                # Counted against the round's opening cut, which is the same in every shard.
                counts = pool.count(self._tables(n), n1, n, r1[due], t1[due])
                due[due] = counts > 0
                if not state.problem.widen:
                    self._doubt(n, en0[due])
                    continue
                self.screened += int(counts.sum())
            due &= en0 <= self.cut[n]
            if due.any():
                self._apply_limits(n1, n, r1[due], t1[due], worst[due], ends, certifier)

    def _doubt(self, n: int, en0: Floats) -> None:
        if len(en0):
            self.doubts[n] = min(self.doubts.get(n, np.inf), float(en0[0]))

    def _apply_limits(
        self, n1: int, n: int, r1: Ints, t1: Ints, worst: Floats, ends: Ends, certifier: Certifier
    ) -> None:
        """Keep the feasible designs of the best feasible stems. They come in order of en0."""
        en0, rank = n1 + (n - n1) * worst, _rank(worst)
        least_t: dict[int, int] = {}  # of each stem's feasible designs so far
        for run, designs in pool.designs(self._tables(n), n1, n, r1, t1):
            for stem, r, t in ends.passing(n, r1[run], t1[run], designs).tolist():
                i = run.start + stem
                if en0[i] > self.cut[n]:
                    return
                if t >= least_t.get(i, n):
                    continue  # with r and t no lower, it has no more type I error, so loses the tie
                rule = {"r1": int(r1[i]), "t1": int(t1[i]), "r": r, "t": t}
                if (size := certifier.worst_size(n, **rule)) is None:
                    continue
                least_t[i] = t
                order = -round(size, _SIZE_DIGITS), n1, float(rank[i]), *rule.values()
                self.found.append(Candidate(n, float(en0[i]), order, {"n1": n1, "n": n, **rule}))
                self.cut = np.minimum(self.cut, _cuts(self.found[-1:], self.state.n_limit + 1))
                # No design succeeds more often than it goes on, and later ones lose ties.
                if round(worst[en0 <= self.cut[n]].max(), _SIZE_DIGITS) <= -order[0]:
                    return
            if en0[run.stop - 1] > self.cut[n]:
                return


def _rank(going_on: Floats) -> Floats:
    """Without the rounding noise that would part a stem from its symmetric twin."""
    return going_on.round(13)
