"""The function for people who program."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import pandas as pd

from prepost_core.analysis.findings import analyse_table
from prepost_core.model.messages.errors import DataError, SettingsError
from prepost_core.model.results.analysis import Analysis
from prepost_core.model.settings.filters import Exclusion
from prepost_core.model.settings.options import Ids, conversions_from, decimal_mark, filters_from, plan_with_methods
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.model.settings.read_options import ReadOptions
from prepost_core.model.settings.recipes import totals_from
from prepost_core.model.settings.roles import Roles
from prepost_core.model.settings.settings import Settings
from prepost_core.model.source import Source
from prepost_core.preparing.derived.item_visits import with_recipes
from prepost_core.reading.formats.data_frame import table_from_frame
from prepost_core.reading.grid import number_text, value_text

ColumnValues = Mapping[str, object] | Iterable[object]


def analyze(
    dataframe: pd.DataFrame,
    *,
    arm: str,
    control: object,
    baseline: object,
    followup: object = None,
    treatment: object = None,
    methods: Ids | None = None,
    primary: str | None = None,
    population: str = Plan.population,
    variance: Ids | None = None,
    covariance: Ids | None = None,
    level: float = Plan.level,
    resamples: int = Plan.resamples,
    seed: int = Plan.seed,
    missing_code: object = (),
    real_value: ColumnValues = (),
    decimal: str | None = None,
    id: str | None = None,
    time: str | None = None,
    value: str | None = None,
    covariate: str | Iterable[str] = (),
    factor: str | Iterable[str] = (),
    subgroup: str | None = None,
    missing: str = Plan.missing,
    imputations: int = Plan.imputations,
    delta: float = Outcome.delta,
    sensitivity: bool = False,
    scale: str = Outcome.scale,
    margin: float | None = None,
    better: str | None = None,
    hypothesis: str = Outcome.hypothesis,
    standardised: bool = False,
    all_arms: bool = False,
    visits: Iterable[object] = (),
    average: bool = False,
    cluster: str | None = None,
    clusters_restart: bool | None = None,
    individual: bool = False,
    df: str = Plan.df,
    fill_baseline: bool = False,
    keep: ColumnValues = (),
    exclude: ColumnValues = (),
    reason: Mapping[str, str] | None = None,
    rows_only: str | Iterable[str] = (),
    exclude_person: Mapping[object, str] | None = None,
    one_row_each: bool = False,
    sum: ColumnValues = (),
    mean: ColumnValues = (),
    min_items: int | None = None,
    rebuild: Mapping[str, str] | None = None,
    assume: str | Iterable[str] = (),
    read_as: str | Mapping[str, str] | None = None,
    scores: Mapping[str, float | None] | None = None,
    table1: str | Iterable[str] = (),
    table1_factor: str | Iterable[str] = (),
    stratified_by: str | Iterable[str] = (),
) -> Analysis:
    """Analyse one outcome. The arguments are the options of `prepost analyze`.

    Raises PrePostError if the input allows no analysis. A single method that cannot be fitted does not
    raise: its result has `unavailable` set to the reason.
    """
    if not isinstance(dataframe, pd.DataFrame) or dataframe.empty:
        raise DataError("There are no data. Pass a pandas DataFrame with a row for each person.")
    if average and followup is not None:
        raise SettingsError("Give followup or average, not both: each says what is primary.")
    roles = Roles(
        _text(arm),
        _text(control),
        () if treatment is None else _texts(treatment),
        id,
        time,
        _texts(covariate),
        _texts(factor),
        subgroup,
        _texts(missing_code),
        all_arms=all_arms,
        real_values=tuple((column, each) for column, *values in _lists(real_value) for each in values),
        cluster=cluster,
        clusters_restart=clusters_restart,
        individual=individual,
        filters=filters_from(_lists(keep), _lists(exclude), reason or {}, _texts(rows_only)),
        exclusions=tuple(Exclusion(why, _text(person)) for person, why in (exclude_person or {}).items()),
        one_row_each=one_row_each,
        table1=_texts(table1) + _texts(table1_factor),
        table1_factors=_texts(table1_factor),
        stratified_by=_texts(stratified_by),
        assumptions=_texts(assume),
        conversions=conversions_from(
            [(read_as, "")] if isinstance(read_as, str) else [(how, name) for name, how in (read_as or {}).items()],
            [[(_text(word), score) for word, score in (scores or {}).items()]],
        ),
    )
    outcome = Outcome(
        _text(baseline),
        "" if followup is None else _text(followup),
        value,
        better=better,
        scale=scale,
        margin=margin,
        hypothesis=hypothesis,
        delta=delta,
        visits=_texts(visits),
        average=average,
    )
    plan = replace(
        plan_with_methods(methods, primary, variance, covariance),
        population=population,
        level=level,
        resamples=resamples,
        seed=seed,
        missing=missing,
        imputations=imputations,
        sensitivity=sensitivity,
        standardised=standardised,
        df=df,
        fill_baseline=fill_baseline,
    )
    # Text in a frame was written by a program, so "1.234" has a decimal point unless the caller says otherwise.
    table = table_from_frame(dataframe, Source("the data frame", "", "Data frame", ReadOptions(decimal=".")))
    reading = ReadOptions(decimal=decimal_mark(decimal))
    totals = totals_from(_lists(sum), _lists(mean), min_items)
    settings = with_recipes(table, Settings(reading, roles, (outcome,), plan), totals, (rebuild or {}).items())
    return analyse_table(table, settings).analyses[0]


def _lists(given: ColumnValues) -> list[tuple[str, ...]]:
    """Takes {"site": ["A", "B"]}, [("site", ["A", "B"])], [["site", "A", "B"]] and ["site", "A", "B"]."""
    entries = list(given.items() if isinstance(given, Mapping) else [given] if isinstance(given, str) else given)
    if entries and isinstance(entries[0], str):
        entries = [entries]
    parts = (entry if isinstance(entry, list | tuple) else [entry] for entry in entries)
    return [texts for each in parts if (texts := tuple(text for part in each for text in _texts(part)))]


def _text(value: object) -> str:
    return number_text(value) if isinstance(value, float) else value_text(value)


def _texts(values: object) -> tuple[str, ...]:
    return tuple(map(_text, values if isinstance(values, Iterable) and not isinstance(values, str) else [values]))
