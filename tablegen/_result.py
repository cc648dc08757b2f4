"""What the Python functions return."""

import html
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, overload

from ._columns import INPUTS
from ._errors import InputError
from ._present import explain, tables
from ._present.export import each_row

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa
    from matplotlib.figure import Figure

_SHOWN = 40  # rows of a long result


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """Rows keyed by column name, and the inputs that gave them."""

    inputs: Mapping[str, Any]
    _table: "pa.Table"
    _kind: Literal["design", "evaluate", "read"]

    @property
    def rows(self) -> list[dict[str, Any]]:
        return self._table.to_pylist()

    @property
    def optimal(self) -> dict[str, Any]:
        """The one optimal row."""
        return self._only("optimal")

    @property
    def minimax(self) -> dict[str, Any]:
        """The one minimax row."""
        return self._only("minimax")

    def to_arrow(self) -> "pa.Table":
        return self._table

    def to_pandas(self) -> "pd.DataFrame":
        """Needs pandas. Integer columns stay integers, with nulls."""
        return self._table.to_pandas()

    def plot(self, path: str | os.PathLike[str] | None = None) -> "Figure":
        """The plots of one scenario, saved as PNG, SVG or PDF if a path is given."""
        from ._present.plots import plot

        return plot(self.rows, None if path is None else os.fspath(path))

    def __len__(self) -> int:
        return len(self._table)

    def __iter__(self) -> Iterator[Mapping[str, Any]]:
        return each_row(self._table)

    @overload
    def __getitem__(self, index: int) -> dict[str, Any]: ...

    @overload
    def __getitem__(self, index: slice) -> list[dict[str, Any]]: ...

    def __getitem__(self, index: int | slice) -> Any:
        if isinstance(index, slice):
            return [self[i] for i in range(len(self))[index]]
        return self._table.slice(range(len(self))[index], 1).to_pylist()[0]

    def __repr__(self) -> str:
        if self._kind == "read":
            return tables.catalogue(self._head()) + self._tail("\n\n")
        return (explain.scenario if self._kind == "design" else explain.evaluation)(self.rows)

    def _repr_html_(self) -> str:
        if self._kind == "evaluate" or not len(self):
            return f"<pre>{html.escape(repr(self))}</pre>"
        rows = self._head()
        names = dict.fromkeys(["design", "direction", *INPUTS] if self._kind == "read" else [])
        for design in dict.fromkeys(row["design"] for row in rows):
            names |= dict.fromkeys(
                tables.answer_columns([r for r in rows if r["design"] == design])
            )
        shown = [name for name in names if any(row[name] is not None for row in rows)]
        head = "".join(_tag("th", name) for name in shown)
        body = ("".join(_tag("td", tables.cell(name, row[name])) for name in shown) for row in rows)
        table = "<table>" + "".join(f"<tr>{line}</tr>" for line in (head, *body)) + "</table>"
        if self._kind == "read":
            return table + _tag("p", self._tail(""))
        notes = "".join(_tag("p", note) for note in explain.notes(rows))
        rules = "".join(_tag("h5", a) + _tag("p", " ".join(b)) for a, b in explain.rules(rows))
        return _tag("p", explain.heading(rows[0]).replace("\n", ": ", 1)) + table + notes + rules

    def _head(self) -> list[dict[str, Any]]:
        return self._table.slice(0, _SHOWN).to_pylist()

    def _tail(self, gap: str) -> str:
        if not len(self):
            return "No rows."
        return f"{gap}The first {_SHOWN} of {len(self):,} rows." if len(self) > _SHOWN else ""

    def _only(self, criterion: str) -> dict[str, Any]:
        names = self._table["criterion"].to_pylist() if self._kind != "evaluate" else []
        if names.count(criterion) != 1:
            raise InputError(f"this result has {names.count(criterion)} {criterion} rows, not one")
        return self[names.index(criterion)]


def _tag(name: str, text: str) -> str:
    return f"<{name}>{html.escape(text)}</{name}>"
