"""Provably optimal exact designs for single-arm phase II trials.

The names in `__all__` are the whole public interface.
"""

from ._api import design, evaluate, generate, read
from ._build.summary import Build
from ._errors import InputError, RunError
from ._result import Result
from ._version import __version__

__all__ = [
    "Build",
    "InputError",
    "Result",
    "RunError",
    "__version__",
    "design",
    "evaluate",
    "generate",
    "read",
]
