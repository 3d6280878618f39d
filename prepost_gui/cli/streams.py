"""Standard output and error: UTF-8 whatever the code page, and harmless when their reader has gone."""

import contextlib
import errno
import io
import os
import sys
from collections.abc import Iterator
from typing import TextIO

from prepost_core.model.messages.errors import ExportError

_CLOSED_PIPE = (errno.EPIPE, errno.EINVAL) if sys.platform == "win32" else (errno.EPIPE,)


class _Forgiving(io.TextIOBase):
    """Once a reader such as `head` has seen enough, the command still saves its files and gives its true status."""

    def __init__(self, stream: TextIO | None, essential: bool) -> None:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
        self._stream, self._essential = stream, essential

    def write(self, text: str) -> int:
        if self._stream:
            try:
                self._stream.write(text)
                self._stream.flush()
            except OSError as error:
                self._give_up(self._stream)
                if self._essential and error.errno not in _CLOSED_PIPE:
                    raise ExportError(f"The output could not be written. The system said: {error.strerror}.") from error
        return len(text)

    def _give_up(self, stream: TextIO) -> None:
        self._stream = None
        # Python flushes the stream again as it exits, and would then change the status to 120.
        with contextlib.suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@contextlib.contextmanager
def forgiving_streams() -> Iterator[None]:
    with (
        contextlib.redirect_stdout(_Forgiving(sys.stdout, essential=True)),
        contextlib.redirect_stderr(_Forgiving(sys.stderr, essential=False)),
    ):
        yield
