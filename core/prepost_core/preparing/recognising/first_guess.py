"""A first guess at the layout, the columns and the control arm. A doubtful guess comes with a question."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations

import numpy as np

from prepost_core.model.questions import Answer, Question, set_roles
from prepost_core.model.settings import Outcome, Roles, Settings
from prepost_core.model.words import quoted
from prepost_core.preparing.labels import natural_order, read_labels
from prepost_core.preparing.people import identities
from prepost_core.reading import column_names
from prepost_core.reading.notation import is_number, is_word, typed_number
from prepost_core.reading.table import Column, Table

_SAMPLED_ROWS = 300
_MOST_ARMS = 8
_YES = Answer("Yes", lambda settings: settings)


@dataclass(frozen=True)
class Guess:
    settings: Settings
    doubts: dict[str, Question]  # by what they are about: "arm", "control" or "outcome"


@dataclass(frozen=True)
class _Profile:
    column: Column
    values: int  # how many different ones, in the first rows
    numeric: bool


def _profile(column: Column, rows: int) -> _Profile:
    texts = set(column.head(rows).distinct[0]) - {""} - column.declared_missing
    return _Profile(column, len(texts), sum(map(is_number, texts)) > 2 * sum(map(is_word, texts)))


def guess_settings(table: Table, settings: Settings, long: bool | None = None) -> Guess:
    """Keeps all of `settings` but the roles and outcomes. `long` forces a layout."""
    rows = _SAMPLED_ROWS if len(table.columns) < 500 else 30
    profiles = [_profile(column, rows) for column in table.columns]
    doubts: dict[str, Question] = {}
    ids = column_names.id_column(table) or table.columns[0]
    time = None if long is False else _visit_column(table, ids, profiles)
    if long and time is None:
        time = next((p.column for p in profiles if p.column is not ids), ids)
    profiles = [
        p for p in profiles if p.column is not time and (p.column is not ids or not (time or p.values > _MOST_ARMS))
    ]
    arm, sure = _arm_column(table, profiles, settings)
    if arm and not sure:
        doubts["arm"] = Question(
            f"Does {quoted(arm.name)} say which arm each person is in? If not, change it on the left.", (_YES,)
        )
    measures = [p.column for p in profiles if p.numeric and p.column is not arm and p.values > 2]
    measures = [c for c in measures if not column_names.mentions(column_names.NOT_OUTCOME, c.name)] or measures
    outcome, sure = _long_outcome(table, time, arm, measures, settings) if time else _wide_outcome(measures)
    if outcome.followup and not sure:
        of = f" of {quoted(outcome.value)}" if outcome.value else ""
        text = f"Is {quoted(outcome.baseline)} the baseline{of}, and {quoted(outcome.followup)} the follow-up?"
        doubts["outcome"] = Question(f"{text} If not, change them on the left.", (_YES,))
    kept = settings.roles
    roles = Roles(
        arm.name if arm else "",
        id=ids.name if time else None,
        time=time.name if time else None,
        missing_codes=kept.missing_codes,
        corrections=kept.corrections,
    )
    guess = guess_control(table, replace(settings, roles=roles, outcomes=(outcome,)))
    return Guess(guess.settings, doubts | guess.doubts)


def guess_control(table: Table, settings: Settings) -> Guess:
    if not settings.roles.arm:
        return Guess(settings, {})
    levels = read_labels(table, table.column(settings.roles.arm), settings, is_arm=True).levels[:1000]
    clear = [level for level in levels if column_names.mentions(column_names.CONTROL, level)]
    weak = [level for level in levels if column_names.WEAK_CONTROL.fullmatch(level.casefold())]
    control = next(iter(clear + weak + levels), "")
    settings = settings.with_roles(control=control, treatments=(), arm_merges=(), arm_names=())
    if len(clear) == 1 or not 2 <= len(levels) <= _MOST_ARMS:
        return Guess(settings, {})
    others = (
        set_roles(f"No, {quoted(level, 30)} is", control=level, treatments=()) for level in levels if level != control
    )
    text = f"Is {quoted(control)} the control arm? The wrong choice reverses the direction of the effect."
    return Guess(settings, {"control": Question(text, (_YES, *others))})


def _visit_column(table: Table, ids: Column, profiles: list[_Profile]) -> Column | None:
    """A column that tells apart the rows of each repeated ID."""
    people = identities(ids)
    count = len(np.unique(people))
    if count > 0.8 * len(people) or count < 3:
        return None
    candidates = [p for p in profiles if p.column is not ids and 1 <= p.values <= 40]
    named = [p for p in candidates if column_names.mentions(column_names.TIME, p.column.name)]
    named.sort(key=lambda p: not p.column.name.endswith("(visit)"))
    for profile in named[:5] + candidates[:10]:
        texts, codes = profile.column.distinct
        visits = [texts[code] for code in np.unique(codes)]
        timely = profile in named or any(column_names.mentions(column_names.BEFORE, text) for text in visits[:40])
        if timely and 1 < len(visits) <= 40 and len(np.unique(people * len(texts) + codes)) >= 0.75 * len(people):
            return profile.column
    return None


def _arm_column(table: Table, profiles: list[_Profile], settings: Settings) -> tuple[Column | None, bool]:
    def by_name(column: Column) -> int:
        text = f"{column.name} {column.label}"
        exact = bool(column_names.ARM.fullmatch(column.name.casefold())) or column.name.endswith("(arm)")
        return (
            2 * column_names.mentions(column_names.ARM, text)
            + exact
            - 2 * column_names.mentions(column_names.NOT_ARM, text) * (not exact)
        )

    # Spelling variants count as values here, and a sorted file may show one arm only.
    candidates = [p for p in profiles if 1 <= p.values <= 3 * _MOST_ARMS]
    candidates.sort(key=lambda p: (-by_name(p.column), p.numeric, p.values))
    scored = []
    for profile in candidates[:12]:
        levels = read_labels(table, profile.column, settings, is_arm=True).levels
        if 2 <= len(levels) <= _MOST_ARMS:
            controls = any(column_names.mentions(column_names.CONTROL, level) for level in levels)
            scored.append((by_name(profile.column) + 2 * controls + 0.5 * (len(levels) == 2), profile.column))
    scored.sort(key=lambda pair: -pair[0])
    if not scored:
        return None, False
    return scored[0][1], scored[0][0] >= 2 and (len(scored) == 1 or scored[0][0] - scored[1][0] >= 1)


def _when(name: str) -> tuple[str, float | None]:
    """A name's stem, and where in time it points: before (-1), a number, or after (infinity)."""
    words = list(column_names.words_of(name))
    if len(words) == 1 and (joined := re.fullmatch(r"(pre|post)(.{2,})|(.{2,})(pre|post|base)", words[0])):
        words = [word for word in joined.groups() if word]
    before, after = any(map(column_names.BEFORE.fullmatch, words)), any(map(column_names.AFTER.fullmatch, words))
    stem = [
        w
        for w in words
        if not any(p.fullmatch(w) for p in (column_names.BEFORE, column_names.AFTER, column_names.TIME_UNIT))
    ]
    numbers = [index for index, word in enumerate(stem) if word.isdigit()]
    # The 9 of "phq9_pre" belongs to the name. The 6 of "pain_post_6m" does not.
    timed = numbers and (before == after or (after and words[words.index(stem[numbers[-1]]) - 1] not in stem))
    number = float(stem.pop(numbers[-1])) if timed else None
    if before != after:
        return " ".join(stem), -1 if before else np.inf if number is None else number
    return " ".join(stem), number


def _wide_outcome(measures: list[Column]) -> tuple[Outcome, bool]:
    families = defaultdict(list)
    for column in measures:
        stem, when = _when(column.name)
        if when is not None:
            families[stem].append((when, column))
    series = [
        sorted(family, key=lambda pair: pair[0]) for family in families.values() if len({w for w, _ in family}) > 1
    ]
    if series:
        first, *later = (column for _, column in series[0])
        if re.search(r"[1-9]0$", first.name):  # "cd40" and "cd420" are CD4 at weeks 0 and 20; "cd820" is CD8
            later = [column for column in later if column.name.startswith(first.name[:-1])] or later
        last = later[-1]
        sure = len(series) == 1 and len(series[0]) == 2
    elif len(measures) >= 2:
        first, last = max(combinations(measures[:12], 2), key=lambda pair: _likeness(*pair))
        sure = False
    else:
        return Outcome(), False
    return Outcome(first.name, last.name), sure


def doubt_pairs(table: Table, settings: Settings, earlier: Settings) -> dict[str, Question]:
    """When a newly chosen baseline does not go with its follow-up, and another column would."""
    known = {(outcome.baseline, outcome.followup) for outcome in earlier.outcomes}
    for index, outcome in enumerate(settings.outcomes):
        stem, when = _when(outcome.followup)
        if settings.roles.time or when is None or not outcome.baseline or (outcome.baseline, outcome.followup) in known:
            continue
        timed = ((name, *_when(name)) for name in table.names)
        before = sorted((at, name) for name, its_stem, at in timed if its_stem == stem and at is not None and at < when)
        if before and outcome.baseline not in (name for _, name in before):
            better = before[0][1]
            use = Answer(f"No, use {quoted(better, 30)}", partial(_with_baseline, index, better))
            text = f"Is {quoted(outcome.baseline)} the baseline of {quoted(outcome.followup)}?"
            return {"pair": Question(f"{text} Check the outcome's name and unit too.", (use, _YES))}
    return {}


def _with_baseline(index: int, name: str, settings: Settings) -> Settings:
    return settings.with_outcome(index, baseline=name)


def _likeness(first: Column, second: Column) -> float:
    """Two measurements of one thing are of a size."""
    sizes = []
    for column in (first, second):
        numbers = [abs(n) for text in column.head(50).distinct[0] if (n := typed_number(text)) is not None]
        sizes.append(float(np.median(numbers)) if numbers else 0.0)
    return min(sizes) / (max(sizes) or 1)


def _long_outcome(
    table: Table, time: Column, arm: Column | None, measures: list[Column], settings: Settings
) -> tuple[Outcome, bool]:
    visits = read_labels(table, time, settings)
    measures = [c for c in measures if not column_names.mentions(column_names.TIME, c.name)] or measures
    if not measures or not visits.levels:
        return Outcome(), False

    def order(level: str) -> tuple[int, list[tuple[int, float, str]]]:
        return column_names.mentions(column_names.AFTER, level) - column_names.mentions(
            column_names.BEFORE, level
        ), natural_order(level)

    def visits_with(column: Column) -> list[str]:
        texts, codes = column.head(20_000).distinct
        filled = np.array([bool(text) for text in texts])[codes]
        return sorted(
            (visits.levels[code] for code in np.unique(visits.codes[: len(filled)][filled]) if code >= 0), key=order
        )

    baselines = [column for column in measures if _when(column.name)[1] == -1]
    repeated = [column for column in measures[:50] if column not in baselines and len(visits_with(column)) > 1]
    value = (repeated or measures)[0]
    levels = visits_with(value) if len(table.rows) <= 20_000 else sorted(visits.levels, key=order)
    levels = levels or visits.levels
    if arm:  # REDCap's arms can each have visits of their own
        arms = read_labels(table, arm, settings, is_arm=True).codes
        shared = [level for level in levels[:40] if len(np.unique(arms[visits.codes == visits.find(level)])) > 1]
        levels = shared if len(shared) > 1 and (arms >= 0).all() else levels
    own = next((column for column in baselines if _when(column.name)[0] in ("", _when(value.name)[0])), None)
    outcome = Outcome(own.name if own and own is not value else levels[0], levels[-1], value.name)
    ordered = len(levels) == 2 and (order(levels[0])[0] < order(levels[1])[0] or all(map(is_number, levels)))
    return outcome, len(repeated) == 1 and ordered and own is None
