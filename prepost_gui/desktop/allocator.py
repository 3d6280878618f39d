"""Has the C library on Linux reuse and give back memory, as Windows does unasked."""

import sys

_TRIM_THRESHOLD, _MMAP_THRESHOLD, _ARENA_MAX = -1, -3, -8  # from malloc.h


def spare_memory() -> None:
    """glibc would keep a pool for each thread, and hold on to the pictures of pages long after they are freed."""
    if sys.platform != "linux":
        return
    import ctypes

    if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
        mallopt(_ARENA_MAX, 1)
        mallopt(_MMAP_THRESHOLD, 4 << 20)  # below a page's picture, and above the arrays of an ordinary trial
        mallopt(_TRIM_THRESHOLD, 8 << 20)
