"""A manuscript's sentences on group by time and on the tests of baseline balance."""

from prepost_core.report.prose.citations import Cite
from prepost_core.report.voice import Voice


def classic_methods_sentences(voices: list[Voice], cite: Cite) -> list[str]:
    return []


def group_by_time_text(voice: Voice) -> str:
    return ""
