"""Table 2: every outcome at every visit, with each arm's mean and the effect."""

from dataclasses import dataclass

import numpy as np

from prepost_core.model.messages.numerals import ABSENT
from prepost_core.model.messages.words import capitalised, listed
from prepost_core.model.results.result import Result
from prepost_core.model.results.summaries import Summary
from prepost_core.report.document import Block, Cell, Heading, TableBlock, text_heading
from prepost_core.report.formatting import count_cell, interval_cell, mean_sd_cell, share_cell
from prepost_core.report.prose.finding import adjusted_for
from prepost_core.report.tables.parts import ESTIMATE_PARTS, LIMITS, Footnotes
from prepost_core.report.voice import Voice, shares_a_family

_KEY = "n: people with a value. SD: standard deviation. Analysed: people in the model. CI: confidence interval."
_BLANK = Cell("")
_SIDE_BY_SIDE = 2  # more arms than this do not fit across a page, and take a row each


@dataclass(frozen=True)
class _Visit:
    title: str
    summaries: list[Summary | None]  # by arm
    results: list[Result]  # by treatment arm; none at baseline
    primary: bool = False


def outcome_table_blocks(voices: list[Voice]) -> list[Block]:
    layout, notes = _Layout(voices), Footnotes()
    rows, emphasised = list[list[Cell]](), []
    for voice in voices:
        if len(voices) > 1:
            emphasised.append(len(rows))
            rows.append([Cell(voice.row_title(with_visit=False)), *[_BLANK] * (len(layout.headings) - 1)])
        for visit in _visits(voice):
            own = layout.rows(voice, visit, notes)
            emphasised += range(len(rows), len(rows) + len(own) * (visit.primary and voice is voices[0]))
            rows += own
    what = voices[0].titled(voices[0].name) if len(voices) == 1 else "Outcomes"
    return [TableBlock(f"{what} by arm and visit", layout.headings, rows, [layout.legend(), *notes.lines], emphasised)]


def _visits(voice: Voice) -> list[_Visit]:
    arms, results = voice.analysis.arms, voice.analysis.main_rows(voice.method.id)
    visits = [_Visit("Baseline", [arm.baseline for arm in arms], [])]
    for at in voice.trial.times:
        primary = at == voice.trial.primary_visit
        summaries = [arm.followup if primary else None if at is None else arm.followups[at] for arm in arms]
        title = voice.visit_title(at) + " (primary)" * (primary and voice.several_visits)
        visits.append(_Visit(title, summaries, [row for row in results if row.at == at], primary))
    return visits


class _Layout:
    def __init__(self, voices: list[Voice]) -> None:
        self._voices, first = voices, voices[0]
        self._stacked = len(first.arms) > _SIDE_BY_SIDE
        self._dunnett = any(shares_a_family(voice.analysis.main_rows(voice.method.id)) for voice in voices)
        self._holm = any(each.holm_p is not None for voice in voices for each in voice.analysis.treatments)
        kinds = {"ratio" if voice.is_ratio(voice.primary) else "difference" for voice in voices}
        adjusted = all(adjusted_for(voice.primary) for voice in voices)
        effect = capitalised("adjusted " * adjusted + " or ".join(sorted(kinds)))
        described = " or ".join(sorted({"number (%)" if _is_counted(voice) else "mean (SD)" for voice in voices}))
        parts = ("mean", "SD") if described == "mean (SD)" else ("mean or number", "SD or %")
        self.headings = [text_heading("Visit" if len(voices) == 1 else "Outcome and visit")]
        if self._stacked:
            self.headings += [text_heading("Arm"), Heading("n"), Heading(capitalised(described), parts)]
        else:
            for arm in first.arm_titles:
                self.headings += [Heading(f"{arm},\nn"), Heading(f"{arm},\n{described}", parts)]
        self.headings += [Heading("Analysed"), Heading(f"{effect}\n({first.ci})", ESTIMATE_PARTS), Heading("p")]
        self.headings += [Heading(f"Taken alone,\n{first.ci}", LIMITS), Heading("Taken\nalone, p")] * self._dunnett
        self.headings += [Heading("Holm p")] * self._holm

    def rows(self, voice: Voice, visit: _Visit, notes: Footnotes) -> list[list[Cell]]:
        described = [_described(voice, summary, bool(visit.results)) for summary in visit.summaries]
        effects = [self._effect(voice, result, visit.primary, notes) for result in visit.results]
        sizes = visit.results[0].record.sizes if visit.results else ()
        if self._stacked:
            rows = [
                [Cell(visit.title * (arm == 0)), Cell(title), *described[arm]]
                + ([count_cell(sizes[arm]), *[[Cell("reference")], *effects][arm]] if sizes else [])
                for arm, title in enumerate(voice.arm_titles)
            ]
        else:
            rows = [[Cell(visit.title), *(cell for arm in described for cell in arm)]]
            rows[0] += [count_cell(sum(sizes)), *effects[0]] if sizes else []
        return [row + [_BLANK] * (len(self.headings) - len(row)) for row in rows]

    def _effect(self, voice: Voice, result: Result, primary: bool, notes: Footnotes) -> list[Cell]:
        if result.unavailable:
            return [Cell(ABSENT + notes.mark(result.unavailable))]
        plain = [
            interval_cell(result.ci_low, result.ci_high, voice.decimals(result, plain=True)),
            voice.p_cell(result.p),
        ]
        holm = voice.p_cell(voice.analysis.treatments[result.arm - 1].holm_p) if primary else _BLANK
        return [voice.effect_cell(result), voice.headline_p_cell(result), *plain * self._dunnett, *[holm] * self._holm]

    def _legend_of(self, voice: Voice) -> str:
        record, terms = voice.record, adjusted_for(voice.primary, 12)
        text = f"the {voice.kind}, {voice.treatments} against {voice.control}, from {voice.method.in_full}"
        text += f", adjusted for {terms}" if terms else ""
        text += ", allowing for the clusters" * bool(record.clusters)
        approaches = {row.record.missing for row in voice.analysis.main_rows(voice.method.id)} - {"complete"}
        return text + "".join(f", with {voice.approach_name(name)} for missing values" for name in approaches)

    def legend(self) -> str:
        voices, models = self._voices, dict[str, list[str]]()
        for voice in (voice for voice in voices if voice.fitted):
            models.setdefault(self._legend_of(voice), []).append(voice.short_subject)
        sentences = [_KEY]
        for text, names in models.items():
            sentences.append(f"The effect{f' on {listed(names)}' * (len(models) > 1)} is {text}.")
        if self._dunnett:
            sentences.append("Its interval and p allow for several arms (Dunnett's method); those taken alone do not.")
        if self._holm:
            sentences.append("Holm p allows for all outcomes at their primary visits.")
        if any(voice.several_visits for voice in voices):
            sentences.append("Nothing allows for looking at several visits.")
        return " ".join(sentences)


def _is_counted(voice: Voice) -> bool:
    return voice.analysis.yes_no and voice.trial.primary_visit is not None


def _described(voice: Voice, summary: Summary | None, at_followup: bool) -> list[Cell]:
    if summary is None:
        return [_BLANK, _BLANK]
    if _is_counted(voice) and summary.mean is not None:
        no, baseline = float(np.nanmin(voice.trial.followups)), voice.trial.baseline
        if at_followup or np.isin(baseline[~np.isnan(baseline)], (no, no + 1)).all():
            return [count_cell(summary.n), share_cell(round((summary.mean - no) * summary.n), summary.n)]
    return [count_cell(summary.n), mean_sd_cell(summary.mean, summary.sd, voice.value_decimals)]
