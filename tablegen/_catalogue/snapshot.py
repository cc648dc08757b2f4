"""One fixed build of a catalogue, found from whatever path the user has."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import pyarrow as pa
import pyarrow.parquet as pq

from .._designs import DESIGNS
from .._errors import InputError, RunError
from . import files
from .manifest import Manifest
from .schema import FULL, check_format, conform
from .store import Store, open_store

_PARTITION = re.compile(r"(?:^|[/\\])design=(\w+)[/\\][^/\\]+\.parquet$")


@dataclass(frozen=True)
class Snapshot:
    root: str
    names: list[str]  # the data files, relative to the root
    manifest: Manifest | None = None
    store: Store | None = None  # set if users read a copy of the build instead of a link to it

    def design_of(self, name: str) -> str:
        match = _PARTITION.search(f"{self.root}/{name}")
        return match[1] if match else ""

    def read(self, name: str) -> pa.Table:
        """One file, with every column of today's schema."""
        table = _read_parquet(f"{self.root}/{name}")
        designs = pa.repeat(self.design_of(name), len(table))
        table = table.drop_columns([c for c in table.column_names if c == "design"])
        try:
            return conform(table.append_column("design", designs), FULL)
        except pa.ArrowException as error:
            raise RunError(f"{self.root}/{name} has a column of the wrong type: {error}") from None

    def tables(self, designs: Sequence[str] = ()) -> Iterator[pa.Table]:
        for name in self.names:
            if not designs or self.design_of(name) in designs:
                if self.design_of(name) not in DESIGNS:
                    raise InputError(f"{self.root}/{name} is of a design that this tablegen lacks")
                yield self.read(name)


def _read_parquet(location: str) -> pa.Table:
    try:
        with files.open_file(location) as file:
            reader = pq.ParquetFile(file)
            check_format(
                (reader.metadata.metadata or {}).get(b"tablegen.format", b"1").decode(), location
            )
            if "criterion" not in reader.schema_arrow.names:
                raise InputError(f"{location} is not part of a tablegen catalogue")
            return reader.read(use_threads=False)
    except FileNotFoundError:
        raise RunError(f"{location} is missing; `tablegen generate` restores it") from None
    except (pa.ArrowException, OSError) as error:
        raise RunError(f"{location} cannot be read: {error}") from None


def locate(path: str | os.PathLike[str]) -> Snapshot:
    """A published catalogue, one of its builds, one partition, or a copy without a manifest."""
    location = files.absolute(path)
    store, copied = open_store(location), None
    # Resolving the link once is what keeps a reader within one build.
    root = location if files.is_remote(location) else os.path.realpath(location)
    if not os.path.islink(location) and files.exists(store.builds) and (build := store.current()):
        root, copied = f"{store.folder(build)}/data", store
    elif files.exists(f"{root}/manifest.json") and files.exists(f"{root}/data"):
        root = f"{root}/data"
    parent, _, last = root.replace(os.sep, "/").rpartition("/")
    if last == "data" and (manifest := Manifest.read(parent)):
        return Snapshot(root, sorted(manifest.files, key=_file_order), manifest, copied)

    if os.path.islink(location) and not files.exists(root):
        raise InputError(
            f"{os.fspath(path)} is a link to {os.readlink(location)}, which is missing; a "
            "catalogue moves together with its .builds folder, and both keep their names"
        )
    if not files.exists(root):
        raise InputError(f"{os.fspath(path)} does not exist; build it with `tablegen generate`")
    names = [name for name in files.listing(root, 2) if _PARTITION.search(f"{root}/{name}")]
    if not names:
        raise InputError(f"{os.fspath(path)} is not a catalogue: it has no design=<name> folders")
    return Snapshot(root, sorted(names, key=_file_order))


def _file_order(name: str) -> tuple[int, str]:
    """Designs in the registry's order."""
    design = name.partition("/")[0].removeprefix("design=")
    return [*DESIGNS, design].index(design), name
