"""Any one-endpoint design, as looks with boundaries.

Every sum runs in a fixed order and padding adds only zeros, so a row's result is the same to
the last bit whatever other rows come with it.
"""

import numpy as np

from .frame import Array, Frame

SIZE_OF = {"r1": "n1", "e1": "n1", "r2": "n2", "e2": "n2", "r": "n"}
_CELLS = 1 << 15  # per block of rows, to stay in cache


def mirror(rows: Frame, where: Array) -> Frame:
    """Count non-events instead of events: each boundary b at size m becomes m - b.

    This turns a toxicity design into an efficacy design and back (Kim and Wong, Corollary 2).
    """
    flipped = Frame(rows)
    for name in SIZE_OF.keys() & rows.keys():
        flipped[name] = np.where(where, rows[SIZE_OF[name]] - rows[name], rows[name])
    return flipped


def behaviour(rows: Frame) -> Frame:
    """The catalogue's columns, and the chances of stopping at each look."""
    null, target = curve(rows, rows["p0"]), curve(rows, rows["p1"])
    return Frame(
        attained_alpha=null.pop("success"),
        attained_power=target.pop("success"),
        en0=null.pop("en"),
        en1=target.pop("en"),
        pet0=null.pop("pet"),
        pet1=target.pop("pet"),
        **{f"{name}_p0": column for name, column in null.items()},
        **{f"{name}_p1": column for name, column in target.items()},
    )


def curve(rows: Frame, p: Array) -> Frame:
    """How each row behaves when the true rate is its entry of p."""
    toxicity = rows["p0"] > rows["p1"]
    return efficacy_curve(mirror(rows, toxicity), np.where(toxicity, 1 - p, p))


def efficacy_curve(rows: Frame, p: Array) -> Frame:
    """Success, expected size and stops. All rows have the same looks; boundaries may be null."""
    looks = [k for k in "12" if f"n{k}" in rows]
    sizes = np.array([*(rows[f"n{k}"] for k in looks), rows["n"]], np.int64)
    fail = np.array([*(np.nan_to_num(rows[f"r{k}"], nan=-1) for k in looks), rows["r"]])
    win = np.array([*(np.fmin(rows[f"e{k}"], rows[f"n{k}"]) for k in looks), rows["r"]])
    fails, wins = np.empty((2, len(sizes), len(p)))
    order, done = np.argsort(-sizes[-1]), 0
    while done < len(order):
        block = order[done : done + max(8, _CELLS // sizes[-1, order[done]])]
        limits = (b[:, block].astype(np.int64) for b in (fail, win))
        fails[:, block], wins[:, block] = _walk(p[block], sizes[:, block], *limits)
        done += len(block)

    out = Frame(success=np.zeros(len(p)), en=sizes[0].astype(float), pet=np.zeros(len(p)))
    for i, k in enumerate(looks):
        out[f"fail{k}"], out[f"succeed{k}"] = fails[i], wins[i]
        out["success"] += wins[i]
        out["pet"] = np.minimum(out["pet"] + fails[i] + wins[i], 1.0)
        out["en"] += (1 - out["pet"]) * (sizes[i + 1] - sizes[i])
    out["success"] = np.minimum(out["success"] + wins[-1], 1.0)
    return out


def _walk(p: Array, sizes: Array, fail: Array, win: Array) -> tuple[Array, Array]:
    """The chances of failing and succeeding at each look. Arrays are (count, row) inside."""
    fails, wins = np.zeros((2, *sizes.shape))
    stages = np.diff(sizes, axis=0, prepend=0)
    alive = np.ones((1, len(p)))
    for i, stage in enumerate(stages[:-1]):
        alive = _convolve(alive, binomial(stage, p)) if i else binomial(stage, p)
        count = np.arange(len(alive))[:, None]
        low, high = count <= fail[i], count > win[i]
        fails[i], wins[i] = _total(alive * low), _total(alive * high)
        alive[low | high] = 0.0
    # at_least[k] = P(the last stage adds k or more), with a row of zeros past its end
    last = binomial(stages[-1], p)
    at_least = np.zeros((len(last) + 1, len(p)))
    np.cumsum(last[::-1], axis=0, out=at_least[-2::-1])
    needed = np.clip(win[-1] + 1 - np.arange(len(alive))[:, None], 0, len(last))
    wins[-1] = _total(alive * np.take_along_axis(at_least, needed, axis=0))
    return fails, wins


def binomial(m: Array, p: Array) -> Array:
    """P(X = k) at [k, row], from the ratios of neighbouring terms on either side of the mode."""
    k = np.arange(m.max(), dtype=float)[:, None]
    rising = np.maximum(m - k, 0.0) * p  # P(k + 1) / P(k) = rising / falling
    falling = (k + 1) * np.maximum(1 - p, 1e-300)
    larger = np.maximum(rising, falling)
    terms = np.ones((len(k) + 1, len(p)))
    np.cumprod(rising / larger, axis=0, out=terms[1:])
    terms[:-1] *= np.cumprod((falling / larger)[::-1], axis=0)[::-1]
    return terms / _total(terms)


def _convolve(a: Array, b: Array) -> Array:
    out = np.zeros((len(a) + len(b) - 1, a.shape[1]))
    for k, chance in enumerate(b):
        out[k : k + len(a)] += a * chance
    return out


def _total(terms: Array) -> Array:
    return np.cumsum(terms, axis=0)[-1]  # sum() would pair terms up by the block's shape
