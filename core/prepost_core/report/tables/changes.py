"""The change within each arm, which is never the finding."""

from dataclasses import replace

from prepost_core.model.messages.numerals import ABSENT, df_text, number
from prepost_core.model.messages.words import capitalised, titled
from prepost_core.model.results.change import Change
from prepost_core.model.results.result import Unavailable, WaldEffect
from prepost_core.model.settings.catalogue import IMPUTING
from prepost_core.report.document import Block, Cell, Heading, TableBlock, text_heading
from prepost_core.report.formatting import count_cell, effect_cell
from prepost_core.report.tables.arm_figures import RATIO_DECIMALS
from prepost_core.report.tables.parts import BLANK, ESTIMATE_PARTS, Footnotes, legend_and_notes, subheading
from prepost_core.report.voice import Voice

NO_TREATMENT_EFFECT = "A change from baseline is not in itself a treatment effect."
_WHY_NO_TREATMENT_EFFECT = (
    "Changes from baseline are not in themselves treatment effects, as they also reflect time trends and regression to "
    "the mean."
)


def excluded_sentence(voice: Voice) -> str:
    return "Excluded participants are not shown." if voice.trial.excluded else ""


def change_blocks(all_voices: list[Voice]) -> list[Block]:
    if not (voices := [voice for voice in all_voices if voice.analysis.changes]):
        return []
    first, several, notes = voices[0], len(all_voices) > 1, Footnotes()
    side_by_side = several and len(first.arms) == 2  # which halves a long table. More arms would not fit across
    headings = [text_heading("Outcome and visit" if several else "Visit")]
    headings += _headings_side_by_side(voices) if side_by_side else _headings_in_turn(voices)
    rows, subheadings = list[list[Cell]](), []
    for voice in voices:
        if several:
            subheadings.append(len(rows))
            rows.append(subheading(titled(voice.name, voice.scale.measure.tag(voice.unit)), len(headings)))
        for at in voice.shown_times:
            visit = Cell(voice.visit_title(at), indent=1 if several else 0)
            changes = [change for change in voice.analysis.changes if change.at == at]
            if side_by_side and changes:
                rows.append([visit, *(cell for change in changes for cell in _brief_cells(voice, change, notes))])
            else:
                rows += [[BLANK if arm else visit, *_cells(voice, each, notes)] for arm, each in enumerate(changes)]
    title = f"Change from baseline {first.nouns.within_each}"
    if not several:
        title = f"{first.titled(first.name)}: change from baseline {first.nouns.within_each}"
    footnotes = legend_and_notes(_legend(voices, with_df=not side_by_side), notes)
    return [TableBlock(title, headings, rows, footnotes, subheadings, subheadings=subheadings)]


def _headings_in_turn(voices: list[Voice]) -> list[Heading]:
    first = voices[0]
    headings = [text_heading(capitalised(first.nouns.arm)), Heading("n"), _change_heading(voices)]
    if first.trial.clusters:
        return [*headings, Heading("t (df)", ("t", "df")), Heading("p")]
    paired = [Heading("t (df)", ("t", "df"), over="Paired t-test"), Heading("p", over="Paired t-test")]
    return [*headings, *paired, Heading("Wilcoxon\ntest, p")]


def _headings_side_by_side(voices: list[Voice]) -> list[Heading]:
    """A page has no room for t and its df, but a spreadsheet gets them."""
    tests = [Heading("p,\nt-test", ("p", "t", "df"))]
    if not voices[0].trial.clusters:
        tests.append(Heading("p,\nWilcoxon"))
    own = [Heading("n"), _change_heading(voices), *tests]
    return [replace(heading, over=arm) for arm in voices[0].arm_titles for heading in own]


def _change_heading(voices: list[Voice]) -> Heading:
    name = capitalised(change_name(voices)).replace(" or ", " or\n")
    return Heading(f"{name}\n({voices[0].ci})", ESTIMATE_PARTS)


def change_name(voices: list[Voice]) -> str:
    return " or ".join(sorted({voice.scale.change_name for voice in voices}))


def change_cell(voice: Voice, change: Change) -> Cell:
    decimals = voice.value_decimals if voice.scale.measure.in_outcome_units else RATIO_DECIMALS
    return effect_cell(change.effect, decimals)


def _brief_cells(voice: Voice, change: Change, notes: Footnotes) -> list[Cell]:
    _, size, estimate, statistic, p, *signed_rank = _cells(voice, change, notes)
    marked = replace(estimate, text=estimate.text + _mark(voice, change, notes))
    return [size, marked, replace(p, numbers=(*p.numbers, *statistic.numbers)), *signed_rank]


def _cells(voice: Voice, change: Change, notes: Footnotes) -> list[Cell]:
    effect, tests = change.effect, [Cell(ABSENT), Cell(ABSENT)]
    if isinstance(effect, WaldEffect):
        t = voice.scale.link.position(effect.estimate) / effect.se
        tests = [Cell(f"{number(t, 2)} ({df_text(effect.df)})", (t, effect.df)), voice.p_cell(effect.p)]
    if not voice.trial.clusters:
        tests.append(voice.p_cell(change.p_signed_rank))
    arm = voice.arm_titles[voice.trial.arms.index(change.arm)] + _mark(voice, change, notes)
    return [Cell(arm), count_cell(change.n), change_cell(voice, change), *tests]


def _mark(voice: Voice, change: Change, notes: Footnotes) -> str:
    """Points to why there is no interval."""
    if isinstance(change.effect, WaldEffect):
        return ""
    if isinstance(change.effect, Unavailable):
        return notes.mark(change.effect.reason)
    too_few = "people or clusters" if voice.trial.clusters else "people"
    return notes.mark(f"There are too few {too_few}, or all changed alike, so there is no interval.")


def _legend(voices: list[Voice], with_df: bool) -> list[str]:
    df = "df, degrees of freedom; " if with_df else ""
    key = f"CI, confidence interval; {df}n, participants with values at both baseline and follow-up."
    sentences = [key, excluded_sentence(voices[0]), _WHY_NO_TREATMENT_EFFECT]
    sentences += dict.fromkeys(voice.scale.change_remark for voice in voices)
    if voices[0].trial.clusters:
        sentences.append("Intervals and p-values are based on cluster-robust (CR2) standard errors.")
    else:
        untransformed = "untransformed, " if any(voice.scale.needs_positive for voice in voices) else ""
        sentences.append(
            f"The p-values are from paired t-tests and Wilcoxon signed-rank tests ({untransformed}with zero changes "
            "omitted)."
        )
    if any(voice.record.missing in IMPUTING for voice in voices):
        sentences.append("No values were imputed for this table.")
    return [*sentences, "No adjustment was made for multiple comparisons."]
