"""Analysis of randomized trials measured before and after treatment.

The names in `__all__` are the public interface. Every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from prepost_core.model.messages.errors import DataError, PrePostError, SettingsError
from prepost_core.version import __version__

if TYPE_CHECKING:
    from prepost_core.api import analyze
    from prepost_core.model.results.analysis import Analysis
    from prepost_core.model.results.result import Result

__all__ = ["Analysis", "DataError", "PrePostError", "Result", "SettingsError", "__version__", "analyze"]

_LAZY = {"analyze": "api", "Analysis": "model.results.analysis", "Result": "model.results.result"}


def __getattr__(name: str) -> Any:
    # These need NumPy and pandas, which the window must not wait for.
    if name in _LAZY:
        return getattr(import_module(f"prepost_core.{_LAZY[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
