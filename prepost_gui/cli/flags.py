"""Declared options -> flags, and what was typed after them -> their values."""

import argparse
from collections.abc import Callable, Sequence
from typing import Any

from prepost_core.methods.registry import METHODS
from prepost_core.model.settings.catalogue import DEFAULT
from prepost_core.model.settings.from_options import OPTIONS, id_list
from prepost_core.model.settings.options import GROUPS, Form, Group, Option


def add_flags(parser: argparse.ArgumentParser, *groups: Group) -> None:
    for group in groups or GROUPS:
        section = parser.add_argument_group(group.title, group.about)
        for option in OPTIONS:
            if option.group is group:
                section.add_argument(option.flag, help=_help(option), **_grammar(option))


def _help(option: Option) -> str:
    text = option.help.format(methods=", ".join(METHODS))
    if option.choices and option.words:
        text += f": {', '.join(option.choices)}"
    if option.form is Form.REPEATED and not option.group.about:
        text += "; may be repeated"
    if option.form is Form.VALUE and option.default not in (None, "", DEFAULT):
        text += f" (default: {option.default})"
    return text


def _grammar(option: Option) -> dict[str, Any]:
    """A flag that is not given is None."""
    if option.form is Form.SWITCH:
        return {"action": "store_true", "default": None}
    if option.form is Form.YES_NO:
        return {"choices": ("yes", "no")}
    grammar: dict[str, Any] = {"type": option.kind, "choices": option.choices or None, "metavar": option.words or None}
    if _empty_is_default(option):
        grammar["type"] = _or_empty(option.kind)
        if option.choices:
            grammar |= {"choices": (*option.choices, ""), "metavar": f"{{{','.join(option.choices)}}}"}
    if option.form in (Form.SERIES, Form.ROWS):
        *words, last = option.words.split()
        if last == "...":
            grammar |= {"nargs": "+", "metavar": (" ".join(words[:-1]) or words[-1], words[-1])}
        else:
            grammar |= {"nargs": len(words) + 1, "metavar": (*words, last)}
    if option.each_outcome or option.form in (Form.REPEATED, Form.ROWS):
        grammar["action"] = "append"
    elif option.form is Form.SERIES:
        grammar["action"] = "extend"
    return grammar


def _empty_is_default(option: Option) -> bool:
    """So that a margin, say, can be given to only some of the outcomes. A text can be empty as it is."""
    return option.each_outcome and (option.kind is not str or bool(option.choices))


def _or_empty(kind: type) -> Callable[[str], object]:
    def read(typed: str) -> object:
        return typed and kind(typed)

    read.__name__ = kind.__name__  # argparse puts it in its message
    return read


def given_options(arguments: argparse.Namespace, options: Sequence[Option] = OPTIONS) -> dict[str, Any]:
    """By name, in the forms that the settings take."""
    given = {}
    for option in options:
        typed = getattr(arguments, option.name, None)
        if typed is None or (typed == "" and option.default in (DEFAULT, (DEFAULT,))):
            continue
        if option.form is Form.YES_NO:
            given[option.name] = typed == "yes"
        elif option.form is Form.IDS:
            given[option.name] = id_list(typed)
        elif _empty_is_default(option):
            given[option.name] = tuple(option.default if each == "" else each for each in typed)
        else:
            given[option.name] = _frozen(typed)
    return given


def _frozen(typed: Any) -> Any:
    return tuple(map(_frozen, typed)) if isinstance(typed, list) else typed
