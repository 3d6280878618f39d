"""Visits or arms that their own names show to be the wrong way round."""

from collections.abc import Iterator
from itertools import combinations

from prepost_core.model.messages.doubts import Doubt
from prepost_core.model.messages.questions import Answer
from prepost_core.model.messages.words import quoted, quoted_list
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.people.cohort import Cohort
from prepost_core.preparing.values.outcome_values import Schedule
from prepost_core.recognising.arm_column import named_control
from prepost_core.recognising.visit_times import in_time_order, is_later


def visit_order_doubts(schedule: Schedule, index: int) -> Iterator[Doubt]:
    baseline, *later = schedule.written
    if schedule.baseline and (earlier := [visit for visit in later if is_later(baseline, visit)]):
        first = in_time_order(earlier)[0]
        others = in_time_order([baseline if visit == first else visit for visit in later])
        primary = "" if schedule.primary is None else later[schedule.primary]

        def swapped(settings: Settings) -> Settings:
            followup = baseline if primary == first else primary
            visits = tuple(others) if len(others) > 1 else ()
            return settings.with_outcome(index, baseline=first, followup=followup, visits=visits)

        yield Doubt(
            f"The baseline, {quoted(baseline)}, seems to come after the follow-up {quoted(first)}. Adjusting for a "
            "value from after randomization can hide or reverse the effect. Choose the visit before treatment as the "
            "baseline.",
            (Answer("Swap them", swapped),),
        )
    elif any(is_later(first, second) for first, second in combinations(later, 2)):
        ordered = tuple(in_time_order(later))
        yield Doubt(
            f"The follow-ups are listed as {quoted_list(later)}, which does not seem to be their order in time. Who "
            f"counts as a dropout, and what is imputed, depend on it. List them as {quoted_list(ordered)}.",
            (Answer("Put them in time order", lambda settings: settings.with_outcome(index, visits=ordered)),),
        )


def control_doubts(cohort: Cohort) -> Iterator[Doubt]:
    for labels in (cohort.arm_levels, cohort.arm_names):
        if named_control(labels[:1]):
            return
    for labels in (cohort.arm_levels, cohort.arm_names):
        if found := named_control(labels):
            yield _control_doubt(cohort, labels.index(found))
            return


def _control_doubt(cohort: Cohort, place: int) -> Doubt:
    levels, name = cohort.arm_levels, cohort.arm_names[place]
    treatments = tuple(levels[0] if level == levels[place] else level for level in levels[1:])

    def swapped(settings: Settings) -> Settings:
        return settings.with_roles(control=levels[place], treatments=treatments if settings.roles.treatments else ())

    return Doubt(
        f"{quoted(name)} is analysed as a treatment and {quoted(cohort.arm_names[0])} as the control, though their "
        f"names suggest the reverse. If so, the effect has the wrong sign. Choose {quoted(name)} as the control.",
        (Answer(f"Make {name} the control", swapped),),
    )
