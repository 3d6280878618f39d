"""What people were like at baseline."""

from collections.abc import Sequence

from prepost_core.model.results import BaselineTable, Characteristic
from prepost_core.report.document import Block, Cell, Heading, Table, text_heading
from prepost_core.report.formatting import decimals_for, label, mean_sd_cell, share_cell
from prepost_core.report.sections.voice import Voice, fitted_across

MOST_GROUPS = 6


def baseline_blocks(voice: Voice) -> list[Block]:
    note = "There are no p-values: after randomization, any difference at baseline is chance."
    table = voice.analysis.characteristics
    return [*characteristics_tables(voice, "Baseline characteristics", table, voice.arm_titles, [note])]


def characteristics_tables(
    voice: Voice, title: str, table: BaselineTable, groups: Sequence[str], footnotes: Sequence[str]
) -> list[Table]:
    headings = [
        Heading(f"{group}\n(n\u00a0=\u00a0{size:,})", ("mean or n", "SD or %"))
        for group, size in zip(groups, table.sizes, strict=True)
    ]
    rows = [_row(voice, row, table.sizes) for row in table.rows]
    return fitted_across(Table(title, [text_heading(""), *headings], rows, footnotes), 1, MOST_GROUPS)


def _row(voice: Voice, row: Characteristic, sizes: Sequence[int]) -> list[Cell]:
    name = voice.titled(voice.at_baseline) if row.name is None else label(row.name)
    if row.level is not None:
        return [Cell(f"{name}: {label(row.level)}, n (%)"), *map(share_cell, row.counts, sizes)]
    spread = max(summary.sd or abs(summary.mean or 0) for summary in row.summaries)
    decimals = voice.value_decimals if row.name is None else decimals_for(spread, 3 if spread >= 10 else 2)
    return [Cell(f"{name}, mean (SD)"), *(mean_sd_cell(each.mean, each.sd, decimals) for each in row.summaries)]
