"""python tests/released/study_keys.py

Prints every key of study.json with its type. formats/ keeps that list for each version of the format.
"""

from dataclasses import is_dataclass
from types import NoneType, UnionType
from typing import Literal, get_args, get_origin, get_type_hints

from prepost_core.study.study_file import _Manifest


def _type_name(kind):
    arguments = get_args(kind)
    if get_origin(kind) is Literal:
        return " | ".join(map(repr, arguments))
    if get_origin(kind) is UnionType:
        return " | ".join(map(_type_name, arguments))
    if get_origin(kind) is tuple:
        return f"[{', '.join(map(_type_name, arguments))}]"
    if is_dataclass(kind):
        return "object"
    return {NoneType: "null", Ellipsis: "..."}.get(kind) or kind.__name__


def _keys_within(kind, path):
    if not is_dataclass(kind):
        for inner in get_args(kind):
            yield from _keys_within(inner, path)
        return
    for name, inner in get_type_hints(kind).items():
        yield f"{path}{name}: {_type_name(inner)}"
        yield from _keys_within(inner, f"{path}{name}.")


def study_keys():
    return sorted(_keys_within(_Manifest, ""))


if __name__ == "__main__":
    print("\n".join(study_keys()))
