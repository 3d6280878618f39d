"""How long work reports its progress and learns that it should stop."""

from collections.abc import Callable

# Called with what is being done and the share finished, 0 to 1. It may raise CancelledError.
Progress = Callable[[str, float], None]


def no_progress(task: str, share: float) -> None:
    """For callers that neither watch nor cancel."""
