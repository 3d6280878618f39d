"""What people were like at baseline."""

from collections.abc import Sequence

from prepost_core.model.messages.numerals import ABSENT, decimals_for
from prepost_core.model.messages.words import label, titled
from prepost_core.model.results.summaries import BaselineTable, Characteristic, ClusterSummary
from prepost_core.report.document import Block, Cell, Heading, TableBlock, text_heading
from prepost_core.report.formatting import count_cell, estimate_cell, mean_sd_cell, share_cell
from prepost_core.report.tables.parts import fitted_across
from prepost_core.report.voice import Voice

MOST_GROUPS = 6
_AFTER_EXCLUSIONS = "Those who were excluded are not described, so a difference between arms need not be chance."


def baseline_blocks(voices: list[Voice]) -> list[Block]:
    """Table 1. It opens with each outcome's baseline."""
    first, table = voices[0], voices[0].analysis.characteristics
    rows = [
        _row(voice, row, table.sizes)
        for voice in _with_distinct_baselines(voices)
        for row in voice.analysis.characteristics.rows
        if row.name is None
    ]
    rows += [_row(first, row, table.sizes) for row in table.rows if row.name is not None]
    if clusters := first.analysis.clusters:
        rows += _cluster_rows(clusters)
    if not rows:
        return []
    headings = _headings(first.arm_titles, table.sizes, rows)
    whole = TableBlock("Baseline characteristics by arm", headings, rows, [_legend(voices)])
    return [*fitted_across(whole, 1, MOST_GROUPS)]


def _with_distinct_baselines(voices: list[Voice]) -> list[Voice]:
    """Two outcomes may start from one column."""
    distinct: dict[bytes, Voice] = {}
    for voice in voices:
        distinct.setdefault(voice.trial.baseline.tobytes(), voice)
    return list(distinct.values())


def _cluster_rows(clusters: ClusterSummary) -> list[list[Cell]]:
    counts = [count_cell(each.clusters) for each in clusters.by_arm]
    sizes = [
        estimate_cell(each.median, each.smallest, each.largest, 1 if each.median % 1 else 0) for each in clusters.by_arm
    ]
    return [
        [Cell(f"Clusters ({label(clusters.column)}), n"), *counts],
        [Cell("People in a cluster, median (range)"), *sizes],
    ]


def _legend(voices: list[Voice]) -> str:
    first, sentences = voices[0], ["SD: standard deviation."]
    clusters = first.analysis.clusters
    if not first.trial.excluded and not (clusters and clusters.randomized):  # those often recruit afterwards
        sentences.append("There are no p-values: after randomization, any difference at baseline is chance.")
    if any(row.quartiles for voice in voices for row in voice.analysis.characteristics.rows):
        sentences.append("Skewed values are given as the median, with the first and third quartiles.")
    if first.trial.excluded:
        sentences.append(_AFTER_EXCLUSIONS)
    return " ".join(sentences)


def _headings(groups: Sequence[str], sizes: Sequence[int], rows: list[list[Cell]]) -> list[Heading]:
    medians = any(len(cell.numbers) > 2 for row in rows for cell in row)
    parts = ("mean, n or median", "SD, % or lower end", "upper end") if medians else ("mean or n", "SD or %")
    titles = (f"{group}\n(n\u00a0=\u00a0{size:,})" for group, size in zip(groups, sizes, strict=True))
    return [text_heading("Characteristic"), *(Heading(title, parts) for title in titles)]


def characteristics_tables(
    voice: Voice, title: str, table: BaselineTable, groups: Sequence[str], footnotes: Sequence[str]
) -> list[TableBlock]:
    rows = [_row(voice, row, table.sizes) for row in table.rows]
    if not rows:
        return []
    return fitted_across(TableBlock(title, _headings(groups, table.sizes, rows), rows, footnotes), 1, MOST_GROUPS)


def _row(voice: Voice, row: Characteristic, sizes: Sequence[int]) -> list[Cell]:
    name = voice.titled(voice.at_baseline) if row.name is None else titled(label(row.name), label(row.unit))
    if row.level is not None:
        return [Cell(f"{name}: {label(row.level)}, n (%)"), *map(share_cell, row.counts, sizes)]
    spread = max(summary.sd or abs(summary.mean or 0) for summary in row.summaries)
    if row.quartiles:
        spread = max(each[2] - each[0] for each in row.quartiles if each) or spread
    decimals = voice.value_decimals if row.name is None else decimals_for(spread, 3 if spread >= 10 else 2)
    if row.quartiles:
        cells = (estimate_cell(q[1], q[0], q[2], decimals) if q else Cell(ABSENT) for q in row.quartiles)
        return [Cell(f"{name}, median (quartiles)"), *cells]
    return [Cell(f"{name}, mean (SD)"), *(mean_sd_cell(each.mean, each.sd, decimals) for each in row.summaries)]
