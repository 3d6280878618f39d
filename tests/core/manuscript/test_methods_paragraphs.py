"""The methods are a few short paragraphs that say each thing once, and cite each method."""

import re
from dataclasses import replace

import pytest

from manuscripts import MEASURES, MIXED, methods_of, paper, paragraphs_under
from prepost_core.methods.registry import METHODS
from prepost_core.model.settings.plan import Plan
from prepost_core.report.prose.citations import REFERENCES
from reports import words_of
from support import DROPOUT, findings_of, settings_for

EVERYTHING = Plan(missing="impute", imputations=5, holm=True, group_by_time=True)


@pytest.fixture(scope="module")
def mixed():
    return paper(MIXED, EVERYTHING)


def test_eight_outcomes_analysed_alike_take_four_short_paragraphs():
    paragraphs = paragraphs_under(paper(MEASURES), "Statistical methods")
    assert [len(each.split()) < 90 for each in paragraphs] == [True] * 4
    text = " ".join(paragraphs)
    assert "For all outcomes, the arms were compared using analysis of covariance" in text
    assert "Timed Up and Go, six-minute walk, fear of movement (TSK) and CRP, assessed at the same visits." in text
    assert "(complete-case analysis), on the assumption that data were missing at random" in text
    assert "No adjustment was made for multiple comparisons across outcomes or time points." in text
    assert not re.search("intention to treat|in the file", text)


def test_outcomes_are_grouped_by_their_analysis_and_no_sentence_comes_twice(mixed):
    text = methods_of(mixed)
    assert "For pain (VAS), disability (ODI) and lumbar flexion, the arms were compared using analysis of" in text
    assert "For CRP, we used the Mann-Whitney U test" in text
    assert "For CRP and back at work, participants were omitted from any comparison" in text
    sentences = text.split(". ")
    assert len(sentences) == len(set(sentences))


def test_what_is_true_of_one_outcome_is_not_said_of_all():
    text = methods_of(paper([*MEASURES[:2], replace(MEASURES[7], scale="ratio")]))
    assert "For CRP, values were log-transformed" in text


def test_references_are_numbered_as_they_are_cited_and_each_method_has_one(mixed):
    (references,) = paragraphs_under(mixed, "References")
    cited = [int(each) for group in re.findall(r"\[([\d, ]+)]", methods_of(mixed)) for each in group.split(",")]
    assert list(dict.fromkeys(cited)) == [int(each) for each in re.findall(r"\[(\d+)]", references)]
    authors = "Mann HB", "Hodges JL", "Ge M", "Rubin DB. M", "Holm S", "Greenhouse", "Wilcoxon", "Mallinckrodt"
    assert [author for author in authors if author not in references] == []


def test_an_outcome_with_no_name_is_not_called_outcome():
    assert "The outcome was assessed at baseline and follow-up." in methods_of(findings_of(DROPOUT, settings_for()))


def test_every_method_cites_a_known_work():
    assert all(method.references and set(method.references) <= set(REFERENCES) for method in METHODS.values())


def test_methods_fitted_only_for_comparison_are_left_to_the_appendix():
    findings = paper(MEASURES[:1])
    assert "slope for each arm" not in methods_of(findings)
    assert "We also used analysis of covariance with a slope for each arm (ANCOVA II)," in words_of(findings, "methods")


def test_only_the_ratios_that_a_method_gives_are_named():
    assert "risk ratios, odds ratios and numbers needed" in methods_of(paper(MIXED[5:]))
    assert "risk ratios and numbers needed" in methods_of(paper(MIXED[5:], Plan(primary="proportions")))


def test_nothing_is_mentioned_that_the_report_does_not_show(mixed):
    mentions = "Sensitivity analyses", "across follow-up visits", "group-by-time", "on ranks", "needed to treat"
    assert all(words in methods_of(mixed) for words in mentions)
    short = paper(MIXED, EVERYTHING, omitted_sections=("missing", "over-time", "group-by-time", "secondary", "events"))
    assert not any(words in methods_of(short) for words in mentions)
