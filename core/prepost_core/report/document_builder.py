"""Findings -> Document."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from prepost_core.analysis.findings import Findings
from prepost_core.model.alike import alike
from prepost_core.model.messages.words import capitalised, label
from prepost_core.model.settings.report_options import ReportOptions
from prepost_core.preparing.values.outcome_names import NAMELESS
from prepost_core.report.charts.data_plots import data_charts
from prepost_core.report.charts.flow import flow_chart
from prepost_core.report.charts.forests import outcomes_forest
from prepost_core.report.charts.over_time import course_title, means_chart
from prepost_core.report.charts.panels import outcome_sheets
from prepost_core.report.contrast_words import ContrastWords
from prepost_core.report.document import OPTIONAL_SECTIONS, Block, Deferred, Document, Section
from prepost_core.report.prose.contrasts import compared_title
from prepost_core.report.prose.manuscript import manuscript_blocks
from prepost_core.report.prose.model_checks import check_blocks
from prepost_core.report.prose.summary import secondary_blocks, summary_blocks
from prepost_core.report.sections import event_blocks, missing_blocks, over_time_blocks, period_blocks, primary_blocks
from prepost_core.report.tables.attendance import attendance_blocks
from prepost_core.report.tables.changes import change_blocks
from prepost_core.report.tables.characteristics import baseline_blocks
from prepost_core.report.tables.methods import comparison_blocks
from prepost_core.report.tables.models import model_blocks
from prepost_core.report.tables.named.group_by_time import group_by_time_blocks
from prepost_core.report.tables.named.populations import population_blocks
from prepost_core.report.tables.outcomes import outcome_table_blocks
from prepost_core.report.tables.provenance import footer, provenance_blocks
from prepost_core.report.tables.secondary import secondary_appendix
from prepost_core.report.tables.subgroups import subgroup_blocks
from prepost_core.report.voice import Voice, voices_of

SYNTHETIC = "Synthetic data: these numbers do not come from real patients."
_MOST_TO_DEFER = 20_000  # people. The figures of more would hold up the window's own thread
_OF_EVERY_VISIT = "events", "over-time", "group-by-time"
_ASKED_FOR = "events", "group-by-time"  # the sections of a secondary outcome that every report prints
_IN_THE_APPENDIX = (  # of one outcome, in order
    "primary",
    "participants",
    "attendance",
    "missing",
    "subgroups",
    "methods",
    "figures",
    "checks",
    "models",
)


@dataclass(frozen=True)
class OwnBlocks:
    """By section, the blocks that rest on one outcome alone, with all that they were made from."""

    inputs: object
    blocks: dict[str, Sequence[Block]]


def build_document(findings: Findings) -> Document:
    return rebuild_document(findings, ())[0]


def rebuild_document(findings: Findings, earlier: Sequence[OwnBlocks]) -> tuple[Document, list[OwnBlocks]]:
    """With what the next one may take as `earlier`, so that it words only the outcomes that have changed."""
    voices = voices_of(findings)
    own = [_own_blocks(voice, findings.settings.report, earlier) for voice in voices]
    return _document(findings, voices, own), own


def _when_read(voice: Voice, make: Callable[[], Sequence[Block]], has_any: bool = True) -> Sequence[Block]:
    """The window shows a few sections at a time, and a report prints few of a secondary outcome's."""
    return Deferred(make) if has_any and voice.trial.size <= _MOST_TO_DEFER else make()


def _document(findings: Findings, voices: list[Voice], own: list[OwnBlocks]) -> Document:
    options, first = findings.settings.report, voices[0]
    of_primary = _outcome_sections(voices, 0, own[0])
    of_others = [each for index in range(1, len(voices)) for each in _outcome_sections(voices, index, own[index])]
    asked_for = [each for each in of_others if each.id in _ASKED_FOR]
    in_full = [each for each in of_others if each.id not in _ASKED_FOR]
    tables = _tables(voices, options)
    manuscript = _when_read(first, partial(manuscript_blocks, voices, options, _results_table(tables, options)))
    sections = [
        *_summaries(voices, options),
        *tables,
        *(section for section in of_primary if not section.appendix),
        *_all_outcomes(voices),
        *asked_for,
        Section("manuscript", OPTIONAL_SECTIONS["manuscript"], manuscript),
        *(section for section in of_primary if section.appendix),
        *_secondary_appendix(voices),
        *(replace(each, appendix=True, printed="with every outcome") for each in in_full),
        Section("provenance", "Provenance", provenance_blocks(findings), appendix=True),
    ]
    registration = options.registration.strip() and f"Trial registration: {label(options.registration)}"
    byline = [label(options.authors), registration, SYNTHETIC if findings.source.synthetic else ""]
    compared = compared_title(first)
    title = label(options.title) or (capitalised(compared) if first.name == NAMELESS else f"{first.name}: {compared}")
    return Document(title, list(filter(None, byline)), [s for s in sections if s.blocks], footer(), options.paper)


def for_export(document: Document, options: ReportOptions, has_pages: bool = True) -> Document:
    """Without pages to fill, as in a workbook, every outcome is given in full."""
    omitted = set(options.omitted_sections) & set(OPTIONAL_SECTIONS)
    if "participants" in omitted:  # the details behind the flow chart go with it
        omitted.add("attendance")
    sections = [each for each in document.sections if each.id not in omitted]
    if has_pages:
        printed = ("always", "with every outcome") if options.every_outcome else ("always",)
        sections = [each for each in sections if each.printed in printed]
    return replace(document, sections=sections, paper=options.paper)


def _suffix(id: str, voices: list[Voice], index: int) -> str:
    """A section on every visit names no visit, unless that is all that tells two outcomes apart."""
    if len(voices) == 1:
        return ""
    voice = voices[index]
    is_unique = [each.name for each in voices].count(voice.name) == 1
    return f": {voice.name if id in _OF_EVERY_VISIT and is_unique else voice.short_subject}"


def _section(id: str, voices: list[Voice], index: int, blocks: Sequence[Block], appendix: bool = False) -> Section:
    return Section(id, OPTIONAL_SECTIONS[id] + _suffix(id, voices, index), blocks, index, appendix)


def _summaries(voices: list[Voice], options: ReportOptions) -> list[Section]:
    """A report has one. The window shows a secondary outcome's own when that outcome is chosen."""
    sections = [Section("summary", "Summary", summary_blocks(voices, options.prespecified), 0)]
    for index, voice in enumerate(voices[1:], 1):
        blocks = _when_read(voice, partial(summary_blocks, [voice], options.prespecified))
        sections.append(Section("summary", f"Secondary outcome: {voice.short_subject}", blocks, index, printed="never"))
    return [*sections, Section("secondary", OPTIONAL_SECTIONS["secondary"], secondary_blocks(voices), 0)]


def _tables(voices: list[Voice], options: ReportOptions) -> list[Section]:
    """Those of a manuscript, in its order."""
    titles = OPTIONAL_SECTIONS | {"changes": f"Change {voices[0].nouns.within_each}"}
    if voices[0].trial.off_protocol:
        titles["populations"] = "Per-protocol analysis"
    whole = {
        "baseline": baseline_blocks(voices),
        "results": _when_read(voices[0], partial(outcome_table_blocks, voices, options.change_columns)),
        "populations": population_blocks(voices),
        "changes": _when_read(voices[0], partial(change_blocks, voices), any(each.analysis.changes for each in voices)),
    }
    flow = _section("participants", voices, 0, [flow_chart(voices[0])])
    return [flow, *(Section(id, titles[id], blocks) for id, blocks in whole.items())]


def _results_table(tables: list[Section], options: ReportOptions) -> str:
    """What the manuscript calls it. It is Table 2 unless the table before it is left out."""
    if "results" in options.omitted_sections:
        return "the table of results"
    has_baseline_table = any(each.id == "baseline" and each.blocks for each in tables)
    return "Table 2" if has_baseline_table and "baseline" not in options.omitted_sections else "Table 1"


def _all_outcomes(voices: list[Voice]) -> list[Section]:
    figures = _when_read(voices[0], lambda: [*outcome_sheets(voices), *outcomes_forest(voices)]) if voices[1:] else []
    return [Section("panels", OPTIONAL_SECTIONS["panels"], figures)]


def _secondary_appendix(voices: list[Voice]) -> list[Section]:
    blocks = _when_read(voices[0], partial(secondary_appendix, voices)) if voices[1:] else []
    return [Section("overview", OPTIONAL_SECTIONS["overview"], blocks, appendix=True)]


def _own_blocks(voice: Voice, options: ReportOptions, earlier: Sequence[OwnBlocks]) -> OwnBlocks:
    """They must read nothing but the voice and the options, or reused ones could be out of date."""
    state = {name: vars(each) if isinstance(each, ContrastWords) else each for name, each in vars(voice).items()}
    inputs = state, options
    for each in earlier:
        if alike(each.inputs, inputs):
            return each

    blocks: dict[str, Sequence[Block]] = {
        "events": event_blocks(voice),
        # With one follow-up the figure is all there is to say.
        "course": _when_read(voice, lambda: over_time_blocks(voice) if voice.several_visits else [means_chart(voice)]),
        "periods": period_blocks(voice),
        "group-by-time": group_by_time_blocks(voice),
        "primary": _when_read(voice, lambda: primary_blocks(voice)),
        "missing": missing_blocks(voice),
        "subgroups": subgroup_blocks(voice),
        "methods": _when_read(voice, lambda: comparison_blocks(voice)),
        "figures": _when_read(voice, lambda: data_charts(voice, options.points_with), voice.scale.is_continuous),
        "checks": _when_read(voice, lambda: check_blocks(voice)),
        "models": _when_read(voice, lambda: model_blocks(voice), bool(voice.primary.coefficients)),
    }
    return OwnBlocks(inputs, blocks)


def _course(voices: list[Voice], index: int, blocks: Sequence[Block]) -> Section:
    if voices[index].several_visits:
        return _section("over-time", voices, index, blocks)
    title = course_title(voices[index]) + _suffix("means", voices, index)
    return replace(_section("means", voices, index, blocks), title=title)


def _outcome_sections(voices: list[Voice], index: int, own: OwnBlocks) -> list[Section]:
    voice = voices[index]
    blocks: dict[str, Sequence[Block]] = {
        **own.blocks,
        "participants": [flow_chart(voice)] if index else [],
        "attendance": attendance_blocks(voice, also_read_for=[] if index else voices[1:]),
    }
    return [
        _section("events", voices, index, blocks["events"]),
        _course(voices, index, blocks["course"]),
        _section("periods", voices, index, blocks["periods"]),
        _section("group-by-time", voices, index, blocks["group-by-time"]),
        *(_section(id, voices, index, blocks[id], appendix=True) for id in _IN_THE_APPENDIX),
    ]
