"""The figures of several outcomes: the sheet of panels, and the forest plot."""

import io
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from pypdf import PdfReader
from scipy import stats

from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.model.settings.responder import Responder
from prepost_core.report.document import Sheet
from prepost_core.report.document_builder import build_document
from prepost_core.report.exports import export_figures
from prepost_core.report.writers.pdf import render_figure
from reports import EIGHT, MEASURES, block_of, measure, of_eight
from support import pdf_pages


def sheets_of(findings):
    return [block for block in build_document(findings).blocks() if isinstance(block, Sheet) and "panels" in block.id]


def test_each_panel_has_its_outcomes_means_and_intervals():
    sheet, frame = block_of(of_eight(*map(measure, MEASURES)), "panels"), pd.read_csv(EIGHT)
    assert [panel.title for panel in sheet.panels] == list(MEASURES)
    assert [name for name, _ in sheet.legend] == ["Control", "Manual therapy"]
    for panel in sheet.panels:
        control = frame[frame.Group == "Control"].filter(regex=f"^{panel.title}_")
        means = next(layer for layer in panel.layers if layer.kind == "points")
        assert list(means.y) == pytest.approx(list(control.mean()))
        interval = stats.ttest_1samp(control.iloc[:, 0].dropna(), 0).confidence_interval()
        assert list(panel.layers[0].y) == pytest.approx(list(interval))


def test_one_outcome_has_no_sheet():
    assert sheets_of(of_eight(measure("Pain"))) == []


def test_the_caption_covers_every_kind_of_panel():
    relief = measure("Pain", label="Relief", responder=Responder("fall", 2))
    (sheet,) = sheets_of(of_eight(measure("Pain", unit="cm"), relief, measure("CRP", method="rank-post")))
    assert [panel.y.label for panel in sheet.panels] == ["Mean (cm)", "Responders (%)", "Median"]
    assert "B: Each arm's observed percentage, with its 95% confidence interval." in sheet.caption
    assert "C: Each arm's observed median, with its quartiles." in sheet.caption


def test_a_measure_that_is_an_outcome_at_two_visits_has_one_panel():
    (sheet,) = sheets_of(of_eight(measure("Pain"), replace(measure("Pain"), followup="Pain_6wk"), measure("ODI")))
    assert [panel.title for panel in sheet.panels] == ["Pain", "ODI"]


def test_many_outcomes_run_to_further_sheets():
    visits = [(name, visit) for name in MEASURES for visit in ("6wk", "12wk")]
    sheets = sheets_of(of_eight(*(Outcome(f"{name}_baseline", f"{name}_{visit}") for name, visit in visits)))
    assert [(sheet.id, len(sheet.panels)) for sheet in sheets] == [("panels", 8), ("panels-2", 8)]
    assert sheets[1].title.endswith("part 2 of 2")


@pytest.mark.parametrize(("millimetres", "tallest"), [(85, 200), (175, 170)])
def test_eight_panels_fit_a_page_at_both_widths_with_one_legend(millimetres, tallest):
    sheet = block_of(of_eight(*map(measure, MEASURES)), "panels")
    (page,) = PdfReader(io.BytesIO(render_figure(sheet, "pdf", millimetres).content)).pages
    assert page.mediabox.height < 72 * tallest / 25.4
    assert page.extract_text().count("Manual therapy") == 1


def test_the_sheet_is_among_the_exported_figures(tmp_path):
    export_figures(
        of_eight(measure("Pain", responder=Responder("fall", 2)), measure("ODI", responder=Responder("fall", 5))),
        tmp_path,
        85,
    )
    (path,) = tmp_path.glob("figure-*-panels.pdf")
    assert "ODI" in pdf_pages(path)[0]


def figures_in(text):
    return [float(each) for each in re.findall(r"-?\d+\.\d+", text.replace("−", "-"))]


def test_the_forest_of_outcomes_prints_what_it_draws_in_sds():
    findings = of_eight(measure("Walk", unit="m", better="higher"), measure("ODI", better="lower"))
    forest, frame = block_of(findings, "outcomes"), pd.read_csv(EIGHT)
    for (_, text), analysis, sign in zip(forest.values[::-1], findings.analyses, (1, -1), strict=True):
        sd = smf.ols(f"{analysis.outcome.followup} ~ Group", frame).fit().scale ** 0.5
        result = analysis.primary
        low, middle, high = sorted(sign * each / sd for each in (result.ci_low, result.estimate, result.ci_high))
        assert figures_in(text) == pytest.approx([middle, low, high], abs=0.005)
        assert any(list(layer.x) == pytest.approx([low, high]) for layer in forest.layers)
    assert "(m)" not in forest.description


def test_the_forest_gives_the_standardised_effect_that_the_report_states():
    findings = of_eight(measure("Walk"), measure("ODI"), plan=Plan(standardised=True))
    stated = findings.analyses[0].first.standardised
    _, text = block_of(findings, "outcomes").values[-1]
    assert figures_in(text) == pytest.approx([stated.estimate, stated.ci_low, stated.ci_high], abs=0.005)


def test_the_forest_names_the_outcomes_that_it_leaves_out():
    findings = of_eight(measure("Walk"), measure("CRP", method="rank-post"), measure("TUG", method="percent-change"))
    assert block_of(findings, "outcomes").caption.endswith("are not shown (CRP and TUG).")


def test_on_the_ratio_scale_a_panel_has_geometric_means():
    (sheet,) = sheets_of(of_eight(measure("CRP", scale="ratio"), measure("Pain")))
    logs = np.log(pd.read_csv(EIGHT).query("Group == 'Control'").filter(like="CRP_"))
    crp = sheet.panels[0]
    assert list(next(layer for layer in crp.layers if layer.kind == "points").y) == pytest.approx(
        list(np.exp(logs.mean()))
    )
    assert list(crp.layers[0].y) == pytest.approx(np.exp(stats.ttest_1samp(logs.CRP_baseline, 0).confidence_interval()))
    assert (crp.y.label, "A: Each arm's observed geometric mean" in sheet.caption) == ("Geometric mean", True)
