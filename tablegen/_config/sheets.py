"""CSV, TSV and xlsx files as rows of cells."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from .._errors import InputError
from .text import decode
from .values import KEYS, lookup

HEADER_WITHIN = 100  # rows from the top
_MOST_CELLS = 5_000_000
_MOST_UNZIPPED = 200 * 2**20


class Sheet(NamedTuple):
    name: str  # empty for a text file
    rows: Iterator[Sequence[Any]]
    hidden: bool = False


def keys_in(row: Sequence[Any]) -> int:
    """How much a row looks like a header."""
    return len({lookup(cell, KEYS) for cell in row if isinstance(cell, str)} - {None})


def read_text(data: bytes) -> list[Sheet]:
    """The delimiter is the one that gives the best header, whatever the file is called."""
    text = decode(data)

    def rows(delimiter: str) -> Iterator[list[str]]:
        # Strict, or one stray quote would silently swallow the rows after it.
        padded = re.sub(f'" +(?=[{delimiter}\n]|$)', '"', text)
        reader = csv.reader(
            io.StringIO(padded), delimiter=delimiter, skipinitialspace=True, strict=True
        )
        start = 1
        try:
            for row in reader:
                yield row
                start = reader.line_num + 1
        except csv.Error as error:
            raise InputError(f"line {start}: a quotation mark is out of place ({error})") from None

    top = text.split("\n", HEADER_WITHIN)[:HEADER_WITHIN]

    def score(delimiter: str) -> int:
        return max(keys_in(line[:10_000].replace('"', "").split(delimiter)) for line in top)

    return [Sheet("", rows(max(",;\t|", key=score)))]


def read_workbook(data: bytes) -> list[Sheet]:
    """The sheets, with each formula's saved result."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > _MOST_UNZIPPED:
                raise InputError("the workbook unpacks to more than 200 MB; save it as CSV")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), data_only=only) for only in (True, False)
            )
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError(f"it is not a readable xlsx workbook ({error})") from None
    return [
        Sheet(sheet.title, _cells(sheet, formulas[sheet.title]), sheet.sheet_state != "visible")
        for sheet in values.worksheets
    ]


def _cells(sheet: Any, formulas: Any) -> Iterator[list[Any]]:
    if sheet.max_row * sheet.max_column > _MOST_CELLS:
        raise InputError(f"it spans more than {_MOST_CELLS:,} cells; save it as CSV")
    merged = {
        place: sheet.cell(span.min_row, span.min_col)
        for span in sheet.merged_cells.ranges
        for place in islice(span.cells, _MOST_CELLS)
    }
    for row in sheet.iter_rows():
        cells = (merged.get((cell.row, cell.column), cell) for cell in row)
        yield [_value(cell, formulas) for cell in cells]


def _value(cell: Any, formulas: Any) -> Any:
    unsaved = cell.value is None and cell.data_type == "n"
    if unsaved and formulas.cell(cell.row, cell.column).data_type == "f":
        return "formula without a saved result"  # refused if the column matters
    return cell.value
