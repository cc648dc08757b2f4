"""The two kinds of failure that users see as a message instead of a traceback."""


class InputError(ValueError):
    """Bad input. The message names the cause, and the command line exits with 2."""


class RunError(RuntimeError):
    """A run or a check failed. The command line exits with 1."""
