"""Parts of a run that failed, kept so that the rest of the result still reaches the user."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ...errors import TransportError

# A request to end the program. All else is caught, since a panic in Rust is no `Exception`.
STOPS = KeyboardInterrupt, SystemExit


def is_internal(error: BaseException) -> bool:
    """Whether the fault is ours, and not one of the input, the files or the machine."""
    return not isinstance(error, (TransportError, OSError, ImportError, MemoryError, *STOPS))


def explained(error: BaseException) -> str:
    """What to tell the user. An internal error has its kind and its place, for a bug report."""
    if isinstance(error, OSError):
        return f"{error.filename or 'output'}: {error.strerror or error}"
    if isinstance(error, MemoryError):
        return f"the problem does not fit in memory. {error}".strip()
    if not is_internal(error):
        return str(error)
    import traceback

    last = traceback.extract_tb(error.__traceback__)[-1:]
    place = "".join(f", at {Path(x.filename).name}:{x.lineno}" for x in last)
    return (
        f"internal error ({type(error).__name__}: {error}{place}). "
        "This is a fault in fuzzytransport, not in your input; please report it"
    )


class Setbacks(dict[str, BaseException]):
    """The error of each part that failed, by a name such as "The range"."""

    @contextmanager
    def attempt(self, part: str) -> Iterator[None]:
        try:
            yield
        except STOPS:
            raise
        except BaseException as error:
            self.setdefault(part, error)

    @property
    def notes(self) -> list[str]:
        return [
            f"{x} failed, and is left out: {explained(e).rstrip('.')}." for x, e in self.items()
        ]
