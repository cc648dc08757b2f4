"""Rows as columns of floats, with NaN for null."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._columns import Row, kind_of

Array = NDArray[Any]


class Frame(dict[str, Array]):
    """Columns of equal length. One that is absent reads as all null."""

    def __missing__(self, name: str) -> Array:
        return np.full(self.size, np.nan)

    @property
    def size(self) -> int:
        return len(next(iter(self.values())))

    @classmethod
    def of(cls, rows: Sequence[Row], names: Iterable[str]) -> "Frame":
        return cls({name: np.array([row.get(name) for row in rows], float) for name in names})

    def take(self, which: Array) -> "Frame":
        return Frame({name: column[which] for name, column in self.items()})

    def rows(self) -> list[dict[str, Any]]:
        """Plain Python values, with None for null."""
        columns = []
        for name, column in self.items():
            convert = {"count": int, "tally": int, "flag": bool}.get(
                kind_of(name), lambda value: value
            )
            columns.append([convert(v) if v == v else None for v in column.tolist()])
        return [dict(zip(self, values, strict=True)) for values in zip(*columns, strict=True)]
