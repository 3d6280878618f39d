"""Means by treatment and period, and the rank tests within people."""

from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.words import label
from prepost_core.model.results.crossover import Crossover
from prepost_core.model.results.details import PairedRanks
from prepost_core.report.document import Cell, Heading, TableBlock, text_heading
from prepost_core.report.formatting import count_cell, mean_sd_cell
from prepost_core.report.tables.arm_figures import MEAN
from prepost_core.report.voice import Voice


def period_means_table(voice: Voice, crossover: Crossover) -> list[TableBlock]:
    if not crossover.periods:
        return []
    visit, decimals = voice.visit_title(voice.trial.primary_visit), voice.value_decimals
    headings = [text_heading("Treatment"), text_heading("Period")]
    for name in ("Baseline", visit) if voice.trial.has_baseline else (visit,):
        headings += [Heading(f"{name},\nn"), Heading(f"{name},\n{MEAN.name}", MEAN.parts)]
    rows = []
    for treatment, title in enumerate(voice.arm_titles):
        own = [each for each in crossover.means if each.treatment == treatment and each.baseline.n + each.followup.n]
        for index, each in enumerate(own):
            row = [Cell("" if index else title), Cell(label(crossover.periods[each.period]))]
            for summary in (each.baseline, each.followup) if voice.trial.has_baseline else (each.followup,):
                row += [count_cell(summary.n), mean_sd_cell(summary.mean, summary.sd, decimals)]
            rows.append(row)
    legend = "SD, standard deviation; n, participants with a value, whether or not they were analysed."
    return [TableBlock(f"{voice.titled(voice.name)} by treatment and period", headings, rows, [legend])]


def paired_ranks_table(voice: Voice) -> list[TableBlock]:
    rows = [
        [Cell(METHODS[row.method].name), Cell(voice.visit_title(row.at)), voice.p_cell(row.details.p_rank, 4)]
        for method in voice.analysis.plan.methods
        for row in voice.analysis.main_rows(method)
        if isinstance(row.details, PairedRanks)
    ]
    if not (rows and (crossover := voice.analysis.crossover)):
        return []
    test, between, use = "Wilcoxon signed-rank", "treatments", "compared with zero"
    if crossover.periods:
        test, between, use = "Mann-Whitney", "periods", "compared between the two sequences"
    legend = (
        f"Each p-value is from a {test} test of the treatment effect. For each person, the difference between the two "
        f"{between} is calculated, either in the change from baseline or in the follow-up value, as the first column "
        f"shows. These differences are {use}."
    )
    headings = [text_heading("Rank-based alternative to"), text_heading("Visit"), Heading("p")]
    return [TableBlock("Rank tests", headings, rows, [legend])]
