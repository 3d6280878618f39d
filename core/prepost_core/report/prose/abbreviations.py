"""What the short names of methods and standard errors stand for, beneath the tables that use them."""

from collections.abc import Sequence

from prepost_core.methods.declaration import Method
from prepost_core.methods.registry import METHODS
from prepost_core.model.results.result import Result
from prepost_core.model.settings.catalogue import COVARIANCES, VARIANCES
from prepost_core.report.contrast_words import COVARIANCE_WORDS
from prepost_core.report.voice import Voice

_ROBUST = "a heteroscedasticity-robust standard error"
_ERRORS = {
    "ols": "ordinary least squares (a model-based standard error)",
    **dict.fromkeys(("hc0", "hc1", "hc2", "hc3"), _ROBUST),
    "ahc": f"{_ROBUST} that also allows for centring on estimated means",
    "cr2": "a cluster-robust standard error",
    "kr": "a small-sample adjustment for mixed models",
    "satterthwaite": "a model-based standard error with Satterthwaite degrees of freedom",
    "empirical": "a sandwich standard error, clustered by person",
}


def _is_abbreviated(method: Method) -> bool:
    """As "cRM" and "ANOVA on change" are."""
    return method.name.split()[0][1:].isupper()


def method_in_sentence(method: Method) -> str:
    if _is_abbreviated(method):
        return method.name
    return f"the {method.name.lower()}" if method.model.models_clusters else method.name.lower()


def methods_key(voice: Voice, results: Sequence[Result]) -> list[str]:
    methods = [METHODS[id].worded_for(voice.trial.outline) for id in dict.fromkeys(row.method for row in results)]
    return [f"{each.name}, {each.in_full}" for each in methods if _is_abbreviated(each)]


def errors_key(results: Sequence[Result]) -> list[str]:
    variances = dict.fromkeys(row.variance for row in results)
    covariances = dict.fromkeys(row.covariance for row in results if row.covariance)
    return [
        *(f"{VARIANCES[id].name}, {_ERRORS[id]}" for id in variances if id in _ERRORS),
        *(f"{COVARIANCES[id].name}, {COVARIANCE_WORDS[id]}" for id in covariances),
    ]


def key_sentence(*entries: str) -> str:
    return f"{'; '.join(entries)}." if entries else ""
