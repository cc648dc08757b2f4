"""Files by absolute path or fsspec URL. Names are never treated as patterns."""

import contextlib
import hashlib
import os
import re
import uuid
from collections.abc import Iterator
from typing import IO, Any

from .._errors import InputError

_SCHEME = re.compile(r"[a-zA-Z][\w+]+://")


def is_remote(location: str) -> bool:
    return bool(_SCHEME.match(location))


def absolute(location: str | os.PathLike[str]) -> str:
    """One spelling of a location, which means the same on every worker."""
    if not isinstance(location, str | os.PathLike):
        raise InputError(f"{location!r} is not a path")
    text = re.sub(r"^(file|local)://", "", os.fspath(location))
    if not text:
        raise InputError("the path is empty")
    return text.rstrip("/") if is_remote(text) else os.path.abspath(os.path.expanduser(text))


def remote(url: str) -> tuple[Any, str]:
    """The file system of a URL, and the path within it."""
    import fsspec

    try:
        return fsspec.core.url_to_fs(url, use_listings_cache=False)
    except ImportError as error:
        advice = "install tablegen with its s3 extra" if url.startswith("s3") else str(error)
        raise InputError(f"{url.partition('//')[0]}// cannot be opened: {advice}") from None
    except ValueError as error:
        raise InputError(f"{url}: {error}") from None


def open_file(location: str) -> IO[bytes]:
    if is_remote(location):
        fs, path = remote(location)
        return fs.open(path, "rb")
    return open(location, "rb")


def read(location: str) -> bytes:
    with open_file(location) as file:
        return file.read()


def checksum(location: str) -> str:
    digest = hashlib.sha256()
    with open_file(location) as file:
        while block := file.read(1 << 20):
            digest.update(block)
    return digest.hexdigest()


@contextlib.contextmanager
def replacing(path: str, durable: bool = True) -> Iterator[IO[bytes]]:
    """A local file that appears whole or not at all."""
    folder = os.path.dirname(path)
    temporary = os.path.join(folder, f".{uuid.uuid4().hex}.tmp")
    try:
        with open(temporary, "wb") as file:
            yield file
            if durable:
                file.flush()
                os.fsync(file.fileno())
        os.replace(temporary, path)
    except BaseException:
        with contextlib.suppress(OSError):
            os.remove(temporary)
        raise
    if durable:
        sync_folder(folder)


def write(location: str, data: bytes, durable: bool = True) -> None:
    if is_remote(location):
        fs, path = remote(location)
        if fs.root_marker:  # it has real folders; on an object store this would make a bucket
            fs.makedirs(path.rpartition("/")[0], exist_ok=True)
        fs.pipe_file(path, data)
        return
    os.makedirs(os.path.dirname(location), exist_ok=True)
    with replacing(location, durable) as file:
        file.write(data)


def sync_folder(path: str) -> None:
    """Make a rename survive a power cut, where the platform allows."""
    with contextlib.suppress(OSError):
        handle = os.open(path, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def exists(location: str) -> bool:
    if is_remote(location):
        fs, path = remote(location)
        return bool(fs.exists(path))
    return os.path.lexists(location)


def is_file(location: str) -> bool:
    if is_remote(location):
        fs, path = remote(location)
        return bool(fs.isfile(path))
    return os.path.isfile(location)


def listing(location: str, depth: int | None = None) -> list[str]:
    """The files below a folder, to this depth, relative and sorted; none if it is missing."""
    if is_remote(location):
        fs, path = remote(location)
        prefix = path.rstrip("/") + "/"
        try:
            paths = fs.find(path, depth)
        except FileNotFoundError:
            return []
        below = (name[len(prefix) :] for name in paths if name.startswith(prefix))
        return sorted(name for name in below if name and not name.endswith("/"))
    found = []
    for folder, folders, names in os.walk(location):
        links = [name for name in folders if os.path.islink(os.path.join(folder, name))]
        found += [os.path.relpath(os.path.join(folder, name), location) for name in names + links]
        if depth and folder[len(location) :].count(os.sep) + 1 >= depth:
            folders.clear()
    return sorted(name.replace(os.sep, "/") for name in found)


def remove(folder: str, names: list[str]) -> None:
    """Remove these files of a folder, and the folders below it that this leaves empty."""
    if is_remote(folder):
        fs, path = remote(folder)
        for name in names:
            with contextlib.suppress(FileNotFoundError):
                fs.rm_file(f"{path}/{name}")
        return
    for name in names:
        with contextlib.suppress(FileNotFoundError):
            os.remove(os.path.join(folder, name))
        with contextlib.suppress(OSError):
            while name := os.path.dirname(name):
                os.rmdir(os.path.join(folder, name))
