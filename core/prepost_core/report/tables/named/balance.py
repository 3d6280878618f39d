"""Table 1's column of p-values, and the words for its tests."""

from collections.abc import Sequence

from prepost_core.model.messages.words import listed
from prepost_core.model.results.balance import BalanceTest, Tested
from prepost_core.model.results.result import Unavailable
from prepost_core.report.document import Cell
from prepost_core.report.tables.parts import Footnotes
from prepost_core.report.voice import Voice

_TESTS = {
    "welch-t": "Welch's t-test for means",
    "welch-f": "Welch's F test for means",
    "kruskal-wallis": "the Kruskal-Wallis test of ranks where a median is given",
    "chi-square": "Pearson's chi-square test for counts",
    "fisher": "Fisher's exact test for a 2×2 table with an expected count under 5",
}


def tests_used(tests: Sequence[BalanceTest]) -> str:
    """Empty if none gave a p."""
    used = {each.result.test for each in tests if isinstance(each.result, Tested)}
    return listed(words for id, words in _TESTS.items() if id in used)


def balance_legend(tests: Sequence[BalanceTest]) -> str:
    if not (used := tests_used(tests)):
        reasons = dict.fromkeys(each.result.reason for each in tests if isinstance(each.result, Unavailable))
        return " ".join(["There are no p-values.", *reasons])
    return (
        f"p tests that the arms are alike, by {used}. Each is for a whole characteristic, less its missing values. "
        "CONSORT advises against these tests: randomization leaves only chance "
        "differences, and a p does not say whether one matters."
    )


def with_p(voice: Voice, cells: list[Cell], test: BalanceTest | None, notes: Footnotes) -> list[Cell]:
    """A row of the table. Only a characteristic's first has a test."""
    if test is None:
        return [*cells, Cell("")]
    name, *figures = cells
    if isinstance(found := test.result, Unavailable):
        return [Cell(name.text + notes.mark(found.reason)), *figures, voice.p_cell(None)]
    mark = notes.mark("By Fisher's exact test." if found.test == "fisher" else None, found.caution)
    return [Cell(name.text + mark), *figures, voice.p_cell(found.p)]
