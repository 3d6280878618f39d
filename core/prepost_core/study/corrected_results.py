"""Results that have been corrected since a format was released, so that a study that holds one can say why."""

from collections.abc import Callable
from dataclasses import dataclass

from prepost_core.study.differences import Difference


@dataclass(frozen=True)
class Corrected:
    last_version: int  # of the study format, that can hold the old result
    covers: Callable[[Difference], bool]
    reason: str
    signs: tuple[str, ...] = ()  # words in the results, as saved or as they are now, without which it cannot apply


def _from_a_dropout_model(difference: Difference) -> bool:
    return difference.approach != "complete"


CORRECTED = (
    Corrected(
        1,
        lambda difference: difference.approach == "as-control",
        "Imputation as if control now takes one draw of the control arm's regression for all arms. A draw for each "
        "arm made its interval too wide.",
    ),
    Corrected(
        1,
        _from_a_dropout_model,
        "A factor now stays in the imputation and weighting models when one of its levels lacks completers or "
        "dropouts. Leaving it out biased the effect.",
        ("model of arm",),
    ),
    Corrected(
        1,
        _from_a_dropout_model,
        "An arm with very few completers is now imputed from a regression over all arms. Its own was too unsteady.",
        ("for an imputation model of its own",),
    ),
    Corrected(
        1,
        lambda difference: difference.approach == "weight",
        "Weighting is now refused when its model has no best fit.",
        ("has no best fit",),
    ),
    Corrected(
        1,
        lambda difference: difference.path[-2:] == ("margin", "shown"),
        "Holm's adjustment now covers the margins too. Without it, a margin was cleared too easily.",
        ("holm_p",),
    ),
    Corrected(
        1,
        lambda difference: "arms" not in difference.path,
        "A covariate that repeats the baseline is now left out of every model.",
        ("because it repeats the baseline",),
    ),
    Corrected(
        1,
        lambda difference: "arms" not in difference.path or difference.path[-1] in ("analysed", "lacking_covariate"),
        "A covariate that tells the arms apart, and so is not used, no longer costs anyone with a blank their place.",
        ("no value for a covariate", "because it tells the arms apart"),
    ),
    Corrected(
        2,
        lambda difference: "everyone" in difference.path and "margin" in difference.path,
        "Holm's adjustment now covers the result for everyone too. Without it, a margin was cleared too easily.",
        ("holm_p",),
    ),
    Corrected(
        2,
        lambda difference: True,
        "A file of stacked imputations now counts each person once. Counting every copy made the intervals too narrow.",
        ("of the data, numbered in",),
    ),
    Corrected(
        2,
        lambda difference: True,
        "Labels that differ only in the form of a letter are now one label.",
        ("or the form of a letter",),
    ),
)
