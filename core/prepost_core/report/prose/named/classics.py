"""A manuscript's sentences on group by time, common effects and the tests of baseline balance."""

from prepost_core.analysis.advising.common_effects import rows_with_common_effects, shared_terms
from prepost_core.methods.rm import RM
from prepost_core.model.messages.words import listed, spaced
from prepost_core.model.results.group_by_time import RepeatedAnova
from prepost_core.model.results.result import FTest
from prepost_core.report.prose.citations import Cite
from prepost_core.report.prose.named.group_by_time import ancova_text, anova_text, difference_text, mixed_text
from prepost_core.report.tables.characteristics import shown_balance_tests
from prepost_core.report.tables.named.balance import tests_used
from prepost_core.report.voice import Voice


def classic_methods_sentences(voices: list[Voice], cite: Cite) -> list[str]:
    sentences = [*_common_effects(voices[0]), *_group_by_time(voices, cite)]
    if tests := tests_used(shown_balance_tests(voices)):
        sentences.append(f"Baseline characteristics were compared between the arms by {tests}.")
    return sentences


def _common_effects(voice: Voice) -> list[str]:
    """The primary method's own sentence says so already."""
    rows = [row for row in rows_with_common_effects(voice.analysis) if row.method != voice.method.id]
    return [f"We gave {shared_terms(rows)} one effect for all visits."] if rows else []


def _group_by_time(voices: list[Voice], cite: Cite) -> list[str]:
    asked = [(voice, found) for voice in voices if (found := voice.analysis.group_by_time)]
    tested = [(voice, found) for voice, found in asked if isinstance(found.anova, RepeatedAnova)]

    def for_whom(some: list[Voice], among: int) -> str:
        return "" if len(some) == among else f" for {listed((voice.name for voice in some), 100)}"

    sentences = []
    if tested:
        whom = for_whom([voice for voice, _ in tested], len(voices))
        sentences.append(
            f"The group-by-time interaction was tested{whom} by repeated-measures analysis of variance (ANOVA) of the "
            "baseline and follow-up values, with type III sums of squares and no covariates, among participants with "
            "every value."
        )
    if carried := [voice for voice, found in tested if found.record and any(found.record.filled_once)]:
        sentences.append(f"In it, values carried forward counted as observed{for_whom(carried, len(tested))}.")
    if corrected := [voice for voice, _ in tested if voice.several_visits]:
        sentences.append(
            f"Its degrees of freedom were corrected{for_whom(corrected, len(tested))} by the Greenhouse-Geisser "
            f"method{cite('sphericity')}, whatever Mauchly's test of sphericity gave."
        )
    if mixed := [voice for voice, found in asked if found.mixed and isinstance(found.mixed[0].result, FTest)]:
        sentences.append(
            f"Group by time was {'also ' if tested else ''}tested{for_whom(mixed, len(voices))} by the Kenward-Roger "
            f"F test{cite('kr')} in {RM.in_full} ({RM.name}), which keeps participants with missing values."
        )
    return sentences


def group_by_time_text(voice: Voice) -> str:
    if not (found := voice.analysis.group_by_time):
        return ""
    sentences = [anova_text(voice, found), *(mixed_text(voice, test) for test in found.mixed[:1])]
    if found.ancova:
        is_the_finding = found.ancova[0].method == voice.method.id
        sentences += ["" if is_the_finding else ancova_text(voice, found), difference_text(voice)]
    return spaced(*sentences)
