import pytest

from prepost_core.model.messages.errors import DataError
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.roles import Roles
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.trial_builder import build_trials
from prepost_core.reading.file_reader import read_table
from prepost_core.study.study_file import Study
from prepost_core.study.trimming import trimmed
from prepost_gui.cli import main
from support import DROPOUT, notes_of, pdf_pages, random_trial, run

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


def test_a_name_for_a_misspelt_column_is_not_dropped_in_silence():
    assert "given for “aeg”, but the file has no such column" in notes_of(
        built(PLAIN.with_column_name("aeg", name="Age"))
    )


def test_a_name_taken_back_leaves_nothing():
    assert PLAIN.with_column_name("age", name="Age").with_column_name("age", name="") == PLAIN


def test_the_command_line_names_them_in_the_report_and_the_study(tmp_path):
    level = built(PLAIN).factors[0].levels[0]
    columns = [
        "--arm=arm",
        "--control=Placebo",
        "--baseline=pre",
        "--followup=post",
        "--covariate=age",
        "--factor=site",
    ]
    names = ["--column-name", "age", "Lifetime", "--column-unit", "age", "years", "--level-name", "site", level, "Ely"]
    assert main(["analyze", str(DROPOUT), *columns, *names, "--save", str(tmp_path / "a.prepost")]) == 0
    assert main(["analyze", str(tmp_path / "a.prepost"), "--pdf", str(tmp_path / "a.pdf")]) == 0
    text = " ".join(pdf_pages(tmp_path / "a.pdf"))
    assert all(words in text for words in ("Lifetime", "Ely"))


def test_a_value_confirmed_as_real_raises_no_warning():
    frame = random_trial(1)
    frame.loc[3, "post"] = 999
    assert "looks like a code" in notes_of(run(frame).trial)
    confirmed = notes_of(run(frame, real_value={"post": 999}).trial)
    assert "looks like a code" not in confirmed
    assert "In “post”, 999 was confirmed as a real value" in confirmed


def test_a_study_of_the_columns_in_use_quotes_no_other_column():
    settings = PLAIN.with_roles(factors=(), subgroup=None, real_values=(("site", "7"), ("age", "99")))
    settings = settings.with_column_name("site", levels=(("North", "Ely"),)).with_column_name("age", unit="years")
    roles = trimmed(
        Study(read_table(DROPOUT.read_bytes(), DROPOUT.name, settings.reading), settings, None)
    ).settings.roles
    assert ([each.column for each in roles.column_names], roles.real_values) == (["age"], (("age", "99"),))


def test_nor_is_a_name_for_a_misspelt_level():
    assert "level “Nroth” of “site”" in notes_of(built(PLAIN.with_column_name("site", levels=(("Nroth", "N"),))))
