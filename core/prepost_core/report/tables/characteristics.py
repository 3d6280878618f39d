"""What people were like at baseline."""

from collections.abc import Sequence
from dataclasses import dataclass

from prepost_core.model.messages.numerals import ABSENT, decimals_for, exact
from prepost_core.model.messages.words import label, titled
from prepost_core.model.results.balance import BalanceTest
from prepost_core.model.results.summaries import BaselineTable, Characteristic, ClusterSummary
from prepost_core.report.document import Block, Cell, Heading, TableBlock, text_heading
from prepost_core.report.formatting import count_cell, estimate_cell, mean_sd_cell, share_cell
from prepost_core.report.names import as_a_title
from prepost_core.report.tables.arm_figures import MEAN, MEDIAN, abbreviations
from prepost_core.report.tables.named.balance import balance_legend, tests_used, with_p
from prepost_core.report.tables.parts import Footnotes, fitted_across, legend_and_notes, subheading
from prepost_core.report.voice import Voice

MOST_GROUPS = 6


@dataclass(frozen=True)
class _Line:
    voice: Voice
    row: Characteristic
    test: BalanceTest | None


def baseline_blocks(voices: list[Voice]) -> list[Block]:
    """Table 1."""
    first, sizes, lines = voices[0], voices[0].analysis.characteristics.sizes, _lines(voices)
    notes, has_tests = Footnotes(), bool(tests_used(shown_balance_tests(voices)))
    rows, subheadings = _rows(lines, sizes, notes if has_tests else None)
    if clusters := first.analysis.clusters:
        rows += _cluster_rows(clusters)
    if not rows:
        return []
    headings, most = _headings(first.group_titles, sizes, rows), MOST_GROUPS
    if has_tests:
        headings, most = [*headings, Heading("p")], MOST_GROUPS + 1
    title = "Baseline characteristics" + (f" by {first.nouns.group}" if len(sizes) > 1 else "")
    whole = TableBlock(title, headings, rows, legend_and_notes([_legend(first, lines)], notes), subheadings=subheadings)
    return [*fitted_across(whole, 1, most)]


def shown_balance_tests(voices: list[Voice]) -> list[BalanceTest]:
    return [line.test for line in _lines(voices) if line.test]


def _lines(voices: list[Voice]) -> list[_Line]:
    """Each outcome's baseline, then the columns that the outcomes share."""
    baselines = [line for voice in _with_distinct_baselines(voices) for line in _own(voice) if line.row.name is None]
    return [*baselines, *(line for line in _own(voices[0]) if line.row.name is not None)]


def _own(voice: Voice) -> list[_Line]:
    tests = {test.row: test for test in voice.analysis.balance_tests}
    return [_Line(voice, row, tests.get(index)) for index, row in enumerate(voice.analysis.characteristics.rows)]


def _with_distinct_baselines(voices: list[Voice]) -> list[Voice]:
    """Two outcomes may start from one column. A number then describes it, rather than its responder."""
    distinct: dict[object, Voice] = {}
    for voice in voices:
        key = _baseline_key(voice)
        if key not in distinct or (distinct[key].trial.event and not voice.trial.event):
            distinct[key] = voice
    return list(distinct.values())


def _baseline_key(voice: Voice) -> object:
    """Two yes/no columns can be alike by chance, as when nobody had either harm."""
    event, outcome = voice.trial.event, voice.analysis.outcome
    if event and event.at_baseline:
        return outcome.value, outcome.baseline, event.value, voice.trial.baseline.tobytes()
    return voice.trial.baseline.tobytes()


def _cluster_rows(clusters: ClusterSummary) -> list[list[Cell]]:
    counts = [count_cell(each.clusters) for each in clusters.by_arm]
    ranges = [(each.median, each.smallest, each.largest) for each in clusters.by_arm]
    sizes = [Cell(f"{exact(median)} ({low:,} to {high:,})", (median, low, high)) for median, low, high in ranges]
    return [
        [Cell("Clusters, n"), *counts],
        [Cell("Cluster size, median (range)"), *sizes],
    ]


def _legend(first: Voice, lines: list[_Line]) -> str:
    numbers = [line for line in lines if line.row.level is None]
    key = abbreviations({MEDIAN if line.row.quartiles else MEAN for line in numbers})
    sentences, clusters = [f"{'; '.join(key)}."] if key else [], first.analysis.clusters
    if tests := [line.test for line in lines if line.test]:
        sentences.append(balance_legend(tests))
    # Randomized clusters often recruit afterwards.
    elif len(first.groups) > 1 and not first.trial.excluded and not (clusters and clusters.randomized):
        sentences.append("Baseline differences were not tested, because allocation was randomized.")
    if reasons := dict.fromkeys(_why_a_median(line) for line in numbers if line.row.quartiles):
        sentences.append(f"Medians are given for variables that were {' or '.join(reasons)}.")
    if first.analysis.crossover and first.analysis.crossover.periods and first.trial.has_baseline:
        sentences.append("Baseline values are from each participant's first period.")
    if first.trial.excluded and len(first.groups) > 1:
        sentences.append(
            f"Excluded participants are not shown. Because of the exclusions, differences between {first.nouns.group}s "
            "may not be due to chance alone."
        )
    return " ".join(sentences)


def _why_a_median(line: _Line) -> str:
    return "analysed by ranks" if line.row.name is None and line.voice.method.of_ranks else "skewed"


def _headings(groups: Sequence[str], sizes: Sequence[int], rows: list[list[Cell]]) -> list[Heading]:
    medians = any(len(cell.numbers) > 2 for row in rows for cell in row)
    parts = ("mean, n or median", "SD, % or lower end", "upper end") if medians else ("mean or n", "SD or %")
    titles = (f"{group}\n(n\u00a0=\u00a0{size:,})" for group, size in zip(groups, sizes, strict=True))
    return [text_heading("Characteristic"), *(Heading(title, parts) for title in titles)]


def characteristics_tables(
    voice: Voice, title: str, table: BaselineTable, groups: Sequence[str], footnotes: Sequence[str]
) -> list[TableBlock]:
    rows, subheadings = _rows([_Line(voice, row, None) for row in table.rows], table.sizes)
    if not rows:
        return []
    whole = TableBlock(title, _headings(groups, table.sizes, rows), rows, footnotes, subheadings=subheadings)
    return fitted_across(whole, 1, MOST_GROUPS)


def _rows(
    lines: list[_Line], sizes: Sequence[int], notes: Footnotes | None = None
) -> tuple[list[list[Cell]], list[int]]:
    """And which of them are subheadings. With `notes`, each row ends in a p, and its remarks go there."""
    rows, subheadings = list[list[Cell]](), []
    for first, *further in _by_characteristic(lines):
        own = _characteristic(first.voice, [line.row for line in (first, *further)], sizes)
        if len(own) > 1 + len(further):
            subheadings.append(len(rows))
        if notes is not None:
            own = [with_p(first.voice, cells, None if index else first.test, notes) for index, cells in enumerate(own)]
        rows += own
    return rows, subheadings


def _by_characteristic(lines: list[_Line]) -> list[list[_Line]]:
    """A number or a test opens a characteristic even if the user gave two the same name."""
    groups: list[list[_Line]] = []
    for line in lines:
        same = groups and (groups[-1][0].voice, groups[-1][0].row.name) == (line.voice, line.row.name)
        if same and line.row.level is not None and line.test is None:
            groups[-1].append(line)
        else:
            groups.append([line])
    return groups


def _characteristic(voice: Voice, parts: list[Characteristic], sizes: Sequence[int]) -> list[list[Cell]]:
    """A factor's levels stand beneath its name, and so does the count of a number's missing values."""
    first, *further = parts
    name = voice.baseline_name if first.name is None else titled(as_a_title(label(first.name)), label(first.unit))

    def counted(title: str, part: Characteristic, indent: int) -> list[Cell]:
        return [Cell(title, indent=indent), *map(share_cell, part.counts, sizes)]

    levels = [label(part.level) for part in parts if part.level is not None]
    if first.level is not None and any(part.level != "Missing" for part in further):
        beneath = (counted(level, part, 1) for level, part in zip(levels, parts, strict=True))
        return [subheading(f"{name}, n (%)", 1 + len(sizes)), *beneath]
    top = _number_row(voice, name, first) if first.level is None else counted(f"{name}: {levels[0]}, n (%)", first, 0)
    return [top, *(counted("Missing, n (%)", part, 1) for part in further)]


def _number_row(voice: Voice, name: str, row: Characteristic) -> list[Cell]:
    spread = max(summary.sd or abs(summary.mean or 0) for summary in row.summaries)
    if row.quartiles:
        spread = max(each[2] - each[0] for each in row.quartiles if each) or spread
    decimals = voice.value_decimals if row.name is None else decimals_for(spread, 3 if spread >= 10 else 2)
    if row.quartiles:
        cells = (estimate_cell(q[1], q[0], q[2], decimals) if q else Cell(ABSENT) for q in row.quartiles)
        return [Cell(f"{name}, median (IQR)"), *cells]
    return [Cell(f"{name}, mean (SD)"), *(mean_sd_cell(each.mean, each.sd, decimals) for each in row.summaries)]
