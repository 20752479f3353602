"""The `fuzzytransport` command."""

from __future__ import annotations

import warnings
from collections.abc import Sequence

from ..io.writing.setbacks import explained
from . import commands
from .arguments import parser
from .terminal import (
    INTERRUPTED,
    PIPE_CLOSED,
    drop_unwritten,
    exit_status,
    tell,
    use_stand_ins,
)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command. Results go to standard output, and all else to standard error."""
    use_stand_ins()
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
            options = parser().parse_args(argv)
            with commands.telling_notes(options):
                status = getattr(commands, f"run_{options.command}")(options) or 0
    except BrokenPipeError:
        return PIPE_CLOSED
    except KeyboardInterrupt:
        tell("interrupted")
        return INTERRUPTED
    except SystemExit:
        raise
    except BaseException as error:
        # A panic in Rust is no `Exception`.
        tell(explained(error))
        return exit_status(error)
    finally:
        drop_unwritten()
    return status
