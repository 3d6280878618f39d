"""No summary is analysed as a person, and no person is skipped as a summary."""

import numpy as np
import pytest

from prepost_core.model.messages.errors import DataError
from support import notes_of, random_trial, table_of, trial_of

FRAME = random_trial(1, 15, 15).round(1)
PEOPLE = [f"{arm},{pre},{post}" for arm, pre, post in FRAME.itertuples(index=False)]
MEANS = [f"{arm},{pre:.1f},{post:.1f}" for arm, pre, post in FRAME.groupby("arm").mean().itertuples()]
NUMBERED = ["id,arm,pre,post", *(f"{100 + index},{person}" for index, person in enumerate(PEOPLE))]
NAMED = ["arm,name,pre,post", *(person.replace(",", f",Person {index},", 1) for index, person in enumerate(PEOPLE))]


def with_first_column(usual, *last):
    firsts = [usual(index) for index in range(len(PEOPLE) - len(last))] + list(last)
    return ["x,arm,pre,post", *(f"{first},{person}" for first, person in zip(firsts, PEOPLE, strict=True))]


@pytest.mark.parametrize(
    "lines",
    [
        with_first_column(lambda i: ("Hip", "Spine")[i % 2], "Total knee replacement", "Total knee replacement"),
        with_first_column(lambda i: "Y", "N", "N"),
        with_first_column(lambda i: ("Good", "Poor")[i % 2], "Average", "Below average"),
        with_first_column(lambda i: f"A{chr(65 + i % 26)}{i}", "SD", "SE"),
        [*with_first_column(lambda i: f"Person {i}", "Max Weber"), "Mean,,80,80"],
        [*NUMBERED[:-2], "", *NUMBERED[-2:]],
        [*NAMED, "", "Placebo,Mean,80,80", "Placebo,SD,9,9", "Drug,Mean,80,80", "Drug,SD,9,9"],
        [*NUMBERED, "Mean,Placebo,80,80", ",Drug,80,80", "SD,Placebo,9,9", ",Drug,9,9"],
        [*NUMBERED[:16], "n,Placebo,15,15", "Avg.,Placebo,80,80", "SD,Placebo,9,9", *NUMBERED[16:], "Drug mean,,80,80"],
        [*NUMBERED, "", ",Placebo,80,80", ",Drug,80,80"],
        [*NUMBERED, "Means,,,", ",Placebo,80,80", ",Drug,80,80"],
        [*NUMBERED, "Checked by,Dr Secret", "", "Weights are in kg, fasting, clothed, by one nurse, twice"],
    ],
    ids=lambda lines: lines[-1],
)
def test_just_the_people_remain(lines):
    trial = trial_of("\n".join(lines))
    assert (trial.baseline.tolist(), trial.left_out) == (FRAME.pre.tolist(), ())


def test_averages_with_no_label_and_no_id_column_are_warned_of():
    assert "holds its arm's mean values" in notes_of(trial_of("\n".join(["arm,pre,post", *PEOPLE, *MEANS])))
    assert "last 2 rows, set apart" in notes_of(
        trial_of("\n".join(["arm,pre,post", *PEOPLE, "", "Drug,1,2", "Placebo,3,4"]))
    )


def test_rows_pasted_twice_are_warned_of_whatever_the_id_is_called():
    lines = ["Hospital number,arm,pre,post", *NUMBERED[1:], *NUMBERED[1:4]]
    assert "3 rows are exact copies" in notes_of(trial_of("\n".join(lines)))


def test_a_stray_decimal_comma_in_a_dropouts_row():
    lines = [f"{NUMBERED[0]},note", *(f"{line}," for line in NUMBERED[1:]), "200,Drug,80,5,,"]
    with pytest.raises(DataError, match="Row 32 has 6 values"):
        trial_of("\n".join(lines))


WORDS = (
    "Insgesamt|Total général|Totales|Totais|Totale|Totaal|TOPLAM|Ortalama|Сумма|Razem|Średnia|Medelvärde|I alt|Yhteensä"
    "|ΣΎΝΟΛΟ|Μέσος όρος|总计|平均値|合計：|합계|جمع کل|ميانگين|المجموع|ממוצע|औसत|ค่าเฉลี่ย"
)


@pytest.mark.parametrize("word", WORDS.split("|"))
def test_a_summary_is_known_by_its_word_in_many_languages(word):
    trial = trial_of("\n".join([*NUMBERED, f"{word},Drug,1,2"]))
    assert (trial.baseline.tolist(), trial.left_out) == (FRAME.pre.tolist(), ())


def summed(statistic, arm=None, digits=2):
    rows = FRAME[FRAME.arm == arm] if arm else FRAME
    return ",".join(f"{rows[name].agg(statistic):.{digits}f}" for name in ("pre", "post"))


CALCULATED = {
    "a sum": [*NUMBERED, f"Kopā,,{summed('sum')}"],
    "a mean in whole numbers": [*NUMBERED, f"Vidēji,,{summed('mean', digits=0)}"],
    "a mean and its SD": [*NUMBERED, f"Vidēji,,{summed('mean')}", f"Novirze,,{summed('std')}"],
    "no label": [*NUMBERED, f",,{summed('mean')}"],
    "the IDs summed too": [*NUMBERED, f"{sum(range(100, 130))},,{summed('sum')}"],
    "labelled among the arms": ["arm,pre,post", *PEOPLE, f"Kopā,{summed('sum')}"],
    "labelled among names": [*NAMED, f",Kopā,{summed('sum')}"],
    "for each arm": [*NUMBERED, *(f"Vidēji,{arm},{summed('mean', arm)}" for arm in ("Placebo", "Drug"))],
    "after each arm": [
        *NUMBERED[:16],
        f"Kopā,,{summed('sum', 'Placebo')}",
        *NUMBERED[16:],
        f"Kopā,,{summed('sum', 'Drug')}",
        f"Pavisam,,{summed('sum')}",
    ],
    "over a footnote": [*NUMBERED, f"Kopā,,{summed('sum')}", "", "Svars ir kilogramos"],
}


@pytest.mark.parametrize("marks", [",.", ";,"])
@pytest.mark.parametrize("name", CALCULATED)
def test_a_summary_is_known_by_its_values_in_any_language(name, marks):
    trial = trial_of("\n".join(CALCULATED[name]).translate(str.maketrans(",.", marks)))
    assert (trial.baseline.tolist(), trial.left_out) == (FRAME.pre.tolist(), ())
    assert "of summaries or footnotes" in notes_of(trial)


def test_a_last_person_with_average_scores_stays():
    generator = np.random.default_rng(0)
    for last in ("Extra,Drug", "131,", ",Drug") * 10:
        scores = generator.integers(0, 11, (30, 2))
        lines = [f"{100 + i},{('Placebo', 'Drug')[i % 2]},{pre},{post}" for i, (pre, post) in enumerate(scores)]
        pre, post = scores.mean(axis=0).round()
        assert len(table_of("\n".join([NUMBERED[0], *lines, f"{last},{pre:.0f},{post:.0f}"])).rows) == 31


def test_a_person_with_an_id_and_an_arm_stays_even_at_the_exact_mean():
    assert len(table_of("\n".join([*NUMBERED, f"130,Drug,{summed('mean')}"])).rows) == 31


@pytest.mark.parametrize("place", [0, 1, 2])
@pytest.mark.parametrize(("heading", "method"), [("DTYPE", "AVERAGE"), ("Imputation method", "mean")])
def test_a_value_that_was_derived_as_an_average_is_a_person_s(place, heading, method):
    frame = FRAME.copy()
    frame.insert(place, heading, [method if index % 7 == 1 else "" for index in frame.index])
    trial = trial_of(frame.to_csv(index=False))
    assert trial.baseline.tolist() == FRAME.pre.tolist()
    assert "--assume skip-carried" in notes_of(trial)


def test_a_header_of_item_numbers_is_no_person():
    items = range(1, 21)
    rows = [[person, *((person * item) % 5 for item in items), 40 + person] for person in range(1, 41)]
    table = table_of("\n".join(",".join(map(str, row)) for row in [["ID", *items, "Total"], *rows]))
    assert (table.names[:3], len(table.rows)) == (["ID", "1", "2"], 40)
