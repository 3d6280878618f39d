"""The results: participants, the primary outcome, then the others in few words."""

import re
from dataclasses import replace

import pandas as pd
import pytest
import statsmodels.formula.api as smf

from manuscripts import MEASURES, MIXED, paper, paragraphs_under, results_of
from prepost_core.model.settings.plan import Plan
from reports import EIGHT, pain, shown, words_of


@pytest.fixture(scope="module")
def eight():
    return paper(MEASURES)


def test_participants_are_allocated_and_not_held(eight):
    assert paragraphs_under(eight, "Results")[0] == (
        "The data set comprised 64 participants: 32 allocated to the manual therapy arm and 32 to the control arm. "
        "The primary analysis included 59 participants (28 in the manual therapy arm and 31 in the control arm). "
        "The other 5 participants had no value at 12 weeks."
    )


def test_each_arms_mean_and_each_signed_effect_stand_beside_their_own_names(eight):
    data, text = pd.read_csv(EIGHT), results_of(eight)
    treated = data.query("Group != 'Control'").Pain_12wk
    assert f"pain (VAS) at 12 weeks was {treated.mean():.2f} ({treated.std():.2f}) cm in the manual therapy arm" in text
    primary, secondary = (
        smf.ols(f"{x}_12wk ~ Group + {x}_baseline", data).fit().params.iloc[1] for x in ("Pain", "ODI")
    )
    assert f"The adjusted mean difference for manual therapy versus control was {shown(primary, 2)} cm (95% CI" in text
    assert re.search(rf"was {shown(secondary)} points \([^)]*\) for disability \(ODI\),", text)


def test_eight_outcomes_fit_a_page_and_teach_nothing(eight):
    text = words_of(eight, "manuscript")
    assert len(text.split()) < 550
    assert (text.count("adjusted mean difference"), text.count("Unlike the usual group-by-time")) == (2, 0)


def test_no_sentence_opens_with_a_figure_or_a_name():
    text = words_of(paper(MIXED, Plan(missing="locf", holm=True)), "manuscript").partition("References")[0]
    assert not re.findall(r"\. (?:[^A-Z]|CRP|Pain|Control).{20}", text)


def test_an_outcome_with_no_named_visit_does_not_borrow_anothers():
    text = paragraphs_under(paper(MIXED), "Results")[2]
    assert "For back at work, the risk difference" in text


def test_a_responder_has_counts_then_the_risk_difference():
    text = results_of(paper(MIXED[4:5]))
    assert "a response occurred in 16 of 28 participants (57%) in the manual therapy arm and 7 of 31 (23%) in" in text
    assert text.index("adjusted risk difference") < text.index("number needed to treat")


@pytest.mark.parametrize(
    ("margin", "verdict", "lay"), [(2, "shown", "lay entirely on the favourable side of"), (1, "not shown", "crossed")]
)
def test_a_margin_has_its_verdict_and_its_evidence(margin, verdict, lay):
    """The interval is −1.73 to −0.73."""
    text = results_of(paper([replace(MEASURES[0], better="higher", margin=margin)]))
    assert re.search(
        rf"Non-inferiority was {verdict} \(one-sided [^)]*\): the 95% CI {lay} the margin of {margin} cm", text
    )


def test_an_undermined_verdict_gives_its_cause_and_keeps_the_remedy_from_readers():
    text = results_of(paper([replace(MEASURES[0], better="higher", margin=2)], Plan(missing="locf")))
    assert "Non-inferiority could not be concluded" in text
    assert ("cannot support non-inferiority." in text, "Judge the margin" in text) == (True, False)


def test_every_pair_is_named():
    text = results_of(pain(roles={"compare": "pairs"}))
    assert re.findall(r"\) for ([a-zA-Z ]+ versus [a-z ]+)[;.]", text) == [
        "exercise versus usual care",
        "exercise and CBT versus usual care",
        "exercise and CBT versus exercise",
    ]
