"""Asks how a column that is not plain numbers should be read. One answer settles all such columns in use."""

import re
from collections import Counter

import numpy as np

from prepost_core.cells import conversions
from prepost_core.cells.column_answers import answer_for
from prepost_core.cells.conversions import kind_of, percentage, reader_of
from prepost_core.cells.same_measure import same_measure
from prepost_core.cells.texts import slashes
from prepost_core.cells.texts.ordered_words import usual_scores
from prepost_core.model.messages.questions import Answer, Question, Scores, Scoring
from prepost_core.model.messages.words import quoted, quoted_list
from prepost_core.model.settings.roles import Conversion
from prepost_core.model.settings.settings import Settings
from prepost_core.reading.grid import number_text
from prepost_core.reading.language.notation import read_number, read_power, read_pressures
from prepost_core.reading.language.spelling import loose
from prepost_core.reading.table import Column, Table

_FAR_SMALLER = 20  # a fraction is a hundredth of its percentage, and the outcome may have risen fivefold
_STRAYS = 3  # so few slashes among plain numbers are slips, dates or halves
_SLASH_READINGS = {
    "numerator": "The first number",
    "percent-of": "As a percentage",
    "slash-decimal": "The slash is a decimal mark",
}


def conversion_question(table: Table, column: Column, settings: Settings, undecided: str) -> Question | None:
    """`undecided` is the first text that could not be read."""
    measure = same_measure(table, column, settings)
    if percentage(undecided) is not None:
        return _percent_question(column, measure)
    if read_power(undecided) is not None:
        return _power_question(column, measure, undecided)
    kind = kind_of(column)
    alike = [each for each in measure if kind_of(each) == kind]
    if kind == "duration" and conversions.seconds(undecided) is not None:
        return _duration_question(column, alike, undecided)
    if kind == "pressure" and reader_of("systolic", ())(undecided) is not None:
        return _pressure_question(column, alike, undecided)
    if kind != "pressure" and slashes.read_pair(undecided):
        return _slash_question(column, measure, undecided)
    is_covariate = any(column in table.matching(name) for name in settings.roles.covariates)
    if kind == "scale" or _has_named_ends(measure) or (kind == "words" and not is_covariate):
        return _scores_question([each for each in measure if conversions.words_in(each)], settings)
    return None


def _has_named_ends(measure: list[Column]) -> bool:
    """As in "1 Never", 2, 3, 4 and "5 Always"."""
    if any(len(column.distinct[0]) > conversions.MOST_WORDS for column in measure):
        return False
    words = list({word for column in measure for word in conversions.words_in(column)})
    return all(re.search(r"\d", word) for word in words) and 0 < len(usual_scores(words)) == len(words)


def percent_beside_fractions(table: Table, column: Column, settings: Settings, typical: float) -> Question | None:
    """For a column of percentages: another visit may have lost the format, and show 0.081 for 8.1%."""
    measure = same_measure(table, column, settings)
    for other in measure:
        readings = filter(None, map(read_number, other.head(200).distinct[0]))
        plain = [abs(each.point or each.comma or 0) for each in readings if not each.symbol]
        if len(plain) > 2 and _FAR_SMALLER * np.median(plain) < typical and max(plain) <= 1:
            return _percent_question(column, measure)
    return None


def _choice(text: str, column: Column, columns: list[Column], labels: dict[str, str]) -> Question:
    texts = column.distinct[0]
    readers = [reader_of(how, texts) for how in labels]
    units = [f" {how}" if how in ("seconds", "minutes") else "" for how in labels]
    examples = [each for each in texts[:2000] if all(read(each) is not None for read in readers)][:3]
    rows = (
        (each, *(number_text(round(read(each) or 0, 6)) + unit for read, unit in zip(readers, units, strict=True)))
        for each in examples
    )
    return Question(
        text,
        tuple(answer_for(label, columns, Conversion(how), conversions.OF_TEXTS) for how, label in labels.items()),
        f"Say {' or '.join(f'--read-as {how}' for how in labels)}.",
        preview=(("In the file", *labels.values()), *rows),
    )


def _percent_question(column: Column, measure: list[Column]) -> Question:
    example = next(text for text in column.distinct[0] if percentage(text) is not None)
    cells = (text for each in measure for text in each.head(500).distinct[0])
    plain = next((text for text in cells if read_number(text) and percentage(text) is None), "")
    shown = percentage(example) or 0.0
    text = (
        f"Column {quoted(column.name)} has percentages, such as {quoted(example)}, beside plain numbers, such as "
        f"{quoted(plain)}. What is {example} on the scale of the plain numbers?"
    )
    labels = {"percent": f"It is {number_text(shown)}", "fraction": f"It is {number_text(shown / 100)}"}
    return _choice(text, column, measure, labels)


def _duration_question(column: Column, alike: list[Column], example: str) -> Question:
    short = conversions.has_two_parts(column.distinct[0])
    labels = ("Minutes and seconds", "Hours and minutes") if short else ("In seconds", "In minutes")
    text = f"Column {quoted(column.name)} holds durations such as {quoted(example)}. How should they be read?"
    if not short and all(each.endswith(":00") for each in column.distinct[0] if ":" in each):
        text += (
            " Excel takes a typed 6:57 for hours and minutes. If you meant minutes and seconds, "
            "read them in minutes: the numbers are then your seconds."
        )
    return _choice(text, column, alike, dict(zip(("seconds", "minutes"), labels, strict=True)))


def _pressure_question(column: Column, alike: list[Column], example: str) -> Question:
    text = f"Column {quoted(column.name)} holds blood pressures such as {quoted(example)}. Which is the outcome?"
    labels = {"systolic": "Systolic", "diastolic": "Diastolic"}
    if slashes.in_persian_digits(example) or not all(map(read_pressures, slashes.Slashes(alike).texts)):
        labels["slash-decimal"] = _SLASH_READINGS["slash-decimal"]
    return _choice(text, column, alike, labels)


def _slash_question(column: Column, measure: list[Column], example: str) -> Question | None:
    """None for a stray among cells that can be read, which is to be corrected."""
    found = slashes.Slashes(measure)
    if found.maximum and slashes.numerator(example) is None:
        return None
    if not (found.are_usual or len(found.texts) > _STRAYS):
        return None
    readers = {how: reader_of(how, ()) for how in _SLASH_READINGS}
    labels = {
        how: _SLASH_READINGS[how]
        for how, read in readers.items()
        if read(example) is not None and 2 * sum(read(text) is not None for text in found.texts) > len(found.texts)
    }
    text = f"Column {quoted(column.name)} holds values such as {quoted(example)}. How should they be read?"
    if "numerator" in labels and len({pair.second for pair in map(slashes.read_pair, found.texts) if pair}) > 1:
        text += " The second numbers differ, so as scores they are not all out of the same maximum."
    return _choice(f"{text} If they are dates, choose another column.", column, measure, labels) if labels else None


def _power_question(column: Column, measure: list[Column], example: str) -> Question:
    text, labels = f"Column {quoted(column.name)} holds {quoted(example)}.", {"power": "It is a power"}
    if reader_of("footnote", ())(example) is None:
        return _choice(f"{text} Is it a power, on the scale of the other values?", column, measure, labels)
    labels["footnote"] = "It marks a footnote"
    return _choice(f"{text} Is the raised digit a power, or does it mark a footnote?", column, measure, labels)


def _scores_question(columns: list[Column], settings: Settings) -> Question | None:
    spelling: dict[str, str] = {}
    sizes: Counter[str] = Counter()
    declared = set(map(loose, settings.roles.missing_codes))
    for word, size in (pair for column in columns for pair in conversions.words_in(column).items()):
        if loose(word) not in declared:
            sizes[spelling.setdefault(loose(word), word)] += size
    if len(sizes) > conversions.MOST_WORDS:
        return None
    earlier = {loose(word): score for each in settings.roles.conversions for word, score in each.scores}
    usual = usual_scores(list(sizes))
    proposed = {word: earlier.get(loose(word), usual.get(word)) for word in sizes}
    scores: Scores = tuple(sorted(proposed.items(), key=lambda pair: (pair[1] is None, pair[1] or 0)))

    def answer(chosen: Scores) -> Answer:
        return answer_for("Use these scores", columns, Conversion("scores", scores=chosen), conversions.OF_TEXTS)

    flags = " ".join(f'"{word}={"N" if score is None else number_text(score)}"' for word, score in scores)
    return Question(
        f"The answers in {quoted_list(column.name for column in columns)} are words. Which score does each have? "
        "Equal steps in the scores count as equal steps in the outcome. A mere label belongs under factors.",
        (answer(scores),) if usual else (),
        f"Give them with --scores, as in --scores {flags}.",
        scoring=Scoring(scores, tuple(sizes[word] for word, _ in scores), answer),
    )
