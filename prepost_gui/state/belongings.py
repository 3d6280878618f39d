"""A name, unit, margin or shift belongs to its columns, and goes when they go. There is no Qt here."""

from dataclasses import replace

from prepost_core.model.messages.words import listed
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.roles import Roles
from prepost_core.model.settings.settings import Settings

# What an outcome's field is called in a sentence.
_IN_ITS_UNITS = {"margin": "margin", "delta": "shift"}
_OF_THE_MEASURE = {"label": "name", "unit": "unit", "better": "direction", "scale": "scale", **_IN_ITS_UNITS}


def without_leftovers(old: Settings, new: Settings) -> tuple[Settings, str]:
    """`new` less what it merely carried over from columns that it no longer has, and a sentence that says so."""
    outcomes, gone = list(new.outcomes), []
    if len(old.outcomes) == len(outcomes) and set(old.outcomes) != set(outcomes):
        for index, (before, after) in enumerate(zip(old.outcomes, new.outcomes, strict=True)):
            fields = _fields_left_over(before, after, bool(old.roles.time), bool(new.roles.time))
            outcomes[index] = _with_names_in_use(replace(after, **{each: getattr(Outcome, each) for each in fields}))
            gone += [f"the outcome's {_OF_THE_MEASURE[each]}" for each in fields]
    if old.plan.imputes and not new.plan.imputes:
        gone += ["the outcome's shift" for each in outcomes if each.delta]
        outcomes = [replace(each, delta=0.0) for each in outcomes]
    if old.roles.time and old.roles.time != new.roles.time:
        carried = {each.visit_names for each in old.outcomes if each.visit_names}
        gone += ["the visits' names" for each in outcomes if each.visit_names in carried]
        outcomes = [replace(each, visit_names=()) if each.visit_names in carried else each for each in outcomes]
    roles, of_arms = _without_old_arms(old.roles, new.roles)
    return replace(new, roles=roles, outcomes=tuple(outcomes)), _sentence(list(dict.fromkeys(gone + of_arms)))


def same_measure(before: Outcome, after: Outcome, long: bool) -> bool:
    """Filling in a blank, or adding a visit, or dropping one of several, leaves it the same."""
    if long:
        return before.value in (None, after.value)
    shared = set(before.followups) & set(after.followups)
    same_baseline = not before.baseline or after.baseline in (before.baseline, None)
    return same_baseline and bool(shared or not before.followups)


def _fields_left_over(before: Outcome, after: Outcome, was_long: bool, long: bool) -> list[str]:
    if was_long != long or not same_measure(before, after, long):
        fields = _OF_THE_MEASURE
    else:
        fields = _IN_ITS_UNITS if before.scale != after.scale else {}
    given = [each for each in fields if getattr(after, each) not in (getattr(before, each), getattr(Outcome, each))]
    kept = {"unit", *given} if "label" in given else given  # a new name vouches for the unit beside it
    return [each for each in fields if each not in kept and getattr(after, each) != getattr(Outcome, each)]


def _with_names_in_use(outcome: Outcome) -> Outcome:
    used = {outcome.baseline, *outcome.followups}
    return replace(outcome, visit_names=tuple(pair for pair in outcome.visit_names if pair[0] in used))


def _without_old_arms(old: Roles, new: Roles) -> tuple[Roles, list[str]]:
    """With the words for what went."""
    gone: list[str] = []
    if old.arm in ("", new.arm):
        return new, gone
    if new.arm_merges == old.arm_merges:
        new = replace(new, arm_merges=())
    if new.arm_names and new.arm_names == old.arm_names:
        new = replace(new, arm_names=())
        gone.append("the arms' names")
    if new.contrasts and new.contrasts == old.contrasts:
        new = replace(new, pools=(), contrasts=())
        gone.append("the named comparisons")
    return new, gone


def _sentence(gone: list[str]) -> str:
    whose = "the outcome's "
    short = [each.removeprefix(whose) if index else each for index, each in enumerate(gone)]
    return f"This change cleared {listed(short)}. Undo takes it back." if gone else ""
