"""A raised digit after a number marks a footnote, unless it may be a power."""

import numpy as np
import pytest

from answering import answered, built, question_of
from support import notes_of, settings_for


def trial_text(cell):
    return f"arm;pre;post;site\nPlacebo;41;{cell};1\nDrug;44;47;12\nPlacebo;52;50;1²\nDrug;48;43;12"


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("45¹", 45),
        ("12.5²", 12.5),
        ("12,5 ³", 12.5),
        ("-3¹²", -3),
        ("45¹,²", 45),
        ("45⁽⁴⁾", 45),
        ("45ᵃ", 45),
        ("110³", 110),
    ],
)
def test_a_footnote_mark_is_ignored_and_a_note_says_so(cell, value):
    trial = built(trial_text(cell), settings_for())
    assert trial.followup[0] == value
    assert "Raised footnote marks after numbers in “post” were ignored." in notes_of(trial)


@pytest.mark.parametrize(
    ("cell", "answer", "value"),
    [
        ("10³", "It is a power", 1000),
        ("10³", "It marks a footnote", 10),
        ("2⁵", "It is a power", 32),
        ("5×10³", "It is a power", 5000),
        ("1,5 x 10⁻²", "It is a power", 0.015),
    ],
)
def test_what_may_be_a_power_is_asked_about(cell, answer, value):
    assert "--read-as power" in question_of(trial_text(cell), settings_for()).command_line
    assert answered(trial_text(cell), settings_for(), answer).followup.tolist() == [value, 47, 50, 43]


@pytest.mark.parametrize("cell", ["45 m²", "45⁻¹", "45⁰", "¹", "4¹5"])
def test_other_raised_digits_are_no_number(cell):
    assert "is not a number" in question_of(trial_text(cell), settings_for()).text


def test_a_mark_is_no_digit_of_a_missing_code_or_of_a_label():
    settings = settings_for(missing_codes=("99",), factors=("site",))
    trial = built(trial_text("9⁹"), settings)
    assert (trial.followup[0], trial.factors[0].codes.tolist()) == (9, [0, 1, 0, 1])
    assert "footnote marks after numbers in “site”" in notes_of(trial)
    assert np.isnan(built(trial_text("99¹"), settings).followup[0])
