"""Digests of the package's own source, to tell whether two runs use the same code."""

import hashlib
from functools import cache
from pathlib import Path

_ROOT = Path(__file__).parent


@cache
def fingerprint(*patterns: str) -> str:
    """A digest of the files that match, by default the whole package."""
    digest = hashlib.sha256()
    found = {path for pattern in patterns or ["**/*.py"] for path in _ROOT.glob(pattern)}
    for name in sorted(path.relative_to(_ROOT).as_posix() for path in found):
        digest.update(name.encode() + (_ROOT / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:12]
