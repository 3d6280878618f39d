"""Findings -> Document."""

from dataclasses import replace

from prepost_core.analysis.findings import Findings
from prepost_core.model.settings import ReportOptions
from prepost_core.model.words import listed
from prepost_core.report.document import OPTIONAL_SECTIONS, Block, Document, Section
from prepost_core.report.formatting import label
from prepost_core.report.sections.characteristics import baseline_blocks
from prepost_core.report.sections.data_plots import data_charts
from prepost_core.report.sections.dropouts import missing_blocks
from prepost_core.report.sections.manuscript import manuscript_blocks
from prepost_core.report.sections.methods_table import comparison_blocks, model_blocks
from prepost_core.report.sections.model_checks import check_blocks
from prepost_core.report.sections.over_time import means_chart, over_time_blocks
from prepost_core.report.sections.overview import overview_blocks
from prepost_core.report.sections.participants import flow_chart, participant_blocks
from prepost_core.report.sections.provenance import footer, provenance_blocks
from prepost_core.report.sections.subgroup_effects import subgroup_blocks
from prepost_core.report.sections.summary import primary_blocks, summary_blocks
from prepost_core.report.sections.voice import Voice

SYNTHETIC = "Synthetic data: no patient is behind these numbers."


def build_document(findings: Findings) -> Document:
    options = findings.settings.report
    voices = [Voice(analysis, findings.settings.roles.time) for analysis in findings.analyses]
    sections = [
        section
        for index, voice in enumerate(voices)
        for section in _outcome_sections(voice, index, len(voices), options)
    ]
    if len(voices) > 1:
        sections.insert(1, Section("overview", "Overview of the outcomes", overview_blocks(voices)))
    sections += [
        Section("manuscript", "Methods paragraph for a manuscript", manuscript_blocks(voices, options.prespecified)),
        Section("provenance", "Provenance", provenance_blocks(findings)),
    ]
    first = voices[0]
    registration = options.registration.strip() and f"Trial registration: {label(options.registration)}"
    byline = [label(options.authors), registration, SYNTHETIC if findings.source.synthetic else ""]
    title = label(options.title) or f"{first.name}: {listed(first.arms[1:], 4)} against {first.control}"
    return Document(title, list(filter(None, byline)), sections, footer(), options.paper)


def for_export(document: Document, options: ReportOptions) -> Document:
    omitted = set(options.omitted_sections) & set(OPTIONAL_SECTIONS)
    return replace(
        document, sections=[each for each in document.sections if each.id not in omitted], paper=options.paper
    )


def _outcome_sections(voice: Voice, index: int, outcomes: int, options: ReportOptions) -> list[Section]:
    parts: dict[str, list[Block]] = {
        "participants": [flow_chart(voice), *participant_blocks(voice)],
        "baseline": baseline_blocks(voice),
        "over-time": over_time_blocks(voice) if voice.several_visits else [],
        "methods": comparison_blocks(voice),
        "missing": missing_blocks(voice),
        "subgroups": subgroup_blocks(voice),
        "figures": [*[means_chart(voice)] * (not voice.several_visits), *data_charts(voice)],
        "checks": check_blocks(voice),
        "models": model_blocks(voice),
    }
    title = "Summary" if outcomes == 1 else f"{'Secondary' if index else 'Primary'} outcome: {voice.short_subject}"
    suffix = "" if outcomes == 1 else f": {voice.short_subject}"
    return [
        Section("summary", title, summary_blocks(voice, options.prespecified) + primary_blocks(voice), index),
        *(Section(id, OPTIONAL_SECTIONS[id] + suffix, blocks, index) for id, blocks in parts.items() if blocks),
    ]
