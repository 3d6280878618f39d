"""Help's topics, from their data file and from what the methods and options declare."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import prepost_resources as resources
from prepost_core.methods.registry import METHODS
from prepost_core.model.settings import catalogue
from prepost_core.model.settings.catalogue import Entry

_DECLARED: dict[str, Mapping[str, Entry]] = {
    "method": METHODS,
    "missing": catalogue.MISSING,
    "population": catalogue.POPULATIONS,
    "variance": catalogue.VARIANCES,
    "covariance": catalogue.COVARIANCES,
    "df": catalogue.DEGREES_OF_FREEDOM,
    "compare": catalogue.COMPARED,
    "scale": catalogue.SCALES,
    "hypothesis": catalogue.HYPOTHESES,
}
_LACKING = "PrePost does not do this."


def glossary_line(entry: Entry) -> str:
    return f"**{entry.plain} ({entry.name}).** {entry.help}"


@dataclass(frozen=True)
class Topic:
    """Its texts are Markdown, in which bold is kept for what the window shows."""

    title: str
    what: str
    names: Sequence[str] = ()  # that other programs and papers use
    where: str = ""  # empty for what PrePost lacks
    advice: str = ""
    entries: Sequence[Entry] = ()  # the methods and options whose own help it shows

    @property
    def caption(self) -> str:
        return self.title if self.where else f"{self.title} (not in PrePost)"

    @property
    def every_name(self) -> list[str]:
        return [self.title, *self.names, *(name for entry in self.entries for name in (entry.name, entry.plain))]

    @property
    def page(self) -> str:
        parts = [f"## {self.title}"]
        if self.where:
            parts += [self.what, "### Where to click", self.where]
        else:
            parts.append(f"**{_LACKING}** {self.what}")
        if self.advice:
            parts += ["### Our advice" if self.where else "### What to do", self.advice]
        if self.entries:
            parts += ["### The choices" if len(self.entries) > 1 else "### In short", *map(glossary_line, self.entries)]
        return "\n\n".join(parts)


def _entries(reference: str) -> list[Entry]:
    """ "method:win" is that method, and "variance" is every estimator."""
    kind, _, id = reference.partition(":")
    return [_DECLARED[kind][id]] if id else list(_DECLARED[kind].values())


def read_topics() -> list[Topic]:
    topics = []
    for fields in tomllib.loads((resources.HELP / "topics.toml").read_text(encoding="utf-8"))["topic"]:
        entries = [entry for reference in fields.pop("declared", ()) for entry in _entries(reference)]
        topics.append(Topic(**fields, entries=entries))
    return topics
