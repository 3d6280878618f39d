"""A file with nothing wrong in it stays quiet."""

from clean_trials import clean_trial
from prepost_core.cells.review import Review
from prepost_core.preparing.trial_builder import build_trials
from support import table_of

TRIALS = 400


def remarks_on(seed):
    content, settings = clean_trial(seed)
    review = Review()
    (trial,) = build_trials(table_of(content), settings, review)
    notes = [note.text for note in trial.notes if note.text not in trial.preparation]
    return [*notes, *(question.text for question in review.suggestions.values())]


def test_under_one_clean_trial_in_a_hundred_raises_a_note_or_a_question():
    needless = {seed: remarks for seed in range(TRIALS) if (remarks := remarks_on(seed))}
    assert len(needless) < TRIALS / 100, needless
