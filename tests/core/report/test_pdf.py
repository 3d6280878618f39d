import hashlib
import io
import json

import docx
import numpy as np
import pandas as pd
import pytest
from pypdf import PdfReader
from pypdf.generic import ArrayObject

from prepost_core.model.messages.errors import ExportError
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.model.settings.roles import Correction
from prepost_core.report.charts.data_plots import MOST_POINTS
from prepost_core.report.document import Chart, Figure
from prepost_core.report.document_builder import build_document
from prepost_core.report.exports import export
from prepost_core.report.writers import pdf
from reports import PAIN, VISITS, block_of, pain
from support import MESSY, UNBALANCED, findings_of, pdf_pages, random_trial, settings_for

WEIGHT = Outcome("weight_0", "weight_6m", label="Weight", unit="kg")


def exported(findings, folder):
    assert export(findings, "pdf", folder / "report.pdf") is None
    return folder / "report.pdf"


def test_the_report_has_every_part(tmp_path):
    settings = settings_for(WEIGHT, Plan(variance=("default", "ols"))).with_report(
        title="A trial", authors="The study group", registration="X-123"
    )
    path = exported(findings_of(UNBALANCED, settings), tmp_path)
    first, *rest = pages = pdf_pages(path)
    for words in ("A trial", "The study group", "X-123", "3.4 kg lower with Drug", f"Page 1 of {len(pages)}"):
        assert words in first
    assert "Follow-up 60 86.0 (15.7) 120 82.4 (12.7) −3.4 (−5.9 to −0.9) 0.008" in " ".join(pages[:2])
    assert rest[1].startswith("Appendix")
    for paper_figure in ("−3.416 1.279", "−3.416 1.415", "−3.399 1.258", "−3.396 1.262"):
        assert paper_figure in " ".join(rest)
    assert hashlib.sha256(UNBALANCED.read_bytes()).hexdigest() in "".join(rest).replace(" ", "")
    reader = PdfReader(path)
    titles = [item.title for item in reader.outline if not isinstance(item, list)]
    assert titles[:3] == ["Summary", "Who was analysed", "Baseline characteristics"]
    assert titles[3:5] == ["Results at each visit", "Change within each arm"]
    assert titles[5:] == ["Means over time", "Paragraphs for a manuscript", "Appendix"]
    assert not any(page.images for page in reader.pages)
    assert round(reader.pages[0].mediabox.width) == 595


def test_letter_paper_and_a_choice_of_sections(tmp_path):
    settings = settings_for().with_report(paper="letter", omitted_sections=("figures", "models", "provenance"))
    path = exported(findings_of(settings=settings), tmp_path)
    text = " ".join(pdf_pages(path))
    assert (PdfReader(path).pages[0].mediabox.width, "Q-Q" in text, "SHA-256" in text) == (612, False, True)


@pytest.mark.parametrize("label", ['#panic("x") $a_b$ *c* @d <e> \\', "Препарат Φάρμακο Thuốc", "W" * 60])
def test_labels_print_as_they_are_and_stay_on_the_page(label, tmp_path):
    content = random_trial(1).replace({"Drug": label}).to_csv(index=False)
    path = exported(findings_of(content, settings_for(Outcome("pre", "post", label=label))), tmp_path)
    assert label.replace(" ", "") in pdf_pages(path)[0].replace(" ", "")
    starts = []
    for page in PdfReader(path).pages:
        page.extract_text(visitor_text=lambda text, matrix, *_: starts.append(matrix[4]) if text.strip() else None)
    assert 0 <= min(starts) <= max(starts) < 545


@pytest.mark.parametrize(("unit", "figure"), [(1e-6, "0.0000034 lower"), (3000, "10,248 lower")])
def test_tiny_and_huge_outcomes(unit, figure, tmp_path):
    frame = pd.read_csv(UNBALANCED)
    content = frame.assign(pre=frame.weight_0 * unit, post=frame.weight_6m * unit).to_csv(index=False)
    assert figure in pdf_pages(exported(findings_of(content), tmp_path))[0]


def test_a_letter_that_no_font_has_is_warned_of(tmp_path):
    findings = findings_of(settings=settings_for(Outcome("pre", "post", label="\U0010fffd")))
    assert "no font for some letters" in export(findings, "pdf", tmp_path / "report.pdf")


def test_no_identifier_row_or_cell_reaches_the_report():
    content = (MESSY / "censored-value.csv").read_text().replace("\n1", "\nNHS-1")
    document = build_document(findings_of(content, settings_for(corrections=(Correction(8, "post", "<60", None),))))
    sent = json.dumps(document, default=pdf._plain)
    assert "1 cell was treated as missing" in sent
    assert not any(secret in sent for secret in ("NHS-", "<60", "row 8"))
    assert all(
        "rows" not in pdf._plain(layer)
        for block in document.blocks()
        if isinstance(block, Chart)
        for layer in block.layers
    )


def test_a_large_trial_is_thinned_but_keeps_its_extremes():
    frame = random_trial(1, 5000, 5000)
    scatter = block_of(findings_of(frame.to_csv(index=False)), "scatter")
    control, treatment = scatter.layers[:2]
    assert len(control.x) <= MOST_POINTS
    assert max(*control.y, *treatment.y) == frame.post.max()
    assert "are drawn" in scatter.caption


@pytest.mark.parametrize("millimetres", [85, 175])
@pytest.mark.parametrize("id", ["forest", "flow", "profiles", "values", "estimation", "checks"])
def test_figures_save_at_a_journals_widths(id, millimetres):
    figure = block_of(findings_of(), id)
    png = pdf.render_figure(figure, "png", millimetres).content
    picture = docx.image.image.Image.from_blob(png)
    assert (picture.px_width, picture.horz_dpi) == (pytest.approx(600 * millimetres / 25.4, abs=1), 600)
    assert b"<path" in pdf.render_figure(figure, "svg", millimetres).content
    (page,) = PdfReader(io.BytesIO(pdf.render_figure(figure, "pdf", millimetres).content)).pages
    assert page.mediabox.width == pytest.approx(72 * millimetres / 25.4, abs=0.01)
    assert ("Placebo" in page.extract_text(), len(page.images)) == (True, 0)


def test_every_figure_is_tagged_with_a_description(tmp_path):
    findings = findings_of(UNBALANCED, settings_for(WEIGHT))

    def descriptions(element):
        element = element.get_object()
        if isinstance(element, list):
            return [text for child in element for text in descriptions(child)]
        if not isinstance(element, dict):
            return []
        return [element["/Alt"]] if element.get("/S") == "/Figure" else descriptions(element.get("/K", ArrayObject()))

    found = descriptions(PdfReader(exported(findings, tmp_path)).root_object["/StructTreeRoot"])
    assert len(found) == sum(isinstance(block, Figure) for block in build_document(findings).blocks())
    assert "Participants in the data set: 180" in found[0]
    assert "Placebo: 88.1, 86.0" in found[1]


@pytest.mark.parametrize("treatments", [("Exercise",), ("Exercise", "Exercise and CBT")])
def test_four_visits_and_a_sensitivity_analysis_take_twelve_pages_at_most(treatments, tmp_path):
    frame = pd.read_csv(VISITS)
    frame["pain_12m"] = frame.pain_6m + np.random.default_rng(1).normal(0, 6, len(frame))
    roles = {"covariates": ("age",), "factors": ("site",), "treatments": treatments}
    visits = {"followup": "pain_12m", "visits": (*PAIN.visits, "pain_12m")}
    findings = pain(Plan(sensitivity=True), frame.to_csv(index=False), roles, **visits)
    pages = pdf_pages(exported(findings, tmp_path))
    assert "Tipping point" in " ".join(pages)
    assert len(pages) <= 12


def test_an_export_never_replaces_the_data(tmp_path):
    data = tmp_path / "trial.xlsx"
    data.write_bytes(b"data")
    with pytest.raises(ExportError, match="holds your data"):
        export(findings_of(), "xlsx", data, [data])
    assert data.read_bytes() == b"data"
