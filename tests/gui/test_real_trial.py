"""Covariates, dropouts, margins and several outcomes."""

from person import MARGIN
from support import DROPOUT, R, outside


def test_covariates_dropouts_margin_and_subgroups(person):
    person.drop(DROPOUT)
    person.choose("Small arms", "Never")
    person.tick("Numbers, such as age", "age")
    person.tick("Numbers, such as age", "site")
    assert "belongs under factors" in person.reads()
    person.tick("Categories, such as site", "site")
    person.choose("Subgroups by", "site")
    person.tab("Subgroups")
    assert f"test of interaction, p = {R['subgroups']['interaction_p']:.2f}" in person.reads()
    person.choose("Dropouts", "Weight")
    person.type(MARGIN, "2")
    assert "is lower or higher better?" in person.reads()
    person.choose("Better is", "Lower")
    person.click("Also give the effect in SDs (standardized)")
    person.tab("Summary")
    expected = (
        f"was {-R['weight']['ancova1']['estimate']:.1f} lower",
        "Non-inferiority was shown",
        "standardized effect",
    )
    assert all(words in person.reads() for words in expected)
    person.tab("Dropouts")
    for words in ("Copy-reference imputation", "worse than the imputation predicts", "of completers and dropouts"):
        assert words in person.reads()
    person.choose("Scale", "Ratio")
    person.tab("Summary")
    assert "ratio of geometric means" in person.reads()


def test_several_outcomes(person):
    person.drop(DROPOUT)
    person.click("Add outcome")
    assert "follow-up of outcome 2" in person.reads()
    person.choose("Baseline", "pre")
    person.choose("Follow-up", "age")
    person.click("Allow for several tests (Holm)")
    assert all(words in person.reads() for words in ("Secondary outcome: Age", "Holm's adjustment"))
    person.click("Make this the primary outcome")
    assert all(words in person.reads() for words in ("Age, primary", "Holm p"))
    person.click("Remove outcome")
    assert "The outcome at follow-up" in person.reads()


def test_the_published_acupuncture_result(person):
    person.drop(outside("trials/acupuncture.csv"))
    for choice in ("Control: 0", "Use visit pk2", "Show results"):
        person.click(choice)
    for name in ("age", "sex", "migraine", "chronicity"):
        person.tick("Numbers, such as age", name)
    person.tick("Categories, such as site", "acupuncturist")
    person.click("Spread is the same in all arms")
    assert "4.6 lower in arm 1 than in arm 0 (95% CI 2.2 to 7.0 lower" in person.reads()
