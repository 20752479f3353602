"""The exceptions."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .solution import Solution


class TransportError(Exception):
    """The base of every error that this package raises on purpose."""


class InputError(TransportError, ValueError):
    """The data or an option is not acceptable. The message names the place and the cause."""


class InputWarning(UserWarning):
    """Part of the input was not used, or was taken in a way that may not be what was meant."""


class CellError(InputError):
    """An `InputError` in one value, which a reader or a batch can place in its own terms."""

    def __init__(
        self, message: str, array: str = "", index: tuple[int, ...] = (), cause: str = ""
    ) -> None:
        super().__init__(message)
        self.array = array
        self.index = index
        self.cause = cause


class InfeasibleError(TransportError):
    """Closed routes or limits leave no plan.

    `sources` and `destinations` name the bottleneck: either the destinations need more than all
    the sources that reach them have, or the sources have more than all that they reach can take.
    `routes` are those whose limits take part, each as its two ends. `missing` is the difference.
    """

    def __init__(
        self,
        message: str,
        sources: Sequence[str | int] = (),
        destinations: Sequence[str | int] = (),
        routes: Sequence[tuple[str | int, str | int]] = (),
        missing: float | None = None,
    ) -> None:
        super().__init__(message)
        self.sources = tuple(sources)
        self.destinations = tuple(destinations)
        self.routes = tuple(routes)
        self.missing = missing


class UnboundedError(TransportError):
    """A network has a plan, and a loop without a capacity that makes any plan better.

    `loop` names its nodes in order.
    """

    def __init__(self, message: str, loop: Sequence[str | int] = ()) -> None:
        super().__init__(message)
        self.loop = tuple(loop)


class TimeLimitError(TransportError):
    """Time ran out. `solution` is the best feasible plan found, or None if there was none yet."""

    def __init__(self, message: str, solution: Solution | None = None) -> None:
        super().__init__(message)
        self.solution = solution


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, while choices were being made. `solution` is as that of a `TimeLimitError`."""

    def __init__(self, solution: Solution | None = None) -> None:
        super().__init__()
        self.solution = solution


def missing_extra(extra: str, purpose: str) -> ImportError:
    """The error for an optional dependency that is not installed."""
    return ImportError(f'{purpose} needs an extra: pip install "fuzzytransport[{extra}]"')


def warn(*messages: str) -> None:
    """Give each as an `InputWarning` that points at the caller's own line, however deep."""
    if not messages:
        return
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").split(".")[0] == __package__:
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, InputWarning, stacklevel=level)
