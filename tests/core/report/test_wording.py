import pytest

from prepost_core.model.messages.numerals import clear_of, number, p_value
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.report.document_builder import build_document
from prepost_core.report.writers.plain_text import render_text
from prepost_gui.cli import main
from reports import VISITS
from support import DROPOUT, UNBALANCED, findings_of, pdf_pages, random_trial, settings_for, squeezed

WEIGHT = {"baseline": "weight_0", "followup": "weight_6m", "label": "Weight", "unit": "kg"}


def text_of(content=UNBALANCED, plan=None, control="Placebo", report=None, roles=None, **outcome):
    names = WEIGHT if content == UNBALANCED else {"baseline": "pre", "followup": "post"}
    settings = settings_for(Outcome(**names | outcome), plan, control=control, **roles or {}).with_report(
        **report or {}
    )
    return squeezed(render_text(build_document(findings_of(content, settings)).blocks()))


def test_the_finding_of_the_papers_table_3():
    finding = "Weight at follow-up was 3.4 kg lower with Drug than with Placebo (95% CI 0.9 to 5.9 lower; p = 0.008)"
    assert f"{finding}, adjusted for baseline." in text_of()
    assert "3.4 kg higher with Placebo than with Drug (95% CI 0.9 to 5.9 higher" in text_of(control="Drug")


def test_a_large_p_is_never_no_difference():
    text = text_of(plan=Plan(level=0.999))
    assert "(99.9% CI 7.7 lower to 0.9 higher" in text
    assert "does not show that the arms are alike" in text
    assert "no difference" not in text.lower()


@pytest.mark.parametrize(
    ("outcome", "words"),
    [
        ({"better": "lower"}, "favours Drug (lower is better)"),
        ({"better": "higher"}, "favours Placebo (higher is better)"),
        (
            {"better": "higher", "margin": 6},
            "Non-inferiority was shown: the 95% interval rules out the possibility that",
        ),
        ({"better": "higher", "margin": 4}, "Non-inferiority was not shown: the 95% interval does not rule out"),
        ({"better": "higher", "margin": 0.5}, "all of the 95% interval indicates that Drug is worse"),
        (
            {"hypothesis": "equivalence", "margin": 6},
            "Equivalence was shown: the 95% interval lies wholly within the margin of ±6 kg",
        ),
        ({"hypothesis": "equivalence", "margin": 4}, "Equivalence was not shown"),
        ({"scale": "ratio"}, "% lower with Drug than with Placebo (ratio of geometric means 0.9"),
    ],
)
def test_direction_margin_and_scale(outcome, words):
    assert words in text_of(**outcome)


@pytest.mark.parametrize(("better", "words"), [("lower", "worse"), ("higher", "better"), (None, "higher")])
def test_the_tipping_sentence(better, words):
    text = text_of(
        DROPOUT, Plan(sensitivity=True), roles={"covariates": ("age",), "factors": ("site",)}, better=better, unit="kg"
    )
    assert "It would no longer hold if the 16 dropouts in the Drug arm" in text
    assert f"kg {words} than the imputation predicts" in text


@pytest.mark.parametrize(
    ("planned", "words"),
    [(True, "stated that this method was chosen before"), (False, "is exploratory"), (None, "not stated")],
)
def test_the_report_repeats_whether_the_method_was_planned(planned, words):
    assert words in text_of(report={"prespecified": planned})


@pytest.mark.parametrize(
    ("plan", "words"),
    [
        (Plan(), "heteroscedasticity-robust (HC2) standard errors [2]"),
        (Plan(primary="crm"), "Kenward-Roger method [3]"),
        (Plan(missing="impute"), "200 imputed data sets"),
        (Plan(missing="weight"), "inverse of their probability"),
    ],
)
def test_the_methods_paragraph_says_what_was_done(plan, words):
    assert words in text_of(DROPOUT, plan)


def test_coded_arms_make_a_sentence():
    content = random_trial(1).replace({"Placebo": "0", "Drug": "1"}).to_csv(index=False)
    assert "in arm 1 than in arm 0" in text_of(content, control="0")


def test_rounding_never_hides_which_side_a_number_is_on():
    assert [p_value(p) for p in (0.0496, 0.0504, 0.00001, 0.31, 0.9999)] == [
        "0.0496",
        "0.0504",
        "<0.001",
        "0.31",
        ">0.99",
    ]
    assert number(-0.02, clear_of([-0.02, -4], [0], 1)) == "−0.02"
    assert (number(-0.0001, 1), number(251234.6, -2), number(1.5e-14, 15)) == ("0.0", "251,235", "1.5e−14")


def test_the_tipping_sentence_does_not_claim_a_finding_that_a_shift_reversed():
    text = text_of(DROPOUT, Plan(missing="impute"), delta=60, roles={"covariates": ("age",), "factors": ("site",)})
    assert "higher with Drug" in text
    assert "with no shift, though not in the primary analysis, the 95% CI lies wholly below zero" in text


def test_a_ratio_margin_is_spelled_out():
    assert "the margin of 0.8 for the ratio (20% lower)" in text_of(scale="ratio", margin=1.25, better="higher")


def test_a_slip_of_the_keyboard_is_a_caution_in_the_summary():
    frame = random_trial(1)
    frame.loc[3, "post"] /= 100
    assert "Caution. 1 person lies more than 6 SDs" in text_of(frame.to_csv(index=False))


def test_a_warning_about_options_keeps_its_flags_out_of_the_report(tmp_path, capsys):
    arms = ["--arm=arm", "--control=Usual care", "--treatment=Exercise and CBT", "--treatment=Exercise"]
    outcomes = ["--baseline=pain_0", "--followup=pain_3m", "--followup=pain_6m", "--margin=5", "--better=lower"]
    assert main(["analyze", str(VISITS), *arms, *outcomes, "--json", "--pdf", str(tmp_path / "a.pdf")]) == 0
    printed, first_page = capsys.readouterr().out, pdf_pages(tmp_path / "a.pdf")[0]
    assert all(flag in printed for flag in ("--all-arms", "--treatment", "--margin"))
    assert ("One margin was applied" in first_page, "--" in first_page) == (True, False)
