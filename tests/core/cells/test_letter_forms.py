"""Labels that are one word to a reader, and those that only seem so."""

import pytest

from prepost_core.cells.labels import read_labels
from support import settings_for, table_of


def labels_of(spellings, **options):
    table = table_of("\n".join(["site,age", *(f"{each},{40 + age}" for age, each in enumerate(spellings * 3))]))
    return read_labels(table, table.column("site"), settings_for(), **options)


@pytest.mark.parametrize(
    "spellings",
    [
        ["İlaç", "ilaç", "İLAÇ", "ILAÇ"],
        ["Kadın", "KADIN", "kadın"],
        ["Ilık", "ılık", "ILIK"],
        ["Diyarbakır", "DİYARBAKIR", "DIYARBAKIR"],
        ["Contrôle", "Contro\u0302le"],
        ["کنترل دارویی", "كنترل دارويي"],
        ["دارونما", "دارو\u200cنما", "دارو نما", "دارونمـا"],
        ["هفته ۴", "هفته ٤", "هفته 4"],
        ["Ｄｒｕｇ", "Drug"],
        ["Gießen", "GIESSEN"],
        ["Έλεγχος", "ΕΛΕΓΧΟΣ", "έλεγχοσ"],
        ["Iași", "Iaşi"],
        ["Приём", "Прием"],
        ["أساسي", "اساسي", "أساسى"],
        ["Liste d'attente", "Liste d’attente"],
        ["Wait-list", "Wait–list"],
        ["Placebo", "Pl\u0430cebo", "\u0420LACEBO"],
        ["Контроль", "Кoнтpoль", "KOHTPOЛЬ"],
        ["Витамин С", "Витамин C", "витамин c"],
    ],
)
def test_forms_of_one_word_are_one_label_and_a_note_says_so(spellings):
    labels = labels_of([*spellings, "Other"])
    assert len(labels.levels) == 2
    assert {labels.find(each) for each in spellings} == {labels.codes[0]}
    assert ["taken as one" in note.text for note in labels.notes] == [True]


@pytest.mark.parametrize(
    "spellings",
    [["kır", "kir"], ["côte", "côté"], ["πότε", "ποτέ"], ["мой", "мои"], ["حار", "جار"], ["5 µg", "5 mg"], ["I", "II"]],
)
def test_different_words_stay_apart(spellings):
    labels = labels_of(spellings)
    assert (sorted(labels.levels), labels.notes) == (sorted(spellings), [])


def test_turkish_capitals_go_with_their_own_word():
    first, second, third, fourth = labels_of(["ılık", "ILIK", "ilik", "İLİK"]).codes[:4]
    assert first == second != third == fourth


def test_a_label_shown_in_capitals_can_be_merged_and_found_in_lower_case():
    labels = labels_of(["KADIN", "KADIN", "kadın", "Kdn", "Erkek"], merges=[("Kdn", "KADIN")])
    assert labels.levels == ["Erkek", "KADIN"]
    assert labels_of(["KADIN", "ERKEK"]).find("kadın") == 1


def test_whole_labels_in_two_alphabets_stay_apart_with_a_warning():
    labels = labels_of(["A", "\u0410", "B"])
    assert len(labels.levels) == 3
    assert [(note.kind, "Cyrillic" in note.text) for note in labels.notes] == [("warning", True)]
