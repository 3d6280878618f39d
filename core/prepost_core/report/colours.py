"""The colours of a report on the screen."""

from typing import NamedTuple


class Colours(NamedTuple):
    muted: str
    rule: str
    tint: str
    caution: str
