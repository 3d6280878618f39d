"""The flow of participants, in counts only."""

from prepost_core.model.messages.numerals import exact
from prepost_core.model.messages.words import capitalised, count, label
from prepost_core.report.document import Flow
from prepost_core.report.formatting import in_parts
from prepost_core.report.prose.population import allocated, in_file, lacking
from prepost_core.report.voice import Voice

_ARMS_ACROSS = 4


def flow_chart(voice: Voice) -> Flow:
    trial, clusters = voice.trial, voice.analysis.clusters
    aside = [f"{capitalised(label(group.reason))}: {len(group.rows):,}" for group in trial.left_out]
    everyone = f"People in the file: {in_file(trial):,}"
    if clusters and clusters.randomized:
        which = " of the people below" if trial.left_out else ""
        everyone += (
            f"\nClusters ({label(clusters.column)}){which}: {clusters.clusters + sum(trial.clusters_excluded):,}"
        )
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
    seen = [f"{voice.when(at)}: {summary.n:,}" for at, summary in enumerate(arm.followups)]
    if trial.has_baseline:
        seen.insert(0, f"at baseline: {arm.baseline.n:,}")
    seen[0] = f"With a value {seen[0]}"
    analysed = [f"{'In' if voice.fitted else 'Eligible for'} the primary analysis: {arm.analysed:,}"]
    clusters = voice.analysis.clusters
    if clusters and (clusters.randomized or clusters.by_arm[index].largest > 1):
        sizes = clusters.by_arm[index]
        where = (
            f"in {count(sizes.clusters, 'cluster')} of median size {exact(sizes.median)} "
            f"(range {sizes.smallest:,} to {sizes.largest:,})"
        )
        if trial.excluded:
            whole = trial.clusters_excluded[index]
            assigned.append(f"in {count(sizes.clusters + whole, 'cluster')}")
            if whole:
                excluded.append(f"Clusters excluded whole: {whole:,}")
            excluded.append(f"The rest are {where}")
        else:
            assigned.append(where)
        analysed.append(f"in {count(sizes.analysed, 'cluster')}")
    analysed.append(f"Left out: {arm.in_file - arm.analysed:,}")
    analysed += [f"{lacking(voice, each.reason)}: {each.sizes[index]:,}" for each in record.lost if each.sizes[index]]
    boxes = [assigned, excluded, seen, analysed] if trial.excluded else [assigned, seen, analysed]
    return ["\n".join(box) for box in boxes]
