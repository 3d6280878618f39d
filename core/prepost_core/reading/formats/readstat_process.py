"""Runs readstat_child over plain pipes, and outlives it."""

import contextlib
import json
import os
import subprocess
import sys
import threading
import time
from collections.abc import Generator, Iterator
from queue import Empty, SimpleQueue
from typing import IO, Any, cast

from prepost_core.model.messages.errors import UnreadableFileError
from prepost_core.model.progress import Progress
from prepost_core.reading.formats import readstat_child

LONGEST_SILENCE = 120  # seconds, after which the parser is taken to be in an endless loop
_POLL_SECONDS = 0.05


def command() -> list[str]:
    if getattr(sys, "frozen", False):
        return [sys.executable, readstat_child.FLAG]
    return [sys.executable, "-P", "-m", readstat_child.__name__]


def messages(data: bytes, kind: str, raw: bool, progress: Progress) -> Generator[dict[str, Any]]:
    """The child's columns and its last message. They stop short if it crashes or hangs."""
    # Its NumPy computes nothing, so it needs no threads.
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path)), "OPENBLAS_NUM_THREADS": "1"}
    try:
        child = subprocess.Popen(
            command(),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=environment,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError:  # a PC may forbid a program to start another, and the file must still open
        sent: list[dict[str, Any]] = []
        readstat_child.parse(data, kind, raw, sent.append)
        yield from (message for message in sent if "progress" not in message)
        return
    lines: SimpleQueue[bytes] = SimpleQueue()
    request = json.dumps({"kind": kind, "raw": raw}).encode() + b"\n"
    pump = threading.Thread(target=_exchange, args=(child, [request, data], lines), daemon=True)
    pump.start()
    try:
        yield from _received(lines, progress)
    finally:
        child.kill()
        child.wait()
        pump.join(5)


def _exchange(child: "subprocess.Popen[bytes]", parts: list[bytes], lines: "SimpleQueue[bytes]") -> None:
    """On a thread of its own, because Windows cannot wait on a pipe with a time limit."""
    with contextlib.suppress(OSError), cast(IO[bytes], child.stdin) as pipe:
        pipe.writelines(parts)
    with contextlib.suppress(OSError, MemoryError), cast(IO[bytes], child.stdout) as pipe:
        for line in pipe:
            lines.put(line)
    lines.put(b"")


def _received(lines: "SimpleQueue[bytes]", progress: Progress) -> Iterator[dict[str, Any]]:
    share, heard = 0.0, time.monotonic()
    while time.monotonic() - heard < LONGEST_SILENCE:
        progress("Reading", share)
        try:
            line = lines.get(timeout=_POLL_SECONDS)
        except Empty:
            continue
        if not line:
            return
        if not line.startswith(b'{"'):  # ReadStat prints some of its complaints
            continue
        message = json.loads(line)
        if "refusal" in message:
            raise UnreadableFileError(message["refusal"])
        if "progress" in message:
            share = min(message["progress"], 1)
        else:
            yield message
        heard = time.monotonic()
