from datetime import UTC, datetime, timedelta

import docx
import openpyxl
import pandas as pd
import pytest

from prepost_core.model.settings.outcome import Outcome
from prepost_core.report.document import Figure, TableBlock
from prepost_core.report.document_builder import build_document
from prepost_core.report.exports import export
from prepost_core.report.writers.clipboard import clipboard_forms
from prepost_core.report.writers.grid import grid_of
from support import DROPOUT, R, findings_of, settings_for

FORMULA = "=1+1"


@pytest.fixture(scope="module")
def findings():
    content = pd.read_csv(DROPOUT).replace({"Drug": FORMULA, "West": "http://x\x01<b>"}).to_csv(index=False)
    return findings_of(content, settings_for(Outcome("pre", "post", label="@SUM(A1)"), subgroup="site"))


def test_word_holds_the_whole_document_in_real_styles(findings, tmp_path):
    export(findings, "docx", tmp_path / "report.docx")
    word, document = docx.Document(tmp_path / "report.docx"), build_document(findings)
    grids = [grid_of(block) for block in document.blocks() if isinstance(block, TableBlock)]
    tables = [[[box.text for box in row.boxes for _ in range(box.span)] for row in grid] for grid in grids]
    written = [table for table in word.tables if table.style.name == "Results Table"]
    assert [[[cell.text for cell in line.cells] for line in table.rows] for table in written] == tables
    chapters = [section.title for section in document.sections if not section.appendix]
    assert [p.text for p in word.paragraphs if p.style.name == "Heading 1"] == [*chapters, "Appendix"]
    captions = ["".join(p.xpath(".//w:t/text()")) for p in word.element.xpath("//w:p[w:pPr/w:pStyle/@w:val='Caption']")]
    assert [text.split(".")[0] for text in captions[:6]] == [
        "Figure 1",
        "Table 1",
        "Table 2",
        "Table 3",
        "Figure 2",
        "Table A1",
    ]
    assert len({text.partition(".")[2] for text in captions}) == len(written) + len(word.inline_shapes)
    assert abs(datetime.now(UTC) - word.core_properties.created) < timedelta(hours=1)
    assert word.settings.element.xpath("//w:compatSetting[@w:name='compatibilityMode']/@w:val") == ["15"]
    assert "Participants in the data set" in word.inline_shapes[0]._inline.docPr.get("descr")
    assert FORMULA in next(p.text for p in word.paragraphs if p.style.name == "Finding")
    assert len(word.inline_shapes) == sum(isinstance(block, Figure) for block in document.blocks())
    assert all(part.image.horz_dpi == 300 for part in word.part.package.image_parts)


def test_excel_stores_numbers_as_numbers_and_text_as_text(findings, tmp_path):
    export(findings, "xlsx", tmp_path / "tables.xlsx")
    book = openpyxl.load_workbook(tmp_path / "tables.xlsx")
    cells = [cell for sheet in book for line in sheet.iter_rows() for cell in line]
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)
    assert any(cell.value == FORMULA for cell in cells)
    ancova = next(line for line in book["Methods"].iter_rows(values_only=True) if line[0] == "ANCOVA I")
    expected = R["models"]["ancova1"]
    assert ancova[2:6] == pytest.approx((37, 61, expected["coefficients"][1], expected["se"][1]), rel=1e-10)


def test_the_clipboard_gives_plain_numbers_and_no_formula(findings):
    forms = [clipboard_forms(block) for block in build_document(findings).blocks() if isinstance(block, TableBlock)]
    cells = [cell for form in forms for line in form["text/plain"].splitlines() for cell in line.split("\t")]
    assert f"{R['models']['ancova1']['coefficients'][1]:.3f}" in cells
    assert f"'{FORMULA}" in cells
    assert not any(cell.startswith(("=", "@")) for cell in cells)
    assert not any("<b>" in form["text/html"] for form in forms)
