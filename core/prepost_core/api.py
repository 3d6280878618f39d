"""The function for people who program."""

import textwrap
from collections.abc import Iterable, Mapping
from inspect import Parameter, Signature
from itertools import chain
from typing import Any

import pandas as pd

from prepost_core.analysis.findings import analyse_table
from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.errors import DataError
from prepost_core.model.results.analysis import Analysis
from prepost_core.model.settings.catalogue import DEFAULT
from prepost_core.model.settings.from_options import OPTIONS, id_list, settings_from, with_baseline_settled
from prepost_core.model.settings.options import Form, Option
from prepost_core.model.settings.read_options import ReadOptions
from prepost_core.model.source import Source
from prepost_core.preparing.derived.item_visits import with_recipes
from prepost_core.reading.formats.data_frame import table_from_frame
from prepost_core.reading.grid import number_text, value_text

_KEYWORDS = {each.name: each for each in OPTIONS if each.in_python}
_REQUIRED = ("arm", "control")


def analyze(dataframe: pd.DataFrame, **options: Any) -> Analysis:
    """Analyse one outcome of a randomized trial.

    The data frame has a row for each person or, with `id`, `time` and `value`, for each visit. It is not changed.

        analysis = analyze(frame, arm="group", control="Placebo", baseline="pre", followup="post", factor=["site"])
        print(analysis)            # each method's result, as a short table
        analysis.primary.ci_low    # one figure of the primary result
        analysis.to_frame()        # every comparison, as a data frame
        analysis.changes           # the change within each arm, which is no treatment effect
        analysis.notes             # warnings, advice and assumptions: read them

    Input that allows no analysis raises PrePostError: a DataError for the data, a SettingsError for the options. A
    method that cannot be fitted raises nothing: its result has `unavailable` set to the reason.

    The keywords are the options of `prepost analyze`. One that may be repeated there takes a list here, and one of
    several words takes a mapping, as in keep={"site": ["A", "B"]}. A yes/no outcome takes event="Yes", or a rule
    such as responder=("fall", 2).
    """
    _SIGNATURE.bind(dataframe, **options)  # raises TypeError for a keyword that is unknown or lacking
    if not isinstance(dataframe, pd.DataFrame) or dataframe.empty:
        raise DataError("There are no data. Pass a pandas DataFrame with a row for each person.")
    settings, notes = with_baseline_settled(settings_from(_given(options)))
    # Text in a frame was written by a program, so "1.234" has a decimal point unless the caller says otherwise.
    table = table_from_frame(dataframe, Source("the data frame", "", "Data frame", ReadOptions(decimal=".")))
    return analyse_table(table, with_recipes(table, settings)).with_notes(notes).analyses[0]


def _given(options: Mapping[str, Any]) -> dict[str, Any]:
    given = {}
    for name, value in options.items():
        if value is None:
            continue
        option = _KEYWORDS[name]
        value = _as_typed(option, value)
        if option.each_outcome:
            given[name] = [value]
        elif value or option.kind is not str:  # an empty text or list names nothing
            given[name] = value
    return given


def _as_typed(option: Option, value: Any) -> Any:
    """A keyword's value as the command line would have it."""
    if option.name == "read_as":
        return ((value,),) if isinstance(value, str) else tuple((how, column) for column, how in value.items())
    if option.name == "scores":
        scale = tuple(f"{_text(word)}={'' if score is None else score}" for word, score in value.items())
        return (scale,) if scale else ()
    if option.name == "responder":  # ("fall", 2), {"fall": 2} or "fall 2"
        return tuple(value.split()) if isinstance(value, str) else tuple(chain.from_iterable(_rows(value)))
    if option.form is Form.IDS:
        return id_list(value)
    if option.form in (Form.REPEATED, Form.SERIES):
        return _texts(value)
    if option.form is Form.ROWS:
        return _rows(value)
    return _text(value) if option.kind is str else value


def _rows(given: Mapping[str, object] | Iterable[object]) -> tuple[tuple[str, ...], ...]:
    """Takes {"site": ["A", "B"]}, [("site", ["A", "B"])], [["site", "A", "B"]] and ["site", "A", "B"]."""
    entries: list[object]
    if isinstance(given, Mapping):
        entries = list(given.items())
    elif isinstance(given, str):
        entries = [given]
    else:
        entries = list(given)
    if entries and isinstance(entries[0], str):
        entries = [entries]
    rows = []
    for entry in entries:
        parts = entry if isinstance(entry, list | tuple) else [entry]
        if row := tuple(text for part in parts for text in _texts(part)):
            rows.append(row)
    return tuple(rows)


def _text(value: object) -> str:
    return number_text(value) if isinstance(value, float) else value_text(value)


def _texts(values: object) -> tuple[str, ...]:
    return tuple(map(_text, values if isinstance(values, Iterable) and not isinstance(values, str) else [values]))


def _signature() -> Signature:
    parameters = [Parameter("dataframe", Parameter.POSITIONAL_OR_KEYWORD)]
    parameters += [Parameter(name, Parameter.KEYWORD_ONLY) for name in _REQUIRED]
    for name, option in _KEYWORDS.items():
        if name not in _REQUIRED:
            default = None if option.default in ("", DEFAULT, (DEFAULT,)) else option.default
            parameters.append(Parameter(name, Parameter.KEYWORD_ONLY, default=default))
    return Signature(parameters)


def _keywords_help() -> str:
    lines = []
    for name, option in _KEYWORDS.items():
        text = option.help.format(methods=", ".join(METHODS))
        if option.choices:
            text += f": {', '.join(option.choices)}"
        lines.append(textwrap.fill(f"{name:<17}{text}", 116, initial_indent=" " * 8, subsequent_indent=" " * 25))
    return "\n".join(lines)


_SIGNATURE = _signature()
analyze.__signature__ = _SIGNATURE  # type: ignore[attr-defined]
analyze.__doc__ = f"{analyze.__doc__}\n{_keywords_help()}\n"
