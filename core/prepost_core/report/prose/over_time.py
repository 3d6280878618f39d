"""The effect averaged over the follow-ups, and whether it changes between them."""

from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.words import listed
from prepost_core.model.results.result import FTest, Overall, Unavailable
from prepost_core.model.settings.catalogue import IMPUTING
from prepost_core.report.names import spelled
from prepost_core.report.prose import finding
from prepost_core.report.voice import Voice

_NOT_GROUP_BY_TIME = (
    "This test of the arm-by-visit interaction asks only whether the differences between arms are the same at every "
    "follow-up visit. Unlike the usual group-by-time test, it does not count baseline as one of the visits compared."
)


def average_text(voice: Voice) -> str:
    """Nothing if the average is primary, because the finding has given it."""
    rows = [
        row
        for row in voice.analysis.main_rows(voice.method.id)
        if row.at is None and row.contrast.is_effect and not row.unavailable
    ]
    if not rows or voice.trial.primary_visit is None or voice.contrasts.too_many_to_list:
        return ""
    record, opening = rows[0].record, f"Averaged over the {spelled(len(voice.visits))} follow-up visits"
    if not record.visits and record.missing not in IMPUTING:
        opening += f", among the {record.analysed:,} people seen at {'both' if len(voice.visits) == 2 else 'every one'}"
    figures = listed(finding.comparison(voice, row) for row in rows)
    return f"{opening}, {voice.measure.short_subject(voice.topic)} was {figures}."


def change_over_time_test(voice: Voice) -> Overall | None:
    """From the primary model if it has the test, or else from the first that does."""
    tests = [test for test in voice.analysis.overall if test.test == "arm-by-visit"]
    return min(tests, key=lambda t: (not isinstance(t.result, FTest), t.method != voice.method.id), default=None)


def tested_over_time(voice: Voice) -> str:
    """The test is of all the arms, so it says nothing of one contrast among them."""
    if voice.contrasts.by_arm or len(voice.arms) == 2:
        return "effect"
    return "overall difference between arms"


def change_over_time_text(voice: Voice) -> str:
    if not (test := change_over_time_test(voice)):
        return ""
    if isinstance(test.result, Unavailable):
        return voice.lacks(
            f"Whether the {tested_over_time(voice)} differs between follow-up visits could not be tested.", test.result
        )
    # After a result by ranks, this would be taken for a test of ranks.
    what = f"{tested_over_time(voice)}, judged by means," if voice.method.of_ranks else tested_over_time(voice)
    if test.result.p < voice.alpha:
        claim = f"The {what} appears to differ"
    else:
        claim = f"There is no clear evidence that the {what} differs"
    text = f"{claim} between follow-up visits ({METHODS[test.method].name}: {voice.f_phrase(test.result)})."
    return f"{text} {_NOT_GROUP_BY_TIME}" if voice.trial.has_baseline else text
