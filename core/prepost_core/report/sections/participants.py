"""Who was analysed and who was not. Counts only."""

from collections.abc import Sequence

from prepost_core.model.messages.numerals import exact, number
from prepost_core.model.messages.words import capitalised, count, label, listed
from prepost_core.model.results.result import Unavailable
from prepost_core.model.results.summaries import ClusterSummary
from prepost_core.report.document import Block, Cell, Flow, Heading, Remark, Remarks, Table, text_heading
from prepost_core.report.formatting import count_cell, in_parts, number_cell
from prepost_core.report.sections.characteristics import MOST_GROUPS
from prepost_core.report.sections.population import allocated, in_file, lacking
from prepost_core.report.sections.voice import Voice, fitted_across

_ARMS_ACROSS = 4
_MOST_PATTERNS = 16


def flow_chart(voice: Voice) -> Flow:
    trial, clusters = voice.trial, voice.analysis.clusters
    aside = [f"{capitalised(label(group.reason))}: {len(group.rows):,}" for group in trial.left_out]
    everyone = f"People in the file: {in_file(trial):,}"
    if clusters:
        which = " of the people below" if trial.left_out or trial.excluded else ""
        everyone += f"\nClusters ({label(clusters.column)}){which}: {clusters.clusters:,}"
    return Flow(
        "Participant flow",
        "Numbers of people, as far as the data can tell. The file does not show who was screened, who received their "
        "treatment, or why values are missing.",
        everyone,
        "\n".join(["Left out", *aside]) if aside else "",
        in_parts([_boxes(voice, arm) for arm in range(len(trial.arms))], _ARMS_ACROSS),
    )


def _boxes(voice: Voice, index: int) -> list[str]:
    trial, record, arm = voice.trial, voice.record, voice.analysis.arms[index]
    assigned = [f"{voice.arm_titles[index]}: {allocated(trial)[index]:,}"]
    excluded = [f"Excluded: {sum(group.sizes[index] for group in trial.excluded):,}"]
    excluded += [f"{label(group.reason)}: {group.sizes[index]:,}" for group in trial.excluded if group.sizes[index]]
    seen = [f"With a value at baseline: {arm.baseline.n:,}"]
    seen += [f"{voice.when(at)}: {summary.n:,}" for at, summary in enumerate(arm.followups)]
    analysed = [f"{'In' if voice.fitted else 'Eligible for'} the primary analysis: {arm.analysed:,}"]
    if clusters := voice.analysis.clusters:
        sizes = clusters.by_arm[index]
        (excluded if trial.excluded else assigned).append(
            f"{'The rest are in ' if trial.excluded else 'in '}{count(sizes.clusters, 'cluster')} of median size "
            f"{exact(sizes.median)} (range {sizes.smallest:,} to {sizes.largest:,})"
        )
        analysed.append(f"in {count(sizes.analysed, 'cluster')}")
    analysed.append(f"Left out: {arm.in_file - arm.analysed:,}")
    analysed += [f"{lacking(voice, each.reason)}: {each.sizes[index]:,}" for each in record.lost if each.sizes[index]]
    return ["\n".join(box) for box in (assigned, *[excluded] * bool(trial.excluded), seen, analysed)]


def attendance_blocks(voice: Voice) -> list[Block]:
    blocks: list[Block] = [*_attendance_tables(voice)]
    if voice.analysis.clusters:
        blocks.append(_clusters_table(voice, voice.analysis.clusters))
    if remarks := [Remark(note.text) for note in voice.analysis.remarks if note.kind == "data"]:
        blocks.append(Remarks("How the file was read", remarks))
    return blocks


def _attendance_tables(voice: Voice) -> list[Table]:
    patterns = voice.analysis.attendance
    if len(patterns) == 1:  # the flow chart has said it all
        return []
    common = sorted(patterns, key=lambda each: -sum(each.sizes))[:_MOST_PATTERNS]
    rows = [(_pattern(voice, (each.baseline, *each.followups)), each.sizes) for each in patterns if each in common]
    if rare := [each.sizes for each in patterns if each not in common]:
        rows.append((count(len(rare), "rarer pattern"), tuple(map(sum, zip(*rare, strict=True)))))
    rows.append(("Total", tuple(arm.in_file for arm in voice.analysis.arms)))
    headings = [text_heading("People with values at"), *map(Heading, voice.arm_titles), Heading("All arms")]
    cells = [[Cell(name), *map(count_cell, (*sizes, sum(sizes)))] for name, sizes in rows]
    notes = ["Those who were excluded are not counted here."] * bool(voice.trial.excluded)
    return fitted_across(Table("Who has which visits", headings, cells, notes, [len(rows) - 1]), 1, MOST_GROUPS + 1)


def _pattern(voice: Voice, has: Sequence[bool]) -> str:
    names, present = ["baseline", *voice.visits], sum(has)
    if present in (0, len(has)):
        return "Every visit" if present else "No visit"
    if present > 2 and all(has[:present]):
        return f"Every visit up to {names[present - 1]}"
    if 2 * present > len(has):
        return f"Every visit but {listed(name for name, own in zip(names, has, strict=True) if not own)}"
    return f"Only {listed(name for name, own in zip(names, has, strict=True) if own)}"


def correlation_text(voice: Voice, clusters: ClusterSummary) -> str:
    plain, adjusted = clusters.plain_icc, clusters.adjusted_icc
    if isinstance(plain, Unavailable):
        return voice.lacks("The intracluster correlation could not be estimated.", plain)
    text = f"The intracluster correlation was {number(plain, 3)} given the arm alone"
    if isinstance(adjusted, Unavailable):
        return f"{text}."
    return f"{text}, and {number(adjusted, 3)} given the baseline and any covariates too."


def _clusters_table(voice: Voice, clusters: ClusterSummary) -> Table:
    names = "Clusters", "With someone analysed", "Smallest", "Median size", "Mean size", "Largest"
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
        notes[0] += " It is the share of the variance that lies between clusters."
    if sum(sizes.clusters for sizes in clusters.by_arm) > clusters.clusters:
        notes.append("A cluster that holds several arms counts in each.")
    title = f"Clusters ({label(clusters.column)}) and their numbers of people"
    return Table(title, [text_heading("Arm"), *map(Heading, names)], rows, notes)
