"""The `prepost` command. It exits with 0, or with 2 and one message; a failed self-check exits with 1."""

import contextlib
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from prepost_core.model.errors import PrePostError
from prepost_gui.cli.parser import build_parser
from prepost_gui.user_profile.error_log import describe_and_log


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        arguments = build_parser().parse_args(argv)
        # Each command loads only the libraries that it needs.
        status: int = import_module(f"prepost_gui.cli.{arguments.command.replace('-', '_')}").run(arguments)
        sys.stdout.flush()
    except PrePostError as error:
        message = str(error)
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        with contextlib.suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except Exception as error:
        message = describe_and_log(error)
    else:
        return status
    print(f"prepost: {message}", file=sys.stderr)
    return 2
