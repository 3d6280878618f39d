"""What is compiled into a package: from the bill of materials in its wheel, and from embedded.toml."""

import json
import re
import tomllib
from dataclasses import dataclass
from importlib.metadata import Distribution
from pathlib import Path

LICENCES = Path(__file__).with_name("licences")
_EMBEDDED = tomllib.loads(Path(__file__).with_name("embedded.toml").read_text(encoding="utf-8"))


class NoticeError(Exception):
    pass


@dataclass(frozen=True)
class Component:
    name: str
    holders: str
    licence: str  # an SPDX expression
    source: str = ""


def components(distribution: Distribution) -> list[Component]:
    return [*_embedded(distribution), *_crates(distribution)]


def _embedded(distribution: Distribution) -> list[Component]:
    if (listed := _EMBEDDED.get(distribution.name)) is None:
        return []
    if not distribution.version.startswith(f"{listed['reviewed']}."):
        raise NoticeError(f"Review notices/embedded.toml for {distribution.name} {distribution.version}.")
    return [Component(*part) for part in listed["parts"]]


def _crates(distribution: Distribution) -> list[Component]:
    """PySide's bill lists none of Qt's third-party code, only the tools that built it."""
    bills = [file for file in distribution.files or () if file.parent.name == "sboms" and file.suffix == ".json"]
    return [
        Component(
            f"{crate['name']} {crate['version']}",
            re.sub(r"\s*<[^>]*>", "", crate.get("author") or f"the authors of {crate['name']}"),
            " AND ".join(each["expression"] for each in crate["licenses"]),
            next((link["url"] for link in crate.get("externalReferences", ()) if link["type"] == "vcs"), ""),
        )
        for bill in bills
        for crate in json.loads(bill.read_text(encoding="utf-8")).get("components", ())
        if crate.get("purl", "").startswith("pkg:cargo/") and crate.get("scope") != "excluded"
    ]


def licences_taken(expression: str) -> set[str]:
    """Of each choice, the first whose text we hold. An exception only permits more, so we do without it."""
    plain = re.sub(r"\s+WITH\s+[\w.-]+", "", expression)
    groups = re.findall(r"\(([^()]*)\)", plain)
    if any(" AND " in group for group in groups) or (groups and " OR " in re.sub(r"\([^()]*\)", "", plain)):
        raise NoticeError(f"The licence “{expression}” is too involved to choose from.")
    taken = set()
    for choice in filter(str.strip, re.sub("[()]", "", plain).split(" AND ")):
        held = [name for name in map(str.strip, choice.split(" OR ")) if (LICENCES / f"{name}.txt").exists()]
        if not held:
            raise NoticeError(f"Add the text of {choice} to notices/licences.")
        taken.add(held[0])
    return taken
