"""Whether this version computes what was saved."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from prepost_core.analysis.findings import Findings
from prepost_core.analysis.json_output import findings_json
from prepost_core.methods.registry import METHODS
from prepost_core.model.notes import Note
from prepost_core.model.words import count, verb
from prepost_core.study.study_file import Study
from prepost_core.version import __version__

_AGREEMENT = 1e-6  # relative: far below anything printed, and above what another processor changes


def rechecked(findings: Findings, study: Study) -> Findings:
    """Adds a warning if the settings are the saved ones and a number is not."""
    if study.results is None or replace(findings.settings, report=study.settings.report) != study.settings:
        return findings
    changes = list(_differences(study.results, findings_json(findings), "", 0.0))
    if not changes:
        return findings
    where, saved, now = changes[0]
    text = (
        f"{count(len(changes), 'number')} now {verb(len(changes), 'differs', 'differ')} from those that PrePost "
        f"{study.saved_by} saved. The first is {where}: it was {saved}, and PrePost {__version__} gives {now}. "
        "The new numbers are shown. Check any report made from the saved ones."
    )
    return findings.with_notes([Note(text, "warning")])


def _is_number(value: Any) -> bool:
    return type(value) in (int, float)


def _differences(saved: Any, now: Any, where: str, scale: float) -> Iterator[tuple[str, str, str]]:
    """Keys added since the study was saved, and wording, are no difference."""
    if isinstance(saved, dict):
        now = now if isinstance(now, dict) else {}
        spread = next((now[key] for key in ("se", "sd") if _is_number(now.get(key))), scale)
        method = METHODS.get(str(saved.get("method")))
        for key, value in saved.items():
            name = f"{method.name}'s {key}" if method else f"{where} {key}".strip()
            yield from _differences(value, now.get(key), name, 1e-3 if key in ("p", "correlation") else spread)
    elif isinstance(saved, list):
        items = now if isinstance(now, list | tuple) else []
        for index, value in enumerate(saved):
            yield from _differences(value, items[index] if index < len(items) else None, where, scale)
    elif _is_number(saved) or _is_number(now):
        both = _is_number(saved) and _is_number(now)
        if not (both and math.isclose(saved, now, rel_tol=_AGREEMENT, abs_tol=_AGREEMENT * scale)):
            saved, now = (f"{value:.7g}" if _is_number(value) else "not available" for value in (saved, now))
            yield where, saved, now
