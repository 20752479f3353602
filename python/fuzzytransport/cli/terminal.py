"""The standard streams, messages, the progress bar and exit statuses."""

from __future__ import annotations

import errno
import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TextIO, cast

from .._arguments.options import Progress
from ..display.names import printable
from ..display.rounding import percent_up
from ..display.text.console import STAND_IN
from ..errors import InfeasibleError, TimeLimitError, UnboundedError
from ..io.writing.setbacks import is_internal

NO_PLAN, BAD_INPUT, TIME_LIMIT, UNBOUNDED, INTERNAL = 1, 2, 3, 4, 5
INTERRUPTED, PIPE_CLOSED = 130, 141


def exit_status(error: BaseException) -> int:
    if is_internal(error):
        return INTERNAL
    if isinstance(error, InfeasibleError):
        return NO_PLAN
    if isinstance(error, UnboundedError):
        return UNBOUNDED
    return TIME_LIMIT if isinstance(error, TimeLimitError) else BAD_INPUT


def use_stand_ins() -> None:
    """A character that the console lacks is spelled out, and is no error."""
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=STAND_IN)


def standard_input() -> io.BufferedReader:
    return cast(io.BufferedReader, _if_open(sys.stdin, "standard input").buffer)


def standard_output() -> TextIO:
    return _if_open(sys.stdout, "standard output")


def _if_open(stream: TextIO | None, name: str) -> TextIO:
    if stream is None or stream.closed:
        raise OSError(errno.EBADF, "It is closed", name)
    return stream


def show(text: str) -> None:
    stream = standard_output()
    stream.write(text)
    stream.flush()


def tell(message: str) -> None:
    """Without a standard error the message is lost, but the exit status still holds."""
    with suppress(OSError):
        print(f"fuzzytransport: {printable(message)}", file=_if_open(sys.stderr, "standard error"))


def drop_unwritten() -> None:
    """Python would fail on it again at exit, and put a status of its own in place of ours."""
    for stream in sys.stdout, sys.stderr:
        try:
            if stream and not stream.closed:
                stream.flush()
        except OSError:
            with open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), stream.fileno())


@contextmanager
def progress_bar(unit: str) -> Iterator[Callable[[Progress], object] | None]:
    """A `progress` callback that draws a bar, once work has gone on for a moment, on a terminal."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield None
        return
    from tqdm import tqdm

    with tqdm(unit=f" {unit}", delay=0.3, leave=False, miniters=0) as bar:

        def show(progress: Progress) -> None:
            bar.total = progress.total
            if progress.gap is not None:
                bar.set_postfix_str(f"gap {percent_up(progress.gap)}", refresh=False)
            bar.update(progress.done - bar.n)

        yield show
