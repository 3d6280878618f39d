"""The options that `analyze` and the command line share, turned into Settings."""

from collections.abc import Iterable

from prepost_core.model import catalogue
from prepost_core.model.errors import SettingsError
from prepost_core.model.settings import Plan

Ids = str | Iterable[str]


def id_list(given: Ids, everything: Iterable[str]) -> tuple[str, ...]:
    """Accepts "a,b", ["a", "b"] and "all"."""
    names = [name.strip() for name in (given.split(",") if isinstance(given, str) else given)]
    return tuple(everything if "all" in names else dict.fromkeys(filter(None, names)))


def plan_with_methods(methods: Ids | None, primary: str | None, variance: Ids | None, covariance: Ids | None) -> Plan:
    return Plan(
        methods=id_list(methods or catalogue.DEFAULT, [catalogue.ALL]),
        primary=primary or catalogue.DEFAULT,
        variance=id_list(variance or catalogue.DEFAULT, catalogue.VARIANCES),
        covariance=id_list(covariance or catalogue.DEFAULT, catalogue.COVARIANCES),
    )


def decimal_mark(given: str | None) -> str | None:
    mark = {"point": ".", "comma": ","}.get(given or "", given)
    if mark not in (None, *catalogue.DECIMAL_MARKS):
        raise SettingsError(f"“{given}” is not a decimal mark. Choose point or comma.")
    return mark
