"""The words of a refusal, when each person had every treatment."""

import re

import pytest

from fitted_crossovers import THREE, crossover_rows, within
from prepost_core.model.messages.errors import DataError
from prepost_core.model.messages.questions import QuestionError


@pytest.mark.parametrize(
    "options",
    [
        {"pool": {"Any": ["Low", "High"]}},
        {"pool": {"Low": ["Low", "High"]}, "contrast": [("Low", "Placebo")]},
        {"pool": {"Any": ["Low", "Other"]}, "contrast": [("Any", "Placebo")]},
        {"pool": {"Any": ["Low", "Low"]}, "contrast": [("Any", "Placebo")]},
        {"pool": {"Any": ["Low", "High"]}, "contrast": [("Any", "Low")]},
        {"contrast": [("Low", "High"), ("High", "Low")]},
        {"contrast": [("Low", "Other")]},
        {"contrast": [("Low", "High")], "compare": "pairs"},
    ],
)
def test_a_faulty_pool_or_contrast_is_told_in_treatments(options):
    with pytest.raises(QuestionError) as error:
        within(crossover_rows(treatments=THREE), **options)
    assert not re.search(r"\barms?\b", str(error.value))
    assert "Compare each treatment with the control" in repr(error.value.question.answers)


def test_a_filter_that_leaves_one_order_is_suspected():
    frame = crossover_rows()
    frame["first"] = frame.groupby("id").arm.transform("first")
    with pytest.raises(DataError, match=r"in the same order.*no filter or exclusion takes a whole sequence"):
        within(frame, exclude={"first": ["Drug"]})
