"""Lower bounds on the expected size of every feasible design with given look sizes.

Proof: for prices a, b >= 0, a feasible design has

    EN >= EN + a (size - alpha) + b (type II error - beta).

The right side adds up over the states (patients, responses), so backward induction minimises it
over all stopping rules, ours among them. Any prices give a valid bound; `tune` finds good ones.
"""

import math

import numpy as np

from ..jit import Floats, Ints, inner, kernel, leaf, reordered, unsigned
from .model import ORACLE, Actions, Model, Prices, first_actions, second_actions

_FAIL, _WIN, _GO_ON = 0, 1, 2


@leaf
def offset(model: Model, prices: Prices) -> float:
    """What to subtract from a priced cost to get the bound, with a margin for rounding."""
    margin = 1e-11 * (100 + prices.alpha + prices.beta)
    return prices.alpha * model.alpha + prices.beta * model.beta + margin


@kernel
def best_cutoff(p0: float, p1: float, n: int, prices: Prices, r_lo: int, r_hi: int) -> int:
    """The r in a range that costs least at these prices, whatever came before the last look.

    Proof: failing is cheaper than succeeding exactly where the likelihood ratio, which rises
    with the count, is below the ratio of the prices.
    """
    ratio = math.log(prices.alpha + 1e-300) - math.log(prices.beta + 1e-300)
    misses = math.log((1 - p1) / (1 - p0))
    even = (ratio - n * misses) / (math.log(p1 / p0) - misses)
    return math.floor(max(r_lo, min(r_hi, even)))


@kernel
def sweep(model: Model, n: int, r: int, r_hi: int, prices: Prices, m1s: Ints, m2s: Ints) -> Floats:
    """The bound of each pair, for cut-offs up to r_hi of which r is the cheapest.

    Pairs come in falling order of m2, and then of m1.

    A cost is held per state, times the chance of reaching that state without stops. Stepping
    back one patient is then the same for every rate.
    """
    final, value, first = np.zeros(n + 1), np.zeros(n + 1), np.zeros(n + 1)
    if r != ORACLE:
        for x in range(n + 1):
            fails, wins = model.target.pmf[n, x], model.null.pmf[n, x]
            final[x] = prices.beta * fails if x <= r else prices.alpha * wins
    bounds = np.empty(len(m1s))
    final_at, at = n, 0
    for i in range(len(m1s)):
        m1, m2 = m1s[i], m2s[i]
        if m2 != final_at:
            _step_back(final, final_at, m2)
            _choose(model, m2, n - m2, prices, second_actions(model, m1, m2, r_hi), final, value)
            final_at = at = m2
        if m1 == 0:
            bounds[i] = m2 + _sum(value, at + 1)
        else:
            _step_back(value, at, m1)
            at = m1
            _choose(model, m1, m2 - m1, prices, first_actions(model, m1, r_hi), value, first)
            bounds[i] = m1 + _sum(first, m1 + 1)
        bounds[i] -= offset(model, prices)
    return bounds


@leaf
def _step_back(value: Floats, start: int, stop: int) -> None:
    for m in range(start, stop, -1):
        share = 1.0 / m
        for x in range(unsigned(m)):
            after = value[x + unsigned(1)]
            value[x] = (value[x] * (m - float(x)) + after * (float(x) + 1.0)) * share


@leaf
def _choose(
    model: Model, m: int, more: int, prices: Prices, actions: Actions, later: Floats, out: Floats
) -> None:
    """The cheapest action in each state of a look that `more` patients follow."""
    row = unsigned(m)
    for count in range(m + 1):
        x = unsigned(count)
        fail, win = prices.beta * model.target.pmf[row, x], prices.alpha * model.null.pmf[row, x]
        cost = more * model.weigh.pmf[row, x] + later[x]
        cost = win if (count >= actions.may_win) & (win < cost) else cost
        out[x] = fail if (count <= actions.may_fail) & (fail < cost) else cost
    for count in range(actions.must_fail + 1):
        out[count] = prices.beta * model.target.pmf[m, count]


@leaf
def _action(actions: Actions, count: int, fail: float, win: float, go_on: float) -> int:
    """The same choice, for one state."""
    fail = fail if count <= actions.may_fail else np.inf
    win = win if count >= actions.may_win else np.inf
    if count <= actions.must_fail or fail <= min(win, go_on):
        return _FAIL
    return _WIN if win <= go_on else _GO_ON


@reordered
def _sum(values: Floats, count: int) -> float:
    total = 0.0
    for x in range(unsigned(count)):
        total += values[x]
    return total


@inner
def going_on(model: Model, m1: int, m2: int, n: int, r: int, r_hi: int, prices: Prices) -> Floats:
    """For each count at look 1, if the trial goes on and acts at look 2 as cheaply as it can:

    the further patients, the type I error and the type II error, each times the count's chance.
    """
    second, actions = np.zeros((3, m2 + 1)), second_actions(model, m1, m2, r_hi)
    for y in range(m2 + 1):
        null, target = model.null.pmf[m2, y], model.target.pmf[m2, y]
        wins, fails = last_stage(model, n - m2, r, y)
        go_on = (n - m2) * model.weigh.pmf[m2, y]
        go_on += prices.alpha * null * wins + prices.beta * target * fails
        action = _action(actions, y, prices.beta * target, prices.alpha * null, go_on)
        if action == _GO_ON:
            second[0, y], second[1, y], second[2, y] = n - m2, wins, fails
        else:
            second[1 if action == _WIN else 2, y] = 1.0
    first = np.empty((3, m1 + 1))
    _look_ahead(model, m1, m2 - m1, second, first)
    return first


@reordered
def _look_ahead(model: Model, m1: int, more: int, second: Floats, first: Floats) -> None:
    row = unsigned(more)
    for x in range(unsigned(m1 + 1)):
        patients, wins, fails = float(more), 0.0, 0.0
        for k in range(unsigned(more + 1)):
            patients += model.weigh.pmf[row, k] * second[0, x + k]
            wins += model.null.pmf[row, k] * second[1, x + k]
            fails += model.target.pmf[row, k] * second[2, x + k]
        first[0, x] = patients * model.weigh.pmf[m1, x]
        first[1, x] = wins * model.null.pmf[m1, x]
        first[2, x] = fails * model.target.pmf[m1, x]


@leaf
def last_stage(model: Model, more: int, r: int, y: int) -> tuple[float, float]:
    """P(succeed | p0) and P(fail | p1), from y responses with `more` patients to come."""
    if r == ORACLE:
        return 0.0, 0.0
    if y > r:
        return 1.0, 0.0
    return model.null.above[more, r - y], 1.0 - model.target.above[more, r - y]


@kernel
def tune(
    model: Model, p0: float, p1: float, m1: int, m2: int, n: int, r_lo: int, r_hi: int
) -> Prices:
    """The prices that give one pair its highest bound.

    They are the duals of a linear programme with three rows: mix stopping rules so that both
    errors are within their limits. The simplex method asks backward induction for each column.
    """
    # Row i of the tableau: the inverse of the basis, the basic value, and the column's cost.
    tableau = np.zeros((3, 5))
    tableau[0, 0] = tableau[1, 1] = tableau[2, 2] = 1.0
    tableau[0, 3], tableau[1, 3], tableau[2, 3] = 1.0, model.alpha, model.beta
    tableau[0, 4] = 1e3 * n  # start from a faultless rule at a prohibitive cost
    best, highest = Prices(0.0, 0.0), -np.inf
    for _ in range(40):
        mixed = _dual(tableau, 0)
        prices = Prices(-_dual(tableau, 1), -_dual(tableau, 2))
        if prices.alpha < -1e-9:
            _pivot(tableau, 0.0, 0.0, 1.0, 0.0)
        elif prices.beta < -1e-9:
            _pivot(tableau, 0.0, 0.0, 0.0, 1.0)
        else:
            prices = Prices(max(prices.alpha, 0.0), max(prices.beta, 0.0))
            r = best_cutoff(p0, p1, n, prices, r_lo, r_hi)
            patients, size, loss = _cheapest_rule(model, m1, m2, n, r, r_hi, prices)
            cost = patients + prices.alpha * size + prices.beta * loss
            if cost - offset(model, prices) > highest:
                best, highest = prices, cost - offset(model, prices)
            if cost > mixed - 1e-3:
                break
            _pivot(tableau, patients, 1.0, size, loss)
    return best


@inner
def _cheapest_rule(
    model: Model, m1: int, m2: int, n: int, r: int, r_hi: int, prices: Prices
) -> tuple[float, float, float]:
    ahead, actions = going_on(model, m1, m2, n, r, r_hi, prices), first_actions(model, m1, r_hi)
    patients, size, loss = float(m1), 0.0, 0.0
    for x in range(m1 + 1):
        null, target = model.null.pmf[m1, x], model.target.pmf[m1, x]
        go_on = ahead[0, x] + prices.alpha * ahead[1, x] + prices.beta * ahead[2, x]
        action = _action(actions, x, prices.beta * target, prices.alpha * null, go_on)
        if m1 == 0 or action == _GO_ON:
            patients, size, loss = patients + ahead[0, x], size + ahead[1, x], loss + ahead[2, x]
        elif action == _WIN:
            size += null
        else:
            loss += target
    return patients, size, loss


@leaf
def _dual(tableau: Floats, j: int) -> float:
    total = 0.0
    for i in range(3):
        total += tableau[i, 4] * tableau[i, j]
    return total


@leaf
def _pivot(tableau: Floats, cost: float, a: float, b: float, c: float) -> None:
    """Bring the column (a, b, c) into the basis."""
    leaving, least, scale = -1, np.inf, 1.0
    for i in range(3):
        entry = tableau[i, 0] * a + tableau[i, 1] * b + tableau[i, 2] * c
        if entry > 1e-13 and tableau[i, 3] / entry < least:
            leaving, least, scale = i, tableau[i, 3] / entry, entry
    if leaving < 0:
        return
    for j in range(4):
        tableau[leaving, j] /= scale
    tableau[leaving, 4] = cost
    for i in range(3):
        entry = tableau[i, 0] * a + tableau[i, 1] * b + tableau[i, 2] * c
        if i != leaving:
            for j in range(4):
                tableau[i, j] -= entry * tableau[leaving, j]
