"""The options that `analyze` and the command line share, turned into Settings."""

import contextlib
import math
from collections.abc import Collection, Iterable, Mapping, Sequence

from prepost_core.model.messages.errors import SettingsError
from prepost_core.model.settings import catalogue
from prepost_core.model.settings.catalogue import check_ids
from prepost_core.model.settings.file_choices import READ_AS
from prepost_core.model.settings.filters import Filter
from prepost_core.model.settings.plan import Plan
from prepost_core.model.settings.roles import ColumnName, Conversion
from prepost_core.model.settings.settings import Settings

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


def filters_from(
    keep: Iterable[Sequence[str]],
    exclude: Iterable[Sequence[str]],
    reasons: Mapping[str, str],
    rows_only: Collection[str],
) -> tuple[Filter, ...]:
    """Each is a column, then its values. `reasons` and `rows_only` name some of those columns."""
    filters = []
    for kept, given in ((True, keep), (False, exclude)):
        for column, *values in given:
            if not values:
                raise SettingsError(
                    f"Give the values of “{column}” to {'keep' if kept else 'exclude'}, after its name."
                )
            filters.append(Filter(column, tuple(values), kept, reasons.get(column, ""), column in rows_only))
    if strays := [name for name in (*reasons, *rows_only) if name not in {each.column for each in filters}]:
        raise SettingsError(f"No filter is on “{strays[0]}”. Name a column whose values are kept or excluded.")
    return tuple(filters)


def column_names_from(
    names: Iterable[Sequence[str]], units: Iterable[Sequence[str]], levels: Iterable[Sequence[str]]
) -> tuple[ColumnName, ...]:
    """Each starts with a column: then its name, its unit, or one of its levels and that level's name."""
    settings = Settings()
    for field, given in (("name", names), ("unit", units)):
        for column, text in given:
            settings = settings.with_column_name(column, **{field: text})
    for column, level, name in levels:
        settings = settings.with_column_name(column, levels=(*settings.roles.called(column).levels, (level, name)))
    return settings.roles.column_names


def decimal_mark(given: str | None) -> str | None:
    mark = {"point": ".", "comma": ","}.get(given or "", given)
    if mark not in (None, *catalogue.DECIMAL_MARKS):
        raise SettingsError(f"“{given}” is not a decimal mark. Choose point or comma.")
    return mark


def conversions_from(
    read_as: Iterable[tuple[str, str]], scales: Iterable[Iterable[tuple[str, object]]]
) -> tuple[Conversion, ...]:
    """From pairs of a way and a column, which may be empty, and from lists of words with their scores."""
    ways = [Conversion(how, column) for how, column in read_as]
    check_ids("way to read a value", (each.how for each in ways), READ_AS)
    scored = (tuple((word, _score(word, score)) for word, score in scale) for scale in scales)
    return (*ways, *(Conversion("scores", scores=scores) for scores in scored if scores))


def _score(word: str, given: object) -> float | None:
    if word and given in (None, ""):
        return None
    with contextlib.suppress(ValueError):
        if word and math.isfinite(score := float(str(given))):
            return score
    raise SettingsError(f"“{word or given}” needs a number as its score, as in Mild=1.")
