"""Two alternative endpoints, at a given joint response rate pi11 or at its worst."""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from scipy import fft

from .frame import Array, Frame
from .looks import binomial

# The suffix of each attained column, and the two rates at which it is taken.
HYPOTHESES = {
    "alpha": ("p0", "p0_2"),
    "power": ("p1", "p0_2"),
    "power_2": ("p0", "p1_2"),
    "power_both": ("p1", "p1_2"),
}
_CELLS = 1 << 16  # per block of pi11 values


class Rule(NamedTuple):
    n1: int
    r1: int
    t1: int
    n: int
    r: int
    t: int

    def chances(self, x: float, y: float, pi11: Array) -> tuple[Array, Array]:
        """The chances of success and of an early stop, at response rates x and y."""
        n1, r1, t1, n, r, t = self
        i, j = np.arange(min(r, n1) + 1)[:, None], np.arange(min(t, n1) + 1)
        rest = np.minimum(r - i, n - n1), np.minimum(t - j, n - n1)
        stops = (i <= r1) & (j <= t1)
        failed, stopped = [], []
        for block in np.array_split(pi11, min(len(pi11), 1 + len(pi11) * r * n // _CELLS)):
            first = _joint(n1, x, y, block, r)[:, :, : len(j)]
            second = _joint(n - n1, x, y, block, r).cumsum(axis=1).cumsum(axis=2)
            stopped.append((first * stops).sum(axis=(1, 2)))
            failed.append((first * np.where(stops, 1.0, second[:, *rest])).sum(axis=(1, 2)))
        return np.clip(1 - np.concatenate(failed), 0, 1), np.clip(np.concatenate(stopped), 0, 1)

    def turning_points(self, x: float, y: float) -> Array:
        """Both ends of pi11's range and every point between where success may peak or dip.

        Success is a polynomial of degree n at most in pi11, so its values at n + 1 Chebyshev
        nodes give it exactly, and its extremes are at the roots of its derivative.
        """
        low, high = pi11_range(x, y)
        nodes = np.cos(np.pi * (np.arange(self.n + 1) + 0.5) / (self.n + 1))
        values = self.chances(x, y, low + (high - low) * (nodes + 1) / 2)[0]
        series = chebyshev.chebtrim(fft.dct(values) / len(values), 1e-15)
        roots = chebyshev.chebroots(chebyshev.chebder(series))
        inside = np.sort(roots.real[(abs(roots.real) < 1) & (abs(roots.imag) < 0.01)])
        between = np.round(low + (high - low) * (inside + 1) / 2, 9)
        return np.array([low, high, *np.clip(between, low, high)])


def pi11_range(x: float, y: float) -> tuple[float, float]:
    return max(0.0, round(x + y - 1, 15)), min(x, y)


def _joint(m: int, x: float, y: float, pi11: Array, most: int) -> Array:
    """P(X = i, Y = j) among m patients at [pi11, i, j], for i up to `most`.

    Given X = i, Y is a sum of two binomials, whose generating functions multiply.
    """
    length = fft.next_fast_len(m + 1, real=True)
    step = np.exp(-2j * np.pi * np.arange(length // 2 + 1) / length) - 1
    count = min(most, m) + 1
    powers = []
    for both, share, top in (pi11, x, count - 1), (y - pi11, 1 - x, m):
        rate = both / share if share else np.zeros(len(pi11))
        factors = np.ones((len(pi11), top + 1, len(step)), complex)
        factors[:, 1:] += (rate[:, None] * step)[:, None]
        powers.append(factors.cumprod(axis=1))
    given = fft.irfft(powers[0] * powers[1][:, ::-1][:, :count], length)[:, :, : m + 1]
    return given * binomial(np.array([m]), np.array([x]))[:count]


def _rules(rows: Frame) -> list[Rule]:
    """A first look without boundaries never stops."""
    columns = (np.nan_to_num(rows[name], nan=-1).astype(int).tolist() for name in Rule._fields)
    return [Rule(*values) for values in zip(*columns, strict=True)]


def behaviour(rows: Frame) -> Frame:
    """The worst case of each measure over pi11, and where it occurs."""
    results, known = [], {}
    for i, rule in enumerate(_rules(rows)):
        rates = {name: float(rows[name][i]) for name in ("p0", "p1", "p0_2", "p1_2")}
        key = rule, *rates.values()  # a minimax row is often the optimal one too
        if key not in known:
            known[key] = _worst_cases(rule, rates)
        results.append(known[key])
    return Frame.of(results, results[0])


def _worst_cases(rule: Rule, rates: dict[str, float]) -> dict[str, float]:
    out = {}
    for name, (x, y) in HYPOTHESES.items():
        pi11 = rule.turning_points(rates[x], rates[y])
        success, stop = rule.chances(rates[x], rates[y], pi11)
        badness = success if name == "alpha" else -success
        worst = np.argmax(badness >= badness.max() - 1e-14)  # an end, if the curve is flat
        out[f"attained_{name}"], out[f"pi11_{name}"] = success[worst], pi11[worst]
        if name in ("alpha", "power_both"):  # stopping is rarest at the least pi11
            k = 0 if name == "alpha" else 1
            out[f"pet{k}"], out[f"en{k}"] = stop[0], rule.n - stop[0] * (rule.n - rule.n1)
    out["pi11_en0"] = pi11_range(rates["p0"], rates["p0_2"])[0]
    return out


def chance_at_stored(rows: Frame, hypothesis: str) -> Array:
    """Each row's chance of success at the pi11 that it names as that hypothesis's worst."""
    x, y, pi11 = (rows[name] for name in (*HYPOTHESES[hypothesis], f"pi11_{hypothesis}"))
    each = enumerate(_rules(rows))
    return np.array([rule.chances(x[i], y[i], pi11[i : i + 1])[0][0] for i, rule in each])


def curve(rows: Frame, p: Array, p_2: Array) -> Frame:
    """How each row behaves at these true rates, if the endpoints are independent."""
    pairs = zip(_rules(rows), p.tolist(), p_2.tolist(), strict=True)
    chances = np.array([rule.chances(x, y, np.array([x * y])) for rule, x, y in pairs])
    success, stop = chances[:, :, 0].T
    return Frame(success=success, en=rows["n"] - stop * (rows["n"] - rows["n1"]), pet=stop)
