"""A value that takes time to make, and that may never be read."""

import threading
from collections.abc import Callable
from typing import Generic, TypeVar

T = TypeVar("T")
_MAKING = threading.RLock()  # an export and the window can ask for one value at once


class Later(Generic[T]):
    """It is made when it is first read, so no reader can tell that it was put off."""

    _value: T

    def __init__(self, make: Callable[[], T]) -> None:
        self._make: Callable[[], T] | None = make

    @staticmethod
    def of(value: T) -> "Later[T]":
        made = Later(lambda: value)
        made.get()
        return made

    @property
    def is_made(self) -> bool:
        return self._make is None

    def get(self) -> T:
        if not self.is_made:
            with _MAKING:
                if self._make:
                    self._value = self._make()
                    self._make = None  # which frees all that it was made from
        return self._value
