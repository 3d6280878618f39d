"""What a reader needs to get the same numbers again."""

import datetime
import platform
from functools import cache
from importlib import metadata

from prepost_core.analysis.additions.protocol_population import left_out_per_protocol
from prepost_core.analysis.findings import Findings
from prepost_core.methods.registry import METHODS
from prepost_core.model.contrasts import TUKEY
from prepost_core.model.messages.numerals import exact
from prepost_core.model.messages.words import capitalised, label, listed, quoted, spaced, verb
from prepost_core.model.results.analysis import Analysis
from prepost_core.model.settings.catalogue import ALL, DECIMAL_MARKS, ENCODINGS, IMPUTING, SEPARATORS
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.model.settings.recipes import Joined
from prepost_core.model.settings.roles import Roles
from prepost_core.model.trial import Excluded, Trial
from prepost_core.report.command_line.repeating import repeating_facts
from prepost_core.report.contrast_words import ContrastWords
from prepost_core.report.document import Block, facts_table
from prepost_core.report.prose.named.exclusions import reason_of
from prepost_core.version import __version__

LIBRARIES = ("numpy", "scipy", "pandas", "statsmodels", "typst")


@cache
def software() -> str:
    libraries = ", ".join(f"{name} {metadata.version(name)}" for name in LIBRARIES)
    return f"PrePost {__version__}; Python {platform.python_version()}, {libraries}"


def footer() -> str:
    return f"PrePost {__version__} · {datetime.date.today().isoformat()}"


def _joined(joined: Joined) -> str:
    return spaced(f"{joined.origin}, by {joined.id}", joined.sha256 and f"(SHA-256 {joined.sha256})")


def provenance_blocks(findings: Findings) -> list[Block]:
    source, settings = findings.source, findings.settings
    read, roles, plan = source.reading, settings.roles, findings.analyses[0].plan
    how = [
        source.format,
        read.sheet and f"sheet {read.sheet}",
        read.header_row and f"column names in row {read.header_row}",
        read.encoding and ENCODINGS.get(read.encoding, read.encoding),
        read.separator and f"separator: {SEPARATORS.get(read.separator, read.separator).lower()}",
        settings.reading.decimal and f"decimal mark chosen: {DECIMAL_MARKS[settings.reading.decimal].lower()}",
    ]
    control, *treatments = map(quoted, findings.analyses[0].trial.arms)
    facts = [
        ("File", source.name + (" (synthetic data)" if source.synthetic else "")),
        ("SHA-256", source.sha256),
        ("Read as", "; ".join(part for part in how if isinstance(part, str) and part)),
        *(("Joined", _joined(each)) for each in source.joined),
        (capitalised(roles.arm_word), f"column {quoted(roles.arm)}: {listed([f'{control} (control)', *treatments])}"),
        ("Comparisons", _comparisons(findings.analyses[0].trial)),
        ("Layout", _layout(roles)),
        ("Clusters", roles.cluster or ""),
        *((f"Outcome {index}", _outcome(outcome)) for index, outcome in enumerate(settings.outcomes, 1)),
        ("Covariates chosen", ", ".join(roles.covariates)),
        ("Factors chosen", ", ".join(roles.factors)),
        ("Stratified by", ", ".join(roles.stratified_by)),
        ("Subgroups", roles.subgroup or ""),
        ("Missing codes", ", ".join(roles.missing_codes)),
        # Filters and exclusions may name people, so only their reasons are given.
        ("Excluded", _reasons(findings.analyses[0].trial.excluded)),
        ("Excluded from the per-protocol analysis", _reasons(left_out_per_protocol(findings.analyses[0].trial))),
        *_methods_facts(findings),
        ("Results not shown", _not_shown(findings)),
        ("Random draws", _random_draws(plan)),
        *repeating_facts(source, settings),
        ("Software", software()),
    ]
    return [
        facts_table("The data, the choices and the software", [(name, label(text)) for name, text in facts if text])
    ]


def _random_draws(plan: Plan) -> str:
    """Empty if the plan calls for none."""
    draws = []
    if {"bootstrap", ALL} & set(plan.variance):
        draws.append(f"{plan.resamples:,} resamples")
    if plan.sensitivity or plan.missing in IMPUTING:
        draws.append(f"{plan.imputations:,} imputations")
    return f"seed {plan.seed}; where used, {listed(draws)}" if draws else ""


def _reasons(groups: tuple[Excluded, ...]) -> str:
    return "; ".join(f"{reason_of(each)} (n\u00a0=\u00a0{sum(each.sizes):,})" for each in groups)


def _layout(roles: Roles) -> str:
    if not (roles.within_person or roles.time):
        return ""
    columns = {"person": roles.id, "period": roles.period, "sequence": roles.sequence, "visit": roles.time}
    design = "treatments compared within people" if roles.within_person else "one row for each visit"
    return "; ".join([design, *(f"{role} in column {quoted(name)}" for role, name in columns.items() if name)])


def _comparisons(trial: Trial) -> str:
    if trial.compares_with_control and not trial.family.is_unadjusted:
        return ""
    if trial.family.adjustment == TUKEY:
        return f"every pair of {'treatments' if trial.pairing else 'arms'}"
    words = ContrastWords(trial)
    return spaced(f"{'; '.join(map(words.between, words.effects))}.", *words.pool_sentences())


def _not_shown(findings: Findings) -> str:
    omitted = [
        str(number)
        for number, each in enumerate(findings.analyses[1:], 2)
        if len(each.plan.methods) > 1 and not each.trial.event  # a yes/no outcome's table has them all
    ]
    if findings.settings.report.every_outcome or not omitted:
        return ""
    return (
        f"The individual results of the comparison methods for {verb(len(omitted), 'outcome', 'outcomes')} "
        f"{listed(omitted, len(omitted))}. To print these, export the report with “Every outcome in full”."
    )


def _methods_facts(findings: Findings) -> list[tuple[str, str]]:
    numbers: dict[str, list[str]] = {}  # of the outcomes that have the same methods
    for number, analysis in enumerate(findings.analyses, 1):
        numbers.setdefault(_methods(analysis), []).append(str(number))
    if len(numbers) == 1:
        return [("Methods chosen", methods) for methods in numbers]
    return [
        (f"Methods, {verb(len(own), 'outcome', 'outcomes')} {listed(own, len(own))}", methods)
        for methods, own in numbers.items()
    ]


def _methods(analysis: Analysis) -> str:
    plan = analysis.plan
    reported = [f"{METHODS[plan.primary].in_full} (primary)"]
    beside = dict.fromkeys(each.analysis.plan.primary for each in analysis.beside)
    reported += [f"{METHODS[id].in_full} (supplementary)" for id in beside]
    others = [METHODS[id].in_full for id in plan.methods if id != plan.primary]
    compared = f". Chosen for comparison: {'; '.join(others)}" if others else ""
    return "; ".join(reported) + compared


def _scale(outcome: Outcome) -> str:
    if outcome.is_yes_no:
        return f"{outcome.scale} scale" if outcome.chosen_scale.needs_positive else ""
    return f"effect expressed as a {outcome.scale}"


def _outcome(outcome: Outcome) -> str:
    parts = [
        outcome.value and f"column {quoted(outcome.value)}",
        outcome.baseline and f"baseline: {quoted(outcome.baseline)}",
        f"follow-up: {', '.join(map(quoted, outcome.followups))}",
        f"primary visit: {'their average' if outcome.average else quoted(outcome.followup)}"
        if outcome.visits
        else None,
        outcome.event and f"yes/no (event: {quoted(outcome.event)})",
        f"response: {outcome.responder.definition(outcome.unit)}" if outcome.responder else None,
        _scale(outcome),
        outcome.better and f"{spaced(outcome.better, 'risk' if outcome.event else '')} is better",
        spaced("delta", exact(outcome.delta), outcome.chosen_scale.aside) if outcome.delta else None,
        None if outcome.margin is None else f"{outcome.hypothesis} margin {exact(outcome.margin)}",
    ]
    return "; ".join(filter(None, parts))
