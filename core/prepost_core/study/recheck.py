"""Whether this version computes what was saved."""

from dataclasses import dataclass, replace
from typing import Any

from prepost_core.analysis.findings import Findings
from prepost_core.analysis.json_output import findings_json
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import count, verb
from prepost_core.study.corrected_results import CORRECTED
from prepost_core.study.differences import Difference, differences
from prepost_core.study.study_file import Study
from prepost_core.version import __version__


@dataclass(frozen=True)
class Recheck:
    changed: tuple[Difference, ...] = ()  # beyond chance
    reasons: tuple[str, ...] = ()  # the corrections behind them
    unexplained: tuple[Difference, ...] = ()
    by_chance: int = 0


def recheck(findings: Findings, study: Study) -> Recheck:
    """Nothing differs unless the settings are the saved ones."""
    if study.results is None or replace(findings.settings, report=study.settings.report) != study.settings:
        return Recheck()
    now = findings_json(findings)
    if not (found := differences(study.results, now, study.settings.plan)):
        return Recheck()
    words = f"{study.results} {now}"
    corrections = [
        each
        for each in CORRECTED
        if study.version <= each.last_version
        and all(sign in words for sign in each.signs)
        and any(map(each.covers, found))
    ]
    corrected = [each for each in found if any(correction.covers(each) for correction in corrections)]
    unexplained = [each for each in found if not each.by_chance and each not in corrected]
    changed = (*unexplained, *corrected)
    return Recheck(changed, tuple(each.reason for each in corrections), tuple(unexplained), len(found) - len(changed))


def rechecked(findings: Findings, study: Study) -> Findings:
    """With a note of whatever differs from the saved results."""
    found, notes = recheck(findings, study), []
    if found.changed:
        first, number = found.changed[0], len(found.changed)
        only_sensitivity = all("sensitivity" in each.path for each in found.changed)
        where = ", all in the comparison of ways to handle dropouts" if only_sensitivity else ""
        text = (
            f"{count(number, 'number')} now {verb(number, 'differs', 'differ')} from those that PrePost "
            f"{study.saved_by} saved{where}. The first is {first.name}: it was {_shown(first.saved)}, and PrePost "
            f"{__version__} gives {_shown(first.now)}."
        )
        ending = "The new numbers are shown. Check any report made from the saved ones."
        notes.append(Note(" ".join([text, *found.reasons, ending]), "warning"))
    if found.by_chance:
        text = (
            "The imputed or resampled figures differ slightly from those saved, because this PC drew other random "
            "numbers. They agree within Monte Carlo error, and the new ones are shown."
        )
        notes.append(Note(text, "advice"))
    return findings.with_notes(notes) if notes else findings


def _shown(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.7g}" if isinstance(value, int | float) else "not available"
