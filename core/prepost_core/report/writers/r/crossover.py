"""The R lines for a crossover's period effects, and for each treatment's adjusted mean."""

from collections.abc import Iterable
from dataclasses import astuple

from prepost_core.analysis.fitting.r_source.literals import call, rows_by_key, string, strings
from prepost_core.analysis.fitting.within_person.r_code import within_person_call
from prepost_core.model.results.result import Effect, Unavailable
from prepost_core.report.writers.r.outcome import OutcomeLines


def crossover_lines(outcome: OutcomeLines) -> list[str]:
    analysis = outcome.analysis
    row = next((each.primary for each in analysis.treatments if not each.primary.unavailable), None)
    if analysis.crossover is None or row is None:
        return []
    lines = [f"fit <- attempt({within_person_call(outcome.calls, row)})"]

    def compare(what: str, fit: str, figures: dict[int, tuple[float | None, ...]], each: str) -> str:
        back, table = row.measure.link.r_value, rows_by_key(figures)
        return call("compare", string(outcome.name(what)), fit, back=back, each=string(each), prepost=table)

    if periods := _found(analysis.crossover.period_effects, first=2):
        lines.append(compare("effect of", call("checked(fit)$periods", strings(periods)), periods, "period"))
    if means := _found(analysis.primary_means.means, first=0):
        lines.append(compare("mean under", "checked(fit)$means()", means, "treatment"))
    return lines


def _found(effects: Iterable[Effect | Unavailable], first: int) -> dict[int, tuple[float | None, ...]]:
    """Numbered as in R."""
    return {number: astuple(effect) for number, effect in enumerate(effects, first) if isinstance(effect, Effect)}
