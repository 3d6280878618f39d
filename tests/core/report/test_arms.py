import json

import numpy as np
import pytest

from prepost_core.model.settings.plan import Plan
from prepost_core.model.settings.roles import MAX_ARMS
from prepost_core.report.charts import drawing
from prepost_core.report.document import Remarks
from prepost_core.report.document_builder import build_document
from prepost_core.report.exports import export
from prepost_core.report.writers import pdf
from reports import block_of, doses, pain, shown, words_of
from support import findings_of, pdf_pages, settings_for


def test_the_headline_is_dunnetts_with_the_plain_figures_beside_it():
    findings = pain()
    text, best = words_of(findings, "summary"), findings.analyses[0].treatments[1].primary
    assert best.ci_low_adjusted < best.ci_low - 0.1
    arms = "lower with Exercise and CBT than with Usual care"
    adjusted = f"{arms} (95% CI {shown(-best.ci_high_adjusted)} to {shown(-best.ci_low_adjusted)}"
    plain = f"{arms} (95% CI {shown(-best.ci_high)} to {shown(-best.ci_low)}"
    assert text.index(adjusted) < text.index("The intervals above have therefore been widened") < text.index(plain)
    assert "The overall test that all three arms are alike gave F(2," in text


def test_two_arms_hear_nothing_of_multiplicity():
    text = words_of(findings_of())
    assert not any(word in text for word in ("Dunnett", "overall test", "each arm minus"))


@pytest.mark.parametrize("emptied", ["5 mg", "15 mg"])
def test_an_arm_without_a_result_is_named_and_the_others_show(emptied):
    frame = doses(4)
    frame.loc[frame.arm == emptied, "post"] = np.nan
    text = words_of(findings_of(frame.to_csv(index=False), settings_for(all_arms=True)), "summary")
    assert f"There is no result for {emptied}." in text
    assert "with 10 mg than with Placebo (95% CI" in text
    assert "Comparing two arms with one control" in text


def test_twelve_arms_are_in_every_plot_and_export(tmp_path):
    frame = doses(MAX_ARMS)
    findings, names = findings_of(frame.to_csv(index=False), settings_for(all_arms=True)), list(frame.arm.unique())
    assert [name for name, _ in block_of(findings, "boxes").legend] == names
    assert [name for name, _ in block_of(findings, "scatter").legend] == names
    assert [name for _, name in block_of(findings, "arms").y.ticks] == names[:0:-1]
    assert [arm[0] for row in block_of(findings, "flow").rows_of_arms for arm in row] == [f"{n}: 12" for n in names]
    assert export(findings, "xlsx", tmp_path / "r.xlsx") is export(findings, "pdf", tmp_path / "r.pdf") is None
    pages = pdf_pages(tmp_path / "r.pdf")
    assert all(f"with {name} than" in pages[0] for name in names[1:])
    assert all(
        title in " ".join(pages)
        for title in ("Table 1. Baseline characteristics by arm, part 2", "Table 2. Outcome by")
    )


def test_no_two_arms_share_a_marker_or_a_colour():
    assert len({(style.symbol, style.hollow) for style in drawing.ARMS}) == MAX_ARMS
    assert len({style.colour for style in drawing.ARMS}) == MAX_ARMS


def test_a_remedy_reaches_the_window_and_no_export():
    findings = pain(Plan(methods=("ancova1",)))
    document = build_document(findings)
    remarks = [item for block in document.blocks() if isinstance(block, Remarks) for item in block.items]
    (offer,) = [item for item in remarks if item.remedy and "MMRM" in item.remedy.label]
    assert offer.remedy.apply(findings.settings).plan.primary == "mmrm"
    assert "--primary mmrm" not in json.dumps(document, default=pdf._plain)
