"""The figures that SPSS prints for a Mann-Whitney test, so that a user can find them again."""

from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.numerals import exact
from prepost_core.model.messages.words import spaced
from prepost_core.model.results.details import RankTest
from prepost_core.model.results.result import Result
from prepost_core.report.document import Cell, Heading, TableBlock, text_heading
from prepost_core.report.tables.parts import sizes_cell
from prepost_core.report.voice import Voice


def smaller_u(row: Result, test: RankTest) -> float:
    return min(test.u, row.n_control * row.n_treatment - test.u)


def rank_tests_table(voice: Voice) -> list[TableBlock]:
    rows = []
    for row in voice.analysis.comparisons:
        if isinstance(test := row.details, RankTest):
            names = (
                Cell(METHODS[row.method].name),
                Cell(voice.visit_title(row.at)),
                *voice.contrasts.cells(row.contrast),
            )
            u = smaller_u(row, test)
            p_values = voice.p_cell(row.p if test.is_exact else None, 4), voice.p_cell(test.p_asymptotic, 4)
            rows.append([*names, sizes_cell(row), Cell(exact(u, 15), (u,)), *p_values])
    headings = [text_heading("Method"), text_heading("Visit"), *voice.contrasts.headings]
    headings += [voice.contrasts.sizes_heading(), Heading("U"), Heading("Exact p"), Heading("Asymptotic p")]
    legend = spaced(
        "U is the smaller of the two, as SPSS gives it. Both p-values allow for ties. The exact one is given, and is "
        "the one reported, when the two arms are small.",
        "Neither allows for several comparisons." if voice.contrasts.several else "",
    )
    return [TableBlock("Mann-Whitney tests", headings, rows, [legend])] if rows else []
