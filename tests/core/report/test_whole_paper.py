"""A report of many outcomes says each thing once."""

import io
from dataclasses import replace

import openpyxl
import pandas as pd
import pytest
from pypdf import PdfReader

from prepost_core.model.settings.outcome import Outcome
from prepost_core.report.document import Paragraph, Remarks, TableBlock
from prepost_core.report.document_builder import build_document, for_export
from prepost_core.report.exports import export
from prepost_core.report.writers.pdf import render_pdf
from prepost_core.report.writers.plain_text import render_text
from reports import EIGHT, tables_of, words_of
from support import squeezed
from whole_paper import NAMES, named, paper


@pytest.fixture(scope="module")
def eight():
    return paper()


def printed(findings, **options):
    return for_export(build_document(findings), replace(findings.settings.report, **options))


def remarks_of(findings):
    blocks = build_document(findings).sections[0].blocks
    return [item for block in blocks if isinstance(block, Remarks) for item in block.items]


def without(**rows):
    frame = pd.read_csv(EIGHT)
    for stem, number in rows.items():
        frame.loc[frame[f"{stem}_12wk"].dropna().index[:number], f"{stem}_12wk"] = None
    return frame.to_csv(index=False).encode()


def test_eight_measures_take_twelve_pages_and_the_first_has_them_all(eight):
    pages = PdfReader(io.BytesIO(render_pdf(printed(eight)).content)).pages
    assert len(pages) <= 12
    first = squeezed(pages[0].extract_text())
    assert "1.23 cm lower" in first
    assert all(name.removesuffix(" (VAS)") in first for name, _, _ in NAMES.values())


def test_the_table_of_all_outcomes_holds_their_results(eight):
    table = tables_of(eight, "summary")[0]
    frame = pd.read_csv(EIGHT)
    assert not table.numbered
    for stem, row, analysis in zip(NAMES, table.rows, eight.analyses, strict=True):
        means = frame.groupby("Group")[f"{stem}_12wk"].mean()
        assert [row[1].numbers[0], row[2].numbers[0]] == pytest.approx(list(means))
        assert row[3].numbers == (analysis.primary.estimate, analysis.primary.ci_low, analysis.primary.ci_high)


@pytest.mark.parametrize("words", ["leaves out 5", "robust standard error (HC2), with", "highly skewed"])
def test_method_population_and_cautions_are_said_once(eight, words):
    assert squeezed(render_text(printed(eight).blocks())).count(words) == 1


def test_a_caution_names_the_outcomes_that_it_concerns(eight):
    assert [(each.about, each.warning) for each in remarks_of(eight)] == [("CRP", True), ("all outcomes", False)]


def test_losses_of_different_sizes_are_one_caution_with_each_figure():
    findings = paper(*map(named, ("Pain", "ODI", "Grip")), content=without(Pain=3, ODI=3, Grip=5))
    [remark] = [each for each in remarks_of(findings) if "leaves out" in each.text]
    assert "8 of 64 people for pain (VAS) and disability; 10 of 64 people for grip strength" in remark.text


def test_only_the_primary_outcomes_grave_caution_stands_beside_the_finding():
    blocks = build_document(paper(named("Pain"), named("CRP"), content=without(Pain=25))).sections[0].blocks
    assert isinstance(blocks[0], Paragraph)
    assert blocks[1].grave
    assert [each.about for each in blocks[1].items] == ["pain (VAS)"]
    after_table = next(index for index, block in enumerate(blocks) if isinstance(block, TableBlock)) + 1
    assert blocks[after_table].items[0].about == "CRP"


def test_one_button_mends_every_outcome_concerned():
    findings = paper(named("Pain"), named("CRP"), named("CRP", label="CRP early", followup="CRP_6wk", better=None))
    outcomes = [each for each in findings.analyses if any("skewed" in note for note in each.notes)]
    settings = findings.settings
    for remark in remarks_of(findings):
        settings = remark.remedy.apply(settings) if "skewed" in remark.text else settings
    assert [each.label for each in settings.outcomes if each.scale == "ratio"] == [e.outcome.label for e in outcomes]


def test_the_secondary_outcomes_are_one_table_unless_asked_for_in_full(eight):
    assert {each.outcome for each in printed(eight).sections} == {None, 0}
    assert len(tables_of(eight, "overview")[0].rows) == 7
    full = printed(eight, every_outcome=True).sections
    assert [each.outcome for each in full if each.id == "methods"] == list(range(8))
    assert [each.id for each in full].count("summary") == 1


def test_the_compact_table_spans_the_methods_and_names_failed_checks(eight):
    row = tables_of(eight, "overview")[0].rows[-1]
    estimates = [each.estimate for each in eight.analyses[-1].results]
    assert row[2].numbers == (min(estimates), max(estimates))
    assert "normality" in row[3].text


def test_what_was_asked_of_a_secondary_outcome_is_printed():
    outcomes = named("Pain"), named("ODI", margin=5), named("CRP", method="rank-post")
    findings = paper(*outcomes, sensitivity=True, imputations=20, standardised=True)
    text = squeezed(render_text(printed(findings).blocks()))
    assert "Non-inferiority was shown" in text
    assert "Range across dropout analyses" in text
    assert "Standardized effect (95% CI)" in text
    assert "for CRP, the" in text


def test_a_workbook_has_every_outcome(eight, tmp_path):
    export(eight, "xlsx", tmp_path / "a.xlsx")
    assert "Methods 8" in openpyxl.load_workbook(tmp_path / "a.xlsx").sheetnames


def test_an_outcome_with_no_result_is_not_said_to_have_been_analysed():
    frame = pd.read_csv(EIGHT)
    frame.loc[frame.Group == "Control", "TSK_12wk"] = None
    (table,) = tables_of(paper(named("Pain"), named("TSK"), content=frame.to_csv(index=False)), "summary")
    analysed = [heading.text for heading in table.headings].index("Analysed")
    assert [row[analysed].text for row in table.rows] == [str(frame.Pain_12wk.count()), "–"]
    assert "Fear of movement" not in table.footnotes[0]


def test_a_secondary_outcomes_remedy_leaves_the_primary_method_alone():
    findings = paper(named("Pain"), named("ODI"), content=without(ODI=4))
    [remark] = [each for each in remarks_of(findings) if each.about == "disability" and each.remedy]
    settings = remark.remedy.apply(findings.settings)
    assert [each.method for each in settings.outcomes] == ["", "mmrm"]
    assert settings.plan == findings.settings.plan


def test_the_manuscript_says_why_logistic_regression_gave_way():
    events = [Outcome(None, column, label=column, event="Yes") for column in ("Back at work", "Soreness")]
    text = words_of(paper(named("Pain"), *events), "manuscript").casefold()
    assert "for soreness, the data were too sparse for logistic regression." in text
