"""Table 2: every outcome at every visit, with each arm's mean and the effect."""

from dataclasses import dataclass, replace
from itertools import zip_longest

from prepost_core.analysis.descriptions.descriptives import events_analysed
from prepost_core.model.measures.ranks import WIN_PROBABILITY
from prepost_core.model.messages.numerals import ABSENT
from prepost_core.model.messages.words import capitalised, listed, spaced, titled
from prepost_core.model.results.result import Result
from prepost_core.model.results.summaries import Summary
from prepost_core.model.trial import At
from prepost_core.report.contrast_words import adjustment_names
from prepost_core.report.document import Block, Cell, Heading, TableBlock, text_heading
from prepost_core.report.formatting import Figures, count_cell
from prepost_core.report.prose.contrasts import interaction_key, unadjusted_sentence
from prepost_core.report.prose.finding import adjusted_for, model_terms
from prepost_core.report.tables.arm_figures import (
    ArmFigure,
    abbreviations,
    baseline_figure,
    figure_cell,
    followup_figure,
)
from prepost_core.report.tables.changes import (
    NO_TREATMENT_EFFECT,
    change_cell,
    change_name,
    excluded_sentence,
)
from prepost_core.report.tables.parts import BLANK, ESTIMATE_PARTS, LIMITS, Footnotes, subheading
from prepost_core.report.voice import Voice

_MOST_NAMED = 2  # outcomes that a footnote lists before it says "every other"
_SIDE_BY_SIDE = 2  # more arms than this, or their changes, do not fit across a page. Each arm then takes a row


@dataclass(frozen=True)
class _Visit:
    title: str
    summaries: list[Summary]  # by arm
    results: list[Result]  # by contrast; none at baseline
    primary: bool = False
    at: At = None  # also None at baseline


def outcome_table_blocks(voices: list[Voice], with_changes: bool = False) -> list[Block]:
    layout, notes = _Layout(voices, with_changes), Footnotes()
    rows, emphasised, subheadings = list[list[Cell]](), list[int](), []
    for voice in voices:
        if len(voices) > 1:
            subheadings.append(len(rows))
            rows.append(layout.title_row(voice))
        for visit in _visits(voice):
            own = layout.rows(voice, visit, notes)
            if visit.primary and voice is voices[0]:
                emphasised += range(len(rows), len(rows) + len(own))
            rows += own
    what = voices[0].defined(voices[0].name) if len(voices) == 1 else "Outcomes"
    title, footnotes = f"{what} by {voices[0].nouns.arm} and visit", [layout.legend(), *notes.lines]
    bold = sorted([*subheadings, *emphasised])
    return [TableBlock(title, layout.headings, rows, footnotes, bold, subheadings=subheadings)]


def _visits(voice: Voice) -> list[_Visit]:
    arms, results = voice.analysis.arms, voice.analysis.main_rows(voice.method.id)
    visits = []
    if voice.follows_from_baseline:
        visits.append(_Visit("Baseline", [arm.baseline for arm in arms], []))
    for at in voice.shown_times:
        primary = at == voice.trial.primary_visit
        own = [row for row in results if row.at == at]
        summaries = [arm.followup if at is None else arm.followups[at] for arm in arms]
        if _counts_filled(voice, own[0]):
            summaries = events_analysed(voice.trial, own[0].record, at)
        visits.append(_Visit(voice.visit_title(at), summaries, own, primary, at))
    return visits


def _counts_filled(voice: Voice, row: Result) -> bool:
    """The observed percentages could then lie far from the effect."""
    return voice.trial.event is not None and bool(row.record.filled_once)


def _models_others(voice: Voice) -> bool:
    """Whether any model has other people than the n beside it. If none has, a column of its own would repeat them."""
    return voice.trial.pairing is not None or any(
        list(visit.results[0].record.sizes) != [each.n for each in visit.summaries]
        for visit in _visits(voice)
        if visit.results
    )


class _Layout:
    def __init__(self, voices: list[Voice], with_changes: bool) -> None:
        self._voices, first = voices, voices[0]
        self._changing = [voice for voice in voices if with_changes and voice.analysis.changes]
        self._stacked = len(first.arms) > _SIDE_BY_SIDE or bool(self._changing)
        self._results = {voice: [row for visit in _visits(voice) for row in visit.results] for voice in voices}
        self._adjustments = adjustment_names(row for rows in self._results.values() for row in rows)
        self._counts_analysed = any(map(_models_others, voices))
        self._holm = any(each.holm_p is not None for voice in voices for each in voice.analysis.treatments)
        self._figures = list(dict.fromkeys(figure for voice in voices for figure in _figures(voice)))
        # Where outcomes are of different kinds, each one's own row says what its columns hold.
        self._mixed = len({(followup_figure(voice), voice.method.measure) for voice in voices}) > 1
        self.headings = [text_heading("Visit" if len(voices) == 1 else "Outcome and visit")]
        self.headings += self._arm_headings()
        if self._counts_analysed:
            self.headings.append(Heading("Analysed"))
        self._effect_column = len(self.headings)
        self.headings += self._effect_headings()

    def _arm_headings(self) -> list[Heading]:
        described = "value" if self._mixed else " or ".join(sorted(figure.name for figure in self._figures))
        each_part = zip_longest(*(figure.parts for figure in self._figures))
        parts = tuple(listed(filter(None, names), last="or") for names in each_part)
        first = self._voices[0]
        columns: dict[str, tuple[str, ...]] = {"n": (), described: parts}
        if self._changing:
            columns[f"{change_name(self._changing)}\n({first.ci})"] = ESTIMATE_PARTS
        own = [Heading(name if name == "n" else _heading(name), parts) for name, parts in columns.items()]
        if self._stacked:
            which = capitalised(first.nouns.arm)
            return [text_heading(which if first.contrasts.by_arm else f"{which} or comparison"), *own]
        return [replace(heading, over=arm) for arm in first.arm_titles for heading in own]

    def _effect_headings(self) -> list[Heading]:
        ci, effect = self._voices[0].ci, "effect" if self._mixed else effect_heading_name(self._voices)
        headings = [Heading(f"{capitalised(effect)}\n({ci})", ESTIMATE_PARTS), Heading("p")]
        if self._adjustments:
            headings += [Heading(ci, LIMITS, over="Nominal"), Heading("p", over="Nominal")]
        if self._holm:
            headings.append(Heading("Holm p"))
        return headings

    def title_row(self, voice: Voice) -> list[Cell]:
        if not self._mixed:
            return subheading(voice.defined(voice.name), len(self.headings))
        row = subheading(f"{voice.defined(voice.name)}, {followup_figure(voice).name}", len(self.headings))
        row[self._effect_column] = Cell(capitalised(effect_heading_name([voice])))
        return row

    def rows(self, voice: Voice, visit: _Visit, notes: Footnotes) -> list[list[Cell]]:
        figure = followup_figure(voice) if visit.results else baseline_figure(voice)
        described = [[count_cell(each.n), figure_cell(voice, figure, each)] for each in visit.summaries]
        if self._changing:
            changes = [change_cell(voice, change) for change in voice.analysis.changes if change.at == visit.at]
            for arm, cells in enumerate(described):
                cells.append(changes[arm] if changes else BLANK)
        effects = [self._effect(voice, result, visit.primary, notes) for result in visit.results]
        if self._stacked:
            rows = self._row_for_each_arm(voice, visit, described, effects)
        else:
            rows = [[cell for arm in described for cell in arm]]
            if visit.results and self._counts_analysed:
                rows[0].append(count_cell(visit.results[0].record.analysed))
            rows[0] += effects[0] if effects else []
        rows = [[BLANK if index else self._visit_cell(voice, visit), *row] for index, row in enumerate(rows)]
        return [row + [BLANK] * (len(self.headings) - len(row)) for row in rows]

    def _visit_cell(self, voice: Voice, visit: _Visit) -> Cell:
        several = len(self._voices) > 1
        is_marked = visit.primary and voice is self._voices[0] and (several or voice.several_visits)
        return Cell(titled(visit.title, "primary" if is_marked else ""), indent=1 if several else 0)

    def _row_for_each_arm(
        self, voice: Voice, visit: _Visit, described: list[list[Cell]], effects: list[list[Cell]]
    ) -> list[list[Cell]]:
        rows = [[Cell(title), *cells] for title, cells in zip(voice.arm_titles, described, strict=True)]
        if not visit.results:
            return rows
        if self._counts_analysed:
            for row, size in zip(rows, visit.results[0].record.sizes, strict=True):
                row.append(count_cell(size))
        if voice.contrasts.by_arm:
            return [row + effect for row, effect in zip(rows, [[Cell("reference")], *effects], strict=True)]
        gap = [BLANK] * (len(rows[0]) - 1)
        for result, effect in zip(visit.results, effects, strict=True):
            rows.append([Cell(voice.contrasts.title(result.contrast)), *gap, *effect])
        return rows

    def _effect(self, voice: Voice, result: Result, primary: bool, notes: Footnotes) -> list[Cell]:
        if result.unavailable:
            return [Cell(ABSENT + notes.mark(result.unavailable))]
        figures = Figures(result.measure, voice.effect_decimals)
        cells = [figures.effect(result.headline), voice.headline_p_cell(result)]
        if self._adjustments:
            cells += [figures.interval(result.ci_low, result.ci_high), voice.p_cell(result.p)]
        if self._holm and primary and result.contrast.is_effect:
            cells.append(voice.p_cell(voice.analysis.findings_of(result.contrast).holm_p))
        return cells

    def legend(self) -> str:
        voices, first = self._voices, self._voices[0]
        key = ["CI, confidence interval", *abbreviations(self._figures), "n, participants with a value"]
        if self._counts_analysed:
            key.append("analysed, participants in the model")
        sentences = [f"{'; '.join(key)}.", *effect_sentences(voices)]
        sentences.append(excluded_sentence(first))
        if first.trial.pairing and first.trial.pairing.periods and any(each.follows_from_baseline for each in voices):
            sentences.append("For each treatment, baseline is the start of the period in which it was given.")
        if any(_counts_filled(voice, row) for voice, rows in self._results.items() for row in rows):
            sentences.append("Where missing outcomes were filled in, n and the number with the event include them.")
        if any(voice.measure == WIN_PROBABILITY for voice in voices):
            sentences.append("A chance of 0.5 means no effect.")
        sentences += [*first.contrasts.pool_sentences(), interaction_key(first), unadjusted_sentence(first)]
        sentences += self._multiplicity()
        if self._changing:
            sentences += [
                "Changes are for participants with baseline and follow-up values.",
                NO_TREATMENT_EFFECT,
            ]
        return spaced(*sentences)

    def _multiplicity(self) -> list[str]:
        voices, sentences, unadjusted = self._voices, [], []
        if self._adjustments:
            sentences.append(
                f"Intervals and p-values are adjusted for multiple comparisons between {voices[0].nouns.arms} "
                f"({self._adjustments} method), except those headed Nominal."
            )
        if self._holm:
            tests = sum(each.holm_p is not None for voice in voices for each in voice.analysis.treatments)
            sentences.append(f"Holm p is adjusted for the {tests} comparisons that have one; the intervals are not.")
        elif len(voices) > 1:
            unadjusted.append("outcomes")
        if any(len(voice.shown_times) > 1 for voice in voices):
            unadjusted.append("time points")
        if unadjusted:
            sentences.append(f"No adjustment was made for multiple {' or '.join(unadjusted)}.")
        return sentences


def _heading(name: str) -> str:
    """On two lines if it is far wider than its figures."""
    return capitalised(name).replace("Geometric ", "Geometric\n")


def effect_sentences(voices: list[Voice]) -> list[str]:
    """The commonest model is given once for all, and each other with its outcomes."""
    models: dict[tuple[str, str], list[Voice]] = {}
    for voice in voices:
        if voice.fitted:
            models.setdefault((voice.kind, model_text(voice)), []).append(voice)
    words = voices[0].contrasts
    if len(models) < 2:
        is_one = len(voices) == 1 and not (words.several or voices[0].several_visits)
        estimate = "The estimate" if is_one else "Each estimate"
        return [
            f"{estimate} is the {kind} ({words.between(operator=own[0].measure.operator)}) {model}."
            for (kind, model), own in models.items()
        ]
    names_differ = len({voice.name for voice in voices}) == len(voices)
    subjects = {
        key: listed(voice.noun if names_differ else voice.subject for voice in own) for key, own in models.items()
    }
    usual = max(models, key=lambda key: len(models[key]))
    if len(models[usual]) > _MOST_NAMED:
        del subjects[usual]
        subjects[usual] = "every other outcome"  # which must come last
    clauses = [f"for {subject}, the {kind} {model}" for (kind, model), subject in subjects.items()]
    return [f"Estimates compare {words.between(operator='with')} and are as follows: {'; '.join(clauses)}."]


def _figures(voice: Voice) -> list[ArmFigure]:
    return [followup_figure(voice) if visit.results else baseline_figure(voice) for visit in _visits(voice)]


def effect_heading_name(voices: list[Voice]) -> str:
    name = " or ".join(sorted({voice.measure.name for voice in voices}))
    if all(voice.method.of_ranks and voice.method.quantity == "change" for voice in voices):
        name += " in change"
    if all(adjusted_for(voice.primary) for voice in voices):
        name = f"adjusted {name}"
    own_units = {voice.measure.unit("") for voice in voices}
    if len(own_units) == 1 and (own_unit := own_units.pop()):  # the outcome's own stands beside its name
        name += f",\n{own_unit}"
    return name


def model_text(voice: Voice) -> str:
    parts = [spaced(f"from {voice.method.in_full}", "within participants" if voice.trial.pairing else "")]
    if terms := model_terms(voice, 12):
        parts.append(f"adjusted for {terms}")
    if voice.record.clusters and not voice.trial.pairing:
        parts.append("allowing for clustering")
    approaches = {row.record.missing for row in voice.analysis.main_rows(voice.method.id)} - {"complete"}
    parts += [f"with {voice.approach_name(name)} for missing follow-up values" for name in approaches]
    return ", ".join(parts)
