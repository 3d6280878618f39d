"""A trial, however it is saved as text, reads back as the same numbers."""

import csv
import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from prepost_core.model.messages.errors import DataError
from prepost_core.model.messages.questions import QuestionError
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.read_options import ReadOptions
from prepost_core.preparing.trial_builder import build_trials
from prepost_core.reading.language.notation import read_number, typed_number
from support import notes_of, settings_for, table_of, trial_of

# Arm, baseline and follow-up, then control and treatment.
LANGUAGES = {
    "English": ("arm pre post Placebo Drug", "ascii utf-8-sig utf-16 utf-16-le utf-16-be utf-32"),
    "German": ("Gruppe Größe_vorher Größe_nachher Kontrolle Übung", "utf-8 cp1252 mac_roman cp850"),
    "French": ("Bras Début Après Témoin Rééducation", "cp1252 mac_roman utf-16"),
    "Polish": ("Ramię Początek Później Kontrola Ćwiczenia_łączone", "cp1250 mac_latin2"),
    "Czech": ("Skupina Před Po_léčbě Kontrola Cvičení", "cp1250"),
    "Turkish": ("Grup Başlangıç Sonrası Plasebo İlaç", "cp1254"),
    "Russian": ("Группа Исходно После Плацебо Препарат", "cp1251 mac_cyrillic koi8_r cp866"),
    "Greek": ("Ομάδα Πριν Μετά Εικονικό Φάρμακο", "cp1253 mac_greek"),
    "Hebrew": ("קבוצה לפני אחרי ביקורת תרופה", "cp1255"),
    "Arabic": ("المجموعة قبل بعد وهمي دواء", "cp1256"),
    "Thai": ("กลุ่ม ก่อน หลัง ยาหลอก ยาจริง", "cp874"),
    "Japanese": ("群 治療前 治療後 プラセボ 実薬", "cp932"),
    "Chinese": ("组别 治疗前 治疗后 安慰剂 药物", "gb18030"),
    "Taiwanese": ("組別 治療前 治療後 安慰劑 藥物", "cp950"),
    "Korean": ("그룹 치료전 치료후 위약 약물", "cp949"),
}
SCRIPTS = [(words.split(), encoding) for words, encodings in LANGUAGES.values() for encoding in encodings.split()]


@pytest.mark.parametrize(("words", "encoding"), SCRIPTS)
def test_the_encoding_is_found_with_no_hint(words, encoding):
    text = f"id,{','.join(words[:3])}\n" + "".join(f"{i},{words[3 + i % 2]},{60 + i}.5,{70 - i}.5\n" for i in range(12))
    table = table_of(text.encode(encoding))
    assert (table.names[1:], table.columns[1].text(1)) == (words[:3], words[4])


@st.composite
def saved_trials(draw):
    words, encoding = draw(st.sampled_from(SCRIPTS))
    unicode = encoding.startswith("utf")
    decimal = draw(st.sampled_from(".,"))
    thousands = draw(
        st.sampled_from(["", "", "'", " ", ",."[decimal == ","], *(["\u00a0", "\u202f"] if unicode else [])])
    )
    minus = draw(st.sampled_from(["-", "−", "–"] if unicode else ["-"]))
    places, size = draw(st.sampled_from([0, 1, 2, 3, 4])), draw(st.sampled_from([0.5, 40, 900, 250_000]))
    generator = np.random.default_rng(draw(st.integers(0, 1000)))
    values = generator.normal(size * draw(st.sampled_from([0, 1, 4])), size, (draw(st.integers(6, 30)), 2)).round(
        places
    )
    values[2:][generator.random(values[2:].shape) < 0.1] = np.nan
    gap = draw(st.sampled_from(["", "NA", "n/a", ".", "-", "#N/A", " "]))
    marks = str.maketrans({",": thousands, ".": decimal, "-": minus})
    rows = [
        [
            str(100 + index),
            words[3 + index % 2],
            *(gap if np.isnan(v) else f"{v:,.{places}f}".translate(marks) for v in pair),
        ]
        for index, pair in enumerate(values)
    ]
    titles = draw(st.sampled_from([[], [["Trial export"], []], [["Study", "ABC 12"], ["Exported", "2024-01-02"]]]))
    feet = draw(st.sampled_from([[], [[]], [[], ["Mean", "", rows[0][2], rows[0][3]]]]))
    output = io.StringIO()
    csv.writer(
        output,
        delimiter=draw(st.sampled_from(",;\t|")),
        lineterminator=draw(st.sampled_from(["\n", "\r\n", "\r"])),
        quoting=draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])),
    ).writerows([*titles, ["id", *words[:3]], *rows, *feet])
    return (
        output.getvalue().encode(encoding),
        words,
        values,
        decimal,
        places == 3 or (places == 0 and thousands in ",."),
    )


@settings(max_examples=400)
@given(saved_trials())
def test_random_trials_in_random_dialects(saved):
    content, words, values, decimal, may_be_ambiguous = saved
    table = table_of(content)
    chosen = {"outcome": Outcome(words[1], words[2]), "arm": words[0], "control": words[3]}
    try:
        (trial,) = build_trials(table, settings_for(**chosen))
    except QuestionError:
        assert may_be_ambiguous
        (trial,) = build_trials(table, settings_for(**chosen, reading=ReadOptions(decimal=decimal)))
    np.testing.assert_array_equal(np.column_stack([trial.baseline, trial.followup]), values)
    assert trial.arm.tolist() == [index % 2 == 1 for index in range(len(values))]
    assert not trial.left_out


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0,435", 0.435),
        ("1.234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("1 234", 1234),
        ("1’234.5", 1234.5),
        ("12,34,567", 1234567),
        ("−3·5", -3.5),
        ("１２．５", 12.5),
        ("٣٫٥", 3.5),
        ("1,5E-03", 0.0015),
        ("'12.5", 12.5),
        ('="12.5"', 12.5),
        ("\u200e+.5", 0.5),
    ],
)
def test_typographic_numbers(text, value):
    assert typed_number(text) == value


@pytest.mark.parametrize(
    ("text", "symbol"),
    [("-$5", "$"), ("$-5", "$"), ("- $ 5", "$"), ("-5 €", "€"), ("€ −5", "€"), ("−£5", "£"), ("–5%", "%")],
)
def test_a_minus_survives_beside_a_symbol(text, symbol):
    assert read_number(text) == (-5, -5, symbol, False)


def test_a_column_of_money_keeps_its_signs():
    content = with_baselines(",", "-$5", "$-6", "+$7", "$8", "-$1,234.50")
    assert trial_of(content).baseline.tolist() == [-5, -6, 7, 8, -1234.5]


@pytest.mark.parametrize(
    "text", ["<60", "10²", "½", "1_000", "inf", "12.03.2024", "1,2,3", "1 2", "120/80", "5-6", "(5)", "70 kg", "0x1F"]
)
def test_what_is_no_number(text):
    assert read_number(text) is None


def with_baselines(separator, *baselines, other="7"):
    rows = [
        ("arm", "pre", "post"),
        *((("Placebo", "Drug")[i % 2], f'"{text}"', f'"{other}"') for i, text in enumerate(baselines)),
    ]
    return "\n".join(map(separator.join, rows))


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (with_baselines(";", "1,802", "0,435", "1,444"), [1.802, 0.435, 1.444]),
        (with_baselines(",", "1,802", "0,435", "1,444"), [1.802, 0.435, 1.444]),
        (with_baselines(",", "1,802", "935", "1,444"), [1802, 935, 1444]),
        (with_baselines(";", "1.802", "935", "1.444"), [1802, 935, 1444]),
        (with_baselines(",", "1.802", "2.435", "1.444"), [1.802, 2.435, 1.444]),
        (with_baselines("\t", "1,802", "2,435", "1,444", other="7,5"), [1.802, 2.435, 1.444]),
        (with_baselines(";", "61.4", "69,9", "62"), [61.4, 69.9, 62]),
        (with_baselines(",", "45%", "50 %", "7.5%"), [45, 50, 7.5]),
    ],
)
def test_the_rest_of_the_file_settles_a_mark(content, expected):
    assert trial_of(content).baseline.tolist() == expected


@pytest.mark.parametrize(
    "content",
    [
        with_baselines("\t", "1,802", "2,435", "1,444"),
        with_baselines(",", "1,802", "2,435", "1,444"),
        with_baselines(";", "1.802", "2.435", "1.444"),
        with_baselines(",", "1,802", "61.4", "2.5"),
    ],
)
def test_a_truly_ambiguous_mark_is_a_question(content):
    with pytest.raises(QuestionError, match=r"“pre”, row 2.*1\.802.*--decimal") as asked:
        trial_of(content)
    assert len(asked.value.question.answers) == 2


def test_a_percent_sign_on_only_some_values_is_not_guessed_at():
    with pytest.raises(DataError, match="45%"):
        trial_of(with_baselines(",", "45%", "0.5", "0.7"))


@pytest.mark.parametrize(
    "content",
    [
        "sep=:\narm:pre:post\nPlacebo:1.5:2\nDrug:3:4\n",
        "arm      pre  post\nPlacebo  1.5  2\nDrug     3    4\n",
        "arm, pre, post\nPlacebo, 1.5, 2\nDrug, 3, 4\x1a",
        "arm,pre,post\nPlacebo,1.5,2,\nDrug,3,4,\n",
        '"arm" "pre" "post"\n"1" "Placebo" 1.5 2\n"2" "Drug" 3 4\n',
        "'arm','pre','post'\n'Placebo',1.5,2\n'Drug',3,4\n",
        'arm,pre,post,note\nPlacebo,1.5,2,"two\nlines, with a comma"\nDrug,3,4,5" tall\n',
    ],
)
def test_other_habits(content):
    trial = trial_of(content)
    assert (trial.baseline.tolist(), trial.followup.tolist()) == ([1.5, 3], [2, 4])


def test_an_unquoted_decimal_comma_is_not_read_as_two_columns():
    with pytest.raises(DataError, match="Row 3 has 4 values"):
        trial_of("arm,pre,post\nPlacebo,61.4,60\nDrug,69,9,70\nDrug,62,63\n")


def test_a_file_cut_off_in_its_last_row_is_warned_of():
    assert "fewer values" in notes_of(trial_of("arm,pre,post\nPlacebo,61.4,60\nDrug,69,70\nDrug,6"))


def test_a_list_in_another_column_does_not_multiply_values_by_a_thousand():
    assert trial_of(with_baselines(",", "2.088", "1.444", other="1,2")).baseline.tolist() == [2.088, 1.444]


@pytest.mark.parametrize(("old", "new"), [(b"\xc3\x9c", b"\xdc"), (b"bung,", b"bung\0\0\0,"), (b"\n", b"\n\0\n")])
def test_a_stray_byte_spoils_nothing(old, new):
    content = ("arm,pre,post\n" + "Placebo,1,2\nÜbung,3,4\n" * 4).encode().replace(old, new, 1)
    trial = trial_of(content)
    assert (trial.arms, trial.size) == (("Placebo", "Übung"), 8)
    assert "stray byte" in " ".join(note.text for note in trial.notes)


def test_a_zero_byte_in_a_number_is_a_question():
    with pytest.raises(DataError, match="row 2"):
        trial_of(b"arm,pre,post\nPlacebo,1,2\x005\nDrug,3,4\nDrug,5,6\n")


@pytest.mark.parametrize(
    ("arm", "encoding", "stray"),
    [("Médicament", "cp1252", b"\x81"), ("Лечение", "cp1251", b"\x98"), ("治疗组", "gbk", b"\xc4")],
)
def test_a_stray_byte_does_not_change_the_code_page(arm, encoding, stray):
    content = ("arm,pre,post,note\n" + f"Placebo,1,2,x\n{arm},3,4,x\n" * 12).encode(encoding)
    assert trial_of(content.replace(b"x\n", stray + b"\n", 1)).arms == ("Placebo", arm)
