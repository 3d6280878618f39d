import pytest

from prepost_core.model.errors import DataError
from prepost_core.model.settings import Outcome, Roles, Settings
from prepost_core.preparing.trial_builder import build_trials
from prepost_core.reading.file_reader import read_table
from support import DROPOUT

PLAIN = Settings(
    roles=Roles("arm", "Placebo", covariates=("age",), factors=("site",), subgroup="site"),
    outcomes=(Outcome("pre", "post"),),
)


def built(settings):
    return build_trials(read_table(DROPOUT.read_bytes(), DROPOUT.name, settings.reading), settings)[0]


def test_names_change_what_is_shown_and_no_value():
    plain = built(PLAIN)
    first, *others = plain.factors[0].levels
    settings = PLAIN.with_column_name("AGE", name="Age", unit="years")
    named = built(settings.with_column_name("site", name="Hospital", levels=((first.lower(), "Zurich"),)))
    assert (named.covariates[0].name, named.covariates[0].unit) == ("Age", "years")
    for factor in (named.factors[0], named.subgroup):
        assert (factor.name, factor.levels) == ("Hospital", ("Zurich", *others))
        assert (factor.codes == plain.factors[0].codes).all()


def test_two_things_cannot_share_a_name():
    first, second, *_ = built(PLAIN).factors[0].levels
    with pytest.raises(DataError, match="Two columns are called “site”"):
        built(PLAIN.with_column_name("age", name="site"))
    with pytest.raises(DataError, match="Two levels of “site” are called"):
        built(PLAIN.with_column_name("site", levels=((first, second),)))


def test_a_name_taken_back_leaves_nothing():
    assert PLAIN.with_column_name("age", name="Age").with_column_name("age", name="") == PLAIN
