"""The number needed to treat: one over the risk difference, rounded up."""

import math


def number_needed(difference: float) -> int | None:
    """For one more event or, if negative, for one fewer. With no difference it is infinite, and None."""
    size = round(abs(difference), 12)
    if not size:
        return None
    people = math.ceil(round(1 / abs(difference), 9))  # 0.3 − 0.1 must give 5, not 6
    return people if difference > 0 else -people
