"""The R lines for group by time."""

from dataclasses import astuple, replace

from prepost_core.analysis.fitting.r_source.literals import call, figures, numbers, string, strings
from prepost_core.analysis.fitting.repeated.r_code import arm_by_time_call
from prepost_core.model.later import Later
from prepost_core.model.results.analysis import Analysis
from prepost_core.model.results.group_by_time import GroupByTime
from prepost_core.model.results.result import FTest, Unavailable
from prepost_core.report.writers.r.outcome import OutcomeLines


def with_ancova_listed(analysis: Analysis) -> Analysis:
    """The script repeats the ANCOVA that stands beside group by time as it does any listed method."""
    ancova = analysis.group_by_time.ancova if analysis.group_by_time else ()
    unlisted = (row for row in ancova if row.method not in analysis.plan.methods)
    listed = analysis.every_method.get()
    return replace(analysis, every_method=Later.of(replace(listed, rows=(*listed.rows, *unlisted))))


def group_by_time_lines(outcome: OutcomeLines) -> list[str]:
    if not (found := outcome.analysis.group_by_time):
        return []
    lines = _anova_lines(outcome, found)
    for test in found.mixed:
        if isinstance(test.result, FTest):
            name = outcome.name(test.row.method, test.row.variance, test.row.covariance, "arm by time")
            in_r = arm_by_time_call(outcome.calls, test.row)
            lines.append(call("compare_test", string(name), in_r, prepost=numbers(astuple(test.result))))
    return lines


def _anova_lines(outcome: OutcomeLines, found: GroupByTime) -> list[str]:
    if isinstance(found.anova, Unavailable):
        return [f"# {outcome.name('rm-anova')} is unavailable: {string(found.anova.reason)}"]
    outcome.calls.need("additions/group_by_time", "car")
    people = outcome.calls.people(found.record) if found.record else "d"
    lines = [f"fit <- attempt({call('repeated_anova', people)})"]
    for term, row in zip(found.anova.terms, found.to_rows(), strict=False):
        own = {key: value for key, value in row.items() if isinstance(value, int | float)}
        names = (outcome.name("rm-anova", term.test, key) for key in own)
        lines.append(figures(names, f"unlist(checked(fit)[{string(term.test)}, {strings(own)}])", own.values()))
    return lines
