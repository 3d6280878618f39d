"""Who was analysed and who was not, and what they were like at baseline. Counts only."""

from collections.abc import Sequence

from prepost_core.model.results import ArmSummary, BaselineTable, Characteristic
from prepost_core.report.document import Block, Cell, Flow, Heading, Paragraph, Remark, Remarks, Table, text_heading
from prepost_core.report.formatting import ABSENT, count_cell, decimals_for, label, mean_sd_cell
from prepost_core.report.sections.voice import Voice


def participant_blocks(voice: Voice) -> list[Block]:
    analysis = voice.analysis
    counts = [_counts(arm) for arm in analysis.arms]
    rows = [
        [Cell(name), *(count_cell(arm[name]) for arm in counts), count_cell(total)]
        for name in counts[0]
        if (total := counts[0][name] + counts[1][name]) or not name.endswith("covariate")
    ]
    headings = [text_heading("People"), *map(Heading, voice.arm_titles), Heading("Total")]
    blocks: list[Block] = [_flow(voice), Table("Numbers with data", headings, rows, emphasised=[len(rows) - 2])]
    if remarks := [Remark(note.text) for note in analysis.remarks if note.kind == "data"]:
        blocks.append(Remarks("How the file was read", remarks))
    return blocks


def _counts(arm: ArmSummary) -> dict[str, int]:
    both = arm.change.n
    return {
        "In the file": arm.in_file,
        "With a baseline value": arm.baseline.n,
        "With a follow-up value": arm.followup.n,
        "With both": both,
        "With neither": arm.in_file - arm.baseline.n - arm.followup.n + both,
        "Left out for lack of a covariate": arm.lacking_covariate,
        "In the primary analysis": arm.analysed,
        "Left out of the primary analysis": arm.in_file - arm.analysed,
    }


def _flow(voice: Voice) -> Flow:
    analysis = voice.analysis
    aside = [f"{label(group.reason)}: {len(group.rows):,}" for group in analysis.trial.left_out]
    everyone = sum(arm.in_file for arm in analysis.arms) + sum(len(group.rows) for group in analysis.trial.left_out)
    columns = []
    for title, arm in zip(voice.arm_titles, analysis.arms, strict=True):
        gaps = [
            f"No follow-up value: {arm.in_file - arm.followup.n:,}",
            f"No baseline value: {arm.in_file - arm.baseline.n:,}",
        ]
        if arm.lacking_covariate:
            gaps.append(f"Lacking a covariate: {arm.lacking_covariate:,}")
        analysed = f"In the primary analysis: {arm.analysed:,}\nLeft out: {arm.in_file - arm.analysed:,}"
        columns.append([f"{title}: {arm.in_file:,}", "\n".join(gaps), analysed])
    return Flow(
        "Participant flow",
        "As far as the data can tell. The file does not show who was screened, who received their treatment, "
        "or why values are missing.",
        f"People in the file: {everyone:,}",
        "\n".join(["Left out", *aside]) if aside else "",
        columns,
    )


def baseline_blocks(voice: Voice) -> list[Block]:
    table = characteristics_table(voice, "Everyone in the two arms", voice.analysis.characteristics, voice.arm_titles)
    return [
        table,
        Paragraph("There are no p-values: after randomization, any difference at baseline is chance.", "small"),
    ]


def characteristics_table(voice: Voice, title: str, table: BaselineTable, groups: Sequence[str]) -> Table:
    headings = [
        Heading(f"{group}\n(n\u00a0=\u00a0{size:,})", ("mean or n", "SD or %"))
        for group, size in zip(groups, table.sizes, strict=True)
    ]
    return Table(title, [text_heading(""), *headings], [_row(voice, row, table.sizes) for row in table.rows])


def _share_cell(count: int, size: int) -> Cell:
    share = 100 * count / size
    text = "<1" if 0 < share < 1 else ">99" if 99 < share < 100 else f"{share:.0f}"
    return Cell(f"{count:,} ({text}%)", (count, share))


def _row(voice: Voice, row: Characteristic, sizes: Sequence[int]) -> list[Cell]:
    name = voice.titled(voice.at("baseline")) if row.name is None else label(row.name)
    if row.level is not None:
        shares = [
            _share_cell(count, size) if size else Cell(ABSENT) for count, size in zip(row.counts, sizes, strict=True)
        ]
        return [Cell(f"{name}: {label(row.level)}, n (%)"), *shares]
    spread = max(summary.sd or abs(summary.mean or 0) for summary in row.summaries)
    decimals = voice.value_decimals if row.name is None else decimals_for(spread, 3 if spread >= 10 else 2)
    return [Cell(f"{name}, mean (SD)"), *(mean_sd_cell(each.mean, each.sd, decimals) for each in row.summaries)]
