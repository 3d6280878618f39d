"""Who has which visits, and how large the clusters are. Counts only."""

from collections.abc import Sequence

from prepost_core.analysis.fitting.method_results import every_arm
from prepost_core.model.messages.numerals import exact
from prepost_core.model.messages.words import count, listed
from prepost_core.model.results.result import Unavailable
from prepost_core.model.results.summaries import Attendance, ClusterSummary
from prepost_core.report.document import Block, Cell, Heading, Remark, Remarks, TableBlock, text_heading
from prepost_core.report.formatting import count_cell, number_cell
from prepost_core.report.prose.population import correlation_text
from prepost_core.report.tables.characteristics import MOST_GROUPS
from prepost_core.report.tables.parts import fitted_across
from prepost_core.report.voice import Voice

_MOST_PATTERNS = 16


def attendance_blocks(voice: Voice, also_read_for: Sequence[Voice] = ()) -> list[Block]:
    blocks: list[Block] = [*_attendance_tables(voice)]
    if voice.analysis.clusters:
        blocks.append(_clusters_table(voice, voice.analysis.clusters))
    read = (note.text for each in (voice, *also_read_for) for note in each.analysis.own.notes if note.kind == "data")
    if remarks := list(map(Remark, dict.fromkeys(read))):
        blocks.append(Remarks("How the file was read", remarks))
    return blocks


def _attendance_tables(voice: Voice) -> list[TableBlock]:
    patterns = voice.analysis.attendance
    if len(patterns) == 1 or voice.trial.pairing:  # the flow chart has said it all
        return []
    common = sorted(patterns, key=lambda each: -sum(each.sizes))[:_MOST_PATTERNS]
    rows = [(_pattern(voice, each), each.sizes) for each in patterns if each in common]
    if rare := [each.sizes for each in patterns if each not in common]:
        rows.append((count(len(rare), "rarer pattern"), tuple(map(sum, zip(*rare, strict=True)))))
    rows.append(("Total", tuple(arm.in_file for arm in voice.analysis.arms)))
    headings = [text_heading("People with values at"), *map(Heading, voice.arm_titles), Heading(every_arm(voice.trial))]
    cells = [[Cell(name), *map(count_cell, (*sizes, sum(sizes)))] for name, sizes in rows]
    notes = ["Those who were excluded are not counted here."] if voice.trial.excluded else []
    return fitted_across(
        TableBlock("Patterns of available data", headings, cells, notes, [len(rows) - 1]), 1, MOST_GROUPS + 1
    )


def _pattern(voice: Voice, attendance: Attendance) -> str:
    names, has = voice.visits, attendance.followups
    if voice.trial.has_baseline:
        names, has = ["baseline", *names], (attendance.baseline, *has)
    present = sum(has)
    if present in (0, len(has)):
        return "Every visit" if present else "No visit"
    if present > 2 and all(has[:present]):
        return f"Every visit up to {names[present - 1]}"
    if 2 * present > len(has):
        return f"Every visit but {listed(name for name, own in zip(names, has, strict=True) if not own)}"
    return f"Only {listed(name for name, own in zip(names, has, strict=True) if own)}"


def _clusters_table(voice: Voice, clusters: ClusterSummary) -> TableBlock:
    names = "Clusters", "Clusters analysed", "Smallest", "Median size", "Mean size", "Largest"
    rows = [
        [
            Cell(title),
            *map(count_cell, (sizes.clusters, sizes.analysed, sizes.smallest)),
            Cell(exact(sizes.median), (sizes.median,)),
            number_cell(sizes.mean, 1),
            count_cell(sizes.largest),
        ]
        for title, sizes in zip(voice.arm_titles, clusters.by_arm, strict=True)
    ]
    notes = [correlation_text(voice, clusters)]
    if not isinstance(clusters.plain_icc, Unavailable):
        notes[0] += " This is the share of the variance that lies between clusters."
    if sum(sizes.clusters for sizes in clusters.by_arm) > clusters.clusters:
        notes.append("A cluster that holds several arms counts in each.")
    if voice.trial.excluded:
        notes.append("The people and clusters that were excluded are not counted here.")
    return TableBlock("Number and size of clusters, by arm", [text_heading("Arm"), *map(Heading, names)], rows, notes)
