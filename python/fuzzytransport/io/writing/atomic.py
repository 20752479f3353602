"""Writing so that a failure leaves any earlier file whole, and sends nothing down a pipe."""

from __future__ import annotations

import errno
import os
import secrets
import shutil
import signal
import stat
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, TypeAlias, cast

Target: TypeAlias = str | os.PathLike[str]

# Past this, output that waits for a pipe is held in a temporary file.
BYTES_IN_MEMORY = 2**26
MOST_LINKS = 40

# By default these end the process at once, and no `finally` runs.
_ENDINGS = [getattr(signal, x) for x in ("SIGTERM", "SIGHUP") if hasattr(signal, x)]
# The files being written, and the process that writes each: a forked child must leave them alone.
_drafts: dict[Path, int] = {}


@contextmanager
def replacing(path: Target, *, is_live: bool = False) -> Iterator[BinaryIO]:
    """A stream whose bytes reach `path` only if the block ends without an error.

    A file is replaced in one step. A pipe, a device or an open descriptor is written to where it
    stands, and gets each byte at once if `is_live`.
    """
    check_writable(path)
    with _naming(path):
        if not is_stream(path):
            with _drafted(path) as draft:
                yield draft
            return
        with _opened(path) as stream, held_back(stream, is_live=is_live) as held:
            yield held


@contextmanager
def held_back(stream: BinaryIO, *, is_live: bool = False) -> Iterator[BinaryIO]:
    """Unless `is_live`, passes everything on at the end.

    A workbook's writer seeks, which `>>` would garble.
    """
    if is_live:
        yield stream
        return
    with tempfile.SpooledTemporaryFile(BYTES_IN_MEMORY) as held:
        yield cast(BinaryIO, held)
        held.seek(0)
        shutil.copyfileobj(held, stream)


def check_writable(path: Target) -> None:
    """Raises what `open` would. Replacing a file by another asks nothing about its own mode."""
    with _naming(path):
        if (number := descriptor(path)) is not None:
            os.fstat(number)
        elif (status := _status(path)) is None:
            if not os.path.basename(path) or not Path(os.path.realpath(path)).parent.is_dir():
                raise OSError(errno.ENOENT, "No such folder")
        elif stat.S_ISDIR(status.st_mode):
            raise OSError(errno.EISDIR, "Is a folder")
        # The superuser has access to everything, so the mode counts too.
        elif not (status.st_mode & 0o222 and os.access(path, os.W_OK)):
            raise OSError(errno.EACCES, "The file is read-only")


def is_stream(path: Target) -> bool:
    """Whether it is a pipe, a device or an open descriptor, none of which may be replaced."""
    if descriptor(path) is not None:
        return True
    status = _status(path)
    return status is not None and not (stat.S_ISREG(status.st_mode) or stat.S_ISDIR(status.st_mode))


def descriptor(path: Target) -> int | None:
    """The open descriptor that a name such as /dev/stdout or /dev/fd/3 stands for, if any."""
    folders = {os.path.realpath(x) for x in ("/dev/fd", "/proc/self/fd", "/proc/thread-self/fd")}
    # One link at a time, because the last would lead on to the file that the shell opened.
    for _ in range(MOST_LINKS):
        folder, name = os.path.split(path)
        if name.isdecimal() and int(name) < 2**31 and os.path.realpath(folder) in folders:
            return int(name)
        if not os.path.islink(path):
            break
        path = os.path.join(folder, os.readlink(path))
    return None


def _status(path: Target) -> os.stat_result | None:
    try:
        return os.stat(path)
    except FileNotFoundError:
        return None


def _opened(path: Target) -> BinaryIO:
    number = descriptor(path)
    if number is None:
        return open(path, "wb")
    # What was printed earlier comes first.
    for printed in sys.stdout, sys.stderr:
        with suppress(AttributeError, OSError, ValueError):
            printed.flush()
    # Opening its name again would empty the file, and lose the shell's place in it.
    return open(number, "wb", closefd=False)


@contextmanager
def _drafted(path: Target) -> Iterator[BinaryIO]:
    """A new file that takes the place, the mode and the owner of the one behind any links."""
    target, earlier = Path(os.path.realpath(path)), _status(path)
    draft = target.with_name(f".{secrets.token_hex(6)}.part")
    try:
        with _removed_at_last(draft):
            with open(draft, "xb") as stream:
                if earlier:
                    if sys.platform != "win32":
                        with suppress(OSError):
                            os.chown(draft, earlier.st_uid, earlier.st_gid)
                    os.chmod(draft, stat.S_IMODE(earlier.st_mode))
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            os.replace(draft, target)
    except OSError as error:
        if error.filename == os.fspath(draft):
            error.filename = None
        raise


@contextmanager
def _removed_at_last(draft: Path) -> Iterator[None]:
    """Removes the file when the block ends, or the process is told to end within it.

    A signal that the program handles or ignores is left to it. Only the main thread may catch one.
    """
    is_main = threading.current_thread() is threading.main_thread()
    caught = [x for x in _ENDINGS if is_main and signal.getsignal(x) == signal.SIG_DFL]
    _drafts[draft] = os.getpid()
    try:
        for number in caught:
            signal.signal(number, _end_without_drafts)
        yield
    finally:
        with suppress(OSError):
            draft.unlink()
        del _drafts[draft]
        for number in caught:
            signal.signal(number, signal.SIG_DFL)


def _end_without_drafts(number: int, _: object) -> None:
    for draft, process in list(_drafts.items()):
        if process == os.getpid():
            with suppress(OSError):
                draft.unlink()
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)
    # The first process of a container outlives a signal that it does not handle.
    os._exit(128 + number)


@contextmanager
def _naming(path: Target) -> Iterator[None]:
    """Puts `path` in an error that names no file."""
    try:
        yield
    except OSError as error:
        if isinstance(error.filename, str):
            raise
        raise OSError(error.errno, error.strerror or str(error), os.fspath(path)) from None
