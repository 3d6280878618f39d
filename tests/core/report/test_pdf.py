import hashlib
import io
import json

import pandas as pd
import pytest
from pypdf import PdfReader

from prepost_core.model.errors import ExportError
from prepost_core.model.settings import Correction, Outcome, Plan
from prepost_core.report.document import Chart
from prepost_core.report.document_builder import build_document
from prepost_core.report.exports import export
from prepost_core.report.sections.data_plots import MOST_POINTS
from prepost_core.report.writers import pdf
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
    for words in (
        "A trial",
        "The study group",
        "X-123",
        "3.4 kg lower with Drug",
        "−3.4 (−5.9 to −0.9)",
        f"Page 1 of {len(pages)}",
    ):
        assert words in first
    for paper_figure in ("−3.416 1.279", "−3.416 1.415", "−3.399 1.258", "−3.396 1.262"):
        assert paper_figure in " ".join(rest)
    assert hashlib.sha256(UNBALANCED.read_bytes()).hexdigest() in "".join(rest).replace(" ", "")
    reader = PdfReader(path)
    titles = [item.title for item in reader.outline if not isinstance(item, list)]
    assert titles[:4] == ["Summary", "Who was analysed", "Baseline characteristics", "All methods"]
    assert titles[-1] == "Provenance"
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
    scatter = next(
        b for b in build_document(findings_of(frame.to_csv(index=False))).blocks() if getattr(b, "id", "") == "scatter"
    )
    control, treatment = scatter.layers[:2]
    assert len(control.x) <= MOST_POINTS
    assert max(*control.y, *treatment.y) == frame.post.max()
    assert "are drawn" in scatter.caption


def test_figures_save_as_png_and_vector():
    chart = next(block for block in build_document(findings_of()).blocks() if isinstance(block, Chart))
    assert pdf.render_figure(chart, "png").content.startswith(b"\x89PNG")
    assert b"<path" in pdf.render_figure(chart, "svg").content
    assert "ANCOVA II" in PdfReader(io.BytesIO(pdf.render_figure(chart, "pdf").content)).pages[0].extract_text()


def test_an_export_never_replaces_the_data(tmp_path):
    data = tmp_path / "trial.xlsx"
    data.write_bytes(b"data")
    with pytest.raises(ExportError, match="holds your data"):
        export(findings_of(), "xlsx", data, [data])
    assert data.read_bytes() == b"data"
