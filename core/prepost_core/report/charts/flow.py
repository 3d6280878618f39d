"""The flow of participants, in counts only."""

from collections.abc import Iterable

from prepost_core.analysis.additions.protocol_population import left_out_per_protocol
from prepost_core.model.messages.numerals import exact
from prepost_core.model.messages.words import capitalised, count, label, titled
from prepost_core.model.results.analysis import Analysis
from prepost_core.model.results.crossover import Crossover
from prepost_core.model.trial import Trial
from prepost_core.report.document import Flow
from prepost_core.report.formatting import in_parts
from prepost_core.report.names import what_a_cluster_is
from prepost_core.report.prose.crossover import period_name, unpaired
from prepost_core.report.prose.named.exclusions import reason_of
from prepost_core.report.prose.population import allocated, in_file, lacking
from prepost_core.report.voice import Voice

_ARMS_ACROSS = 4


def flow_chart(voice: Voice) -> Flow:
    trial, clusters = voice.trial, voice.analysis.clusters
    aside = [f"{capitalised(label(group.reason))}: {len(group.rows):,}" for group in trial.left_out]
    everyone = f"Participants in the data set: {in_file(trial):,}"
    if clusters and clusters.randomized:
        which = " of the participants below" if trial.left_out else ""
        name = titled("Clusters", what_a_cluster_is(label(clusters.column)))
        everyone += f"\n{name}{which}: {clusters.clusters + sum(trial.clusters_excluded):,}"
    return Flow(
        "Participant flow",
        f"Values are numbers of participants{' unless otherwise stated' if clusters else ''}. Screening, receipt of "
        "treatment and reasons for missing values are not shown.",
        everyone,
        "\n".join(["Not part of this comparison", *aside]) if aside else "",
        in_parts([_boxes(voice, index) for index in range(len(voice.groups))], _ARMS_ACROSS),
    )


def _boxes(voice: Voice, index: int) -> list[str]:
    if crossover := voice.analysis.crossover:
        return _sequence_boxes(voice, crossover, index)
    trial, record, arm = voice.trial, voice.record, voice.analysis.arms[index]
    assigned = [f"{voice.arm_titles[index]}: {allocated(trial)[index]:,}"]
    excluded = _excluded_box(trial, index)
    seen = [f"{voice.when(at)}: {summary.n:,}" for at, summary in enumerate(arm.followups)]
    if trial.has_baseline:
        seen.insert(0, f"at baseline: {arm.baseline.n:,}")
    seen[0] = f"With a value {seen[0]}"
    analysed = [f"{'In' if voice.fitted else 'Eligible for'} the primary analysis: {arm.analysed:,}"]
    clusters = voice.analysis.clusters
    if clusters and (clusters.randomized or clusters.by_arm[index].largest > 1):
        sizes = clusters.by_arm[index]
        where = (
            f"{count(sizes.clusters, 'cluster')} (median size {exact(sizes.median)}, "
            f"range {sizes.smallest:,} to {sizes.largest:,})"
        )
        if trial.excluded:
            whole = trial.clusters_excluded[index]
            assigned.append(f"in {count(sizes.clusters + whole, 'cluster')}")
            if whole:
                excluded.append(f"Entire clusters excluded: {whole:,}")
            excluded.append(f"Remaining: {where}")
        else:
            assigned.append(f"in {where}")
        analysed.append(f"in {count(sizes.analysed, 'cluster')}")
    analysed += _with_causes("Not analysed", ((lacking(voice, each.reason), each.sizes[index]) for each in record.lost))
    boxes = [assigned, excluded, seen, analysed] if trial.excluded else [assigned, seen, analysed]
    boxes += _per_protocol_boxes(voice, index)
    return ["\n".join(box) for box in boxes]


def _sequence_boxes(voice: Voice, crossover: Crossover, index: int) -> list[str]:
    trial, sequence = voice.trial, crossover.sequences[index]
    when = f" {voice.when(trial.primary_visit)}" if voice.several_visits else ""
    where = [f"in {period_name(each)}" for each in crossover.periods] or [f"with {arm}" for arm in voice.arms]
    seen = [f"{name}: {size:,}" for name, size in zip(where, sequence.with_value, strict=True)]
    seen[0] = f"With a value{when} {seen[0]}"
    analysed = [f"{'In' if voice.fitted else 'Eligible for'} the primary analysis: {sequence.analysed:,}"]
    analysed += _with_causes("Not analysed", ((why, sizes[index]) for why, sizes in unpaired(crossover).items()))
    boxes = [[f"{voice.group_titles[index]}: {allocated(trial)[index]:,}"], seen, analysed]
    if trial.excluded:
        boxes.insert(1, _excluded_box(trial, index))
    boxes += _per_protocol_boxes(voice, index)
    return ["\n".join(box) for box in boxes]


def _with_causes(what: str, causes: Iterable[tuple[str, int]]) -> list[str]:
    """The brackets show that the causes make up the total."""
    present = [(cause, size) for cause, size in causes if size]
    total = f"{what}: {sum(size for _, size in present):,}"
    return [total, *(f"({cause})" if len(present) == 1 else f"({cause}: {size:,})" for cause, size in present)]


def _per_protocol_boxes(voice: Voice, index: int) -> list[list[str]]:
    """Those off the protocol are counted among the whole arm, so they may overlap those who lack a value."""
    found = voice.analysis.per_protocol
    if not (voice.trial.off_protocol and isinstance(found, Analysis) and voice.of(found).fitted):
        return []
    group = found.crossover.sequences[index] if found.crossover else found.arms[index]
    off = sum(each.sizes[index] for each in left_out_per_protocol(voice.trial))
    everyone = allocated(voice.trial)[index]
    return [[f"In the per-protocol analysis: {group.analysed:,}", f"Excluded: {off:,} of {everyone:,}"]]


def _excluded_box(trial: Trial, index: int) -> list[str]:
    return _with_causes("Excluded", ((reason_of(group), group.sizes[index]) for group in trial.excluded))
